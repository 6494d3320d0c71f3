"""`listverify certify`."""

from dataclasses import asdict
from typing import Annotated

from typer import Exit, Option

from listupdate.cli.shared import options
from listupdate.cli.shared.inputs import reads_instance
from listupdate.cli.shared.output import JsonFlag, print_table, print_text
from listupdate.cli.shared.results import print_result, print_result_json
from listupdate.cli.shared.search import Search
from listupdate.reading import Reading
from listupdate.runtime.errors import InputError
from listverify import certification


@reads_instance
def certify(
    reading: Reading,
    moves: options.MoveRule = None,
    paid: options.Paid = False,
    engine: options.Engine = "auto",
    time_limit: options.TimeLimit = None,
    gap: options.Gap = None,
    threads: options.Threads = None,
    certificate: Annotated[
        str | None, Option(metavar="OUT.json", help="Keep the certificate in this file.")
    ] = None,
    formal: Annotated[
        bool, Option("--formal", help="Also run the checker that is proved in Coq.")
    ] = False,
    plot: options.Plot = None,
    window: options.Window = None,
    json: JsonFlag = False,
) -> None:
    """Solve, check the proof, and cross-check with the DP and CP-SAT.

    A cross-check runs where the instance is small enough for it. Exits 1 if any check fails, and 2
    if the checker could not finish. --certificate is written before the check, and removed if that
    fails. The search goes on from a certificate that is the input, or is already in that file.

    \b
    Examples:
      listverify certify --list abc --requests bccca
      listverify certify --list abc --requests bccca --moves transfer-after
      listverify certify book.txt --format letters --certificate proof.json
    """
    search = Search(reading, moves, paid, certificate, plot, window)
    done = search.run(
        certification.certify, time_limit, gap, engine=engine, threads=threads, formal=formal
    )
    if done.failed:
        search.certificate = None  # it has been taken back, and must not be written again
    with search.saved(done.result, announce=not json):
        _show(search.reading, done, json)
    if done.failed:
        raise Exit(1)
    if not done.verified:
        advice = "listverify check can finish it" if certificate else "allow more time"
        raise InputError(f"the check of the certificate did not finish; {advice}")


def _show(reading: Reading, done: certification.Certification, json: bool) -> None:
    if json:
        checks = [asdict(each) for each in done.checks]
        print_result_json(reading, done.result, verified=done.verified, checks=checks)
        return
    if not done.failed:
        print_result(reading, done.result, steps=False)
    else:
        print_text(f"{reading}\nNOT VERIFIED: the solver's claim was {done.result}")
    print()
    rows = [(each.name, each.outcome, each.detail) for each in done.checks]
    print_table(("check", "outcome", "detail"), rows, "<<<")
