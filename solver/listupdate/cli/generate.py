"""`listupdate generate`."""

from typing import Annotated, Any

from typer import Argument, Option

from listupdate.cli.shared.output import print_text
from listupdate.cli.shared.progress import progress_display
from listupdate.problem import generators
from listupdate.reading.instance_file import format_instance, write_instance
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import check_writable, is_stream
from listupdate.runtime.labels import counted, printable


def generate(
    kind: Annotated[
        str, Argument(metavar="KIND", help=f"{', '.join(generators.GENERATORS)}.")
    ] = "uniform",
    items: Annotated[int, Option(metavar="L", help="The number of items in the list.")] = 5,
    length: Annotated[int, Option(metavar="M", help="The number of requests.")] = 100,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same instance.")] = 0,
    swap_cost: Annotated[int, Option(metavar="D", help="The price of a swap.")] = 1,
    exponent: Annotated[
        float | None,
        Option(metavar="X", help="zipf: the k-th item by popularity has weight 1/k^X. Default: 1."),
    ] = None,
    burst: Annotated[
        float | None, Option(metavar="B", help="bursty: the mean length of a run. Default: 2.")
    ] = None,
    period: Annotated[
        int | None, Option(metavar="P", help="periodic: the pattern's length. Default: seeded.")
    ] = None,
    out: Annotated[
        str, Option(metavar="FILE", help="Where to write; .gz or .xz compresses, - is stdout.")
    ] = "-",
) -> None:
    """Write a seeded random instance as JSON.

    \b
    Examples:
      listupdate generate zipf --items 20 --length 1000 --seed 7 --out zipf.json
      listupdate generate bursty --burst 4 | listupdate compare -
    """
    if out != "-":
        check_writable(out)
    shape: dict[str, Any] = {"exponent": exponent, "burst": burst, "period": period}
    with progress_display():
        instance = generators.generate(kind, items, length, seed, swap_cost=swap_cost, **shape)
    if out == "-":
        print(format_instance(instance), end="")
        return
    try:
        write_instance(instance, out)
    except InputError as error:
        print(format_instance(instance), end="")
        raise InputError(f"{error}; the instance went to standard output instead") from None
    if not is_stream(out):  # which may be stdout, where only the instance belongs
        sizes = f"{counted(items, 'item')} and {counted(length, 'request')}"
        print_text(f"Wrote {sizes} to {printable(out)}")
