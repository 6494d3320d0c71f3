"""`listupdate solve`."""

from typing import Annotated

from typer import Option

from listupdate import solver
from listupdate.cli.shared import options
from listupdate.cli.shared.inputs import reads_instance
from listupdate.cli.shared.output import JsonFlag
from listupdate.cli.shared.results import print_result, print_result_json
from listupdate.cli.shared.search import Search
from listupdate.reading import Reading
from listupdate.runtime.errors import InputError


@reads_instance
def solve(
    reading: Reading,
    moves: options.MoveRule = None,
    paid: options.Paid = False,
    engine: options.Engine = "auto",
    time_limit: options.TimeLimit = None,
    gap: options.Gap = None,
    threads: options.Threads = None,
    cost_only: Annotated[
        bool, Option("--cost-only", help="Skip the schedule, to save time and memory.")
    ] = False,
    certificate: Annotated[
        str | None,
        Option(metavar="OUT.json", help="Write a proof of the result, for listverify check."),
    ] = None,
    plot: options.Plot = None,
    window: options.Window = None,
    json: JsonFlag = False,
) -> None:
    """Find the cheapest way to serve the requests.

    The status is optimal once the cost meets a lower bound. After --time-limit or Ctrl-C it may be
    bounded instead: the best schedule so far, and the interval that holds the optimum. The search
    goes on from a certificate that is the input, or is already in the file of --certificate. That
    file is also saved about once a minute.

    \b
    Examples:
      listupdate solve --list abc --requests bccca --plot wiring.svg
      listupdate solve --requests "x2 x1 x2" --moves transfer-after
      listupdate solve --dynamic --list a,b,c --requests "b +d d -a c d"
      listupdate solve genome.fa --certificate genome.json
      listupdate solve proof.json --certificate proof.json --time-limit 600
      listupdate solve log.csv --column page --gap 0.1% --time-limit 60 --json
    """
    if cost_only and (plot is not None or certificate is not None):
        needy = "--plot" if plot is not None else "--certificate"
        raise InputError(f"{needy} needs the schedule, so leave out --cost-only")
    search = Search(reading, moves, paid, certificate, plot, window)
    result = search.run(
        solver.solve,
        time_limit,
        gap,
        engine=engine,
        threads=threads,
        cost_only=cost_only,
        certificate=certificate is not None,
    )
    with search.saved(result, announce=not json):
        if json:
            print_result_json(search.reading, result)
        else:
            print_result(search.reading, result)
