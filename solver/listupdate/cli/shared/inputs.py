"""The input options, which every command that takes an instance shares."""

import inspect
import sys
from collections.abc import Callable
from typing import Annotated, Any, get_type_hints

from typer import Argument, Option

from listupdate.cli.shared.output import warn
from listupdate.cli.shared.progress import progress_display
from listupdate.reading import FORMATS, InputOptions, Reading, read
from listupdate.runtime.control import Progress
from listupdate.runtime.labels import printable


def _input_options(
    file: Annotated[
        str | None,
        Argument(metavar="FILE", help="An instance or a trace, compressed or not; - for stdin."),
    ] = None,
    initial: Annotated[
        str | None,
        Option("--list", metavar="L", help='The initial order, such as abc or "x1,x2".'),
    ] = None,
    requests: Annotated[
        str | None,
        Option(metavar="R", help='The requests, such as bccca or "x2 x1", in place of FILE.'),
    ] = None,
    format: Annotated[
        str | None,
        Option(metavar="F", help=f"{', '.join(FORMATS)}. Default: by the extension, if safe."),
    ] = None,
    column: Annotated[
        list[str] | None,
        Option(metavar="C", help="A column's name or number from 1, or a JSON key. May repeat."),
    ] = None,
    header: Annotated[
        bool | None,
        Option("--header/--no-header", help="Whether it has a header.", show_default=False),
    ] = None,
    delimiter: Annotated[
        str | None, Option(metavar="X", help="What splits its rows: any text, tab or space.")
    ] = None,
    quotes: Annotated[
        bool | None,
        Option("--quotes/--no-quotes", help="Whether quotes enclose cells.", show_default=False),
    ] = None,
    skip: Annotated[int | None, Option(metavar="N", help="Skip N lines; 0 keeps # lines.")] = None,
    ragged: Annotated[bool, Option("--ragged", help="Accept rows of uneven width.")] = False,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The file's code page, such as cp1251.")
    ] = None,
    limit: Annotated[int | None, Option(metavar="N", help="Keep the first N requests.")] = None,
    top: Annotated[int | None, Option(metavar="K", help="Keep the K most requested items.")] = None,
    bwt: Annotated[bool, Option("--bwt", help="Apply the Burrows-Wheeler transform.")] = False,
    order: Annotated[
        str | None,
        Option(metavar="O", help="The order with no list: sorted (default), text or first-seen."),
    ] = None,
    unlisted: Annotated[
        str | None,
        Option(metavar="U", help="For requests that are not in the list: append or drop."),
    ] = None,
    dynamic: Annotated[
        bool, Option("--dynamic", help="Read +x as an insert, and -x as a delete.")
    ] = False,
    operations: Annotated[
        str | None, Option(metavar="C", help="The column that says access, insert or delete.")
    ] = None,
    insert_misses: Annotated[
        bool, Option("--insert-misses", help="Take an access to an absent item as its insert.")
    ] = False,
    swap_cost: Annotated[
        int | None, Option(metavar="D", help="The price of a swap. Default: the file's, or 1.")
    ] = None,
) -> None:
    """Typer reads a command's options from its signature. This is the part that they share."""


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command FILE and the input options. Its first parameter receives the `Reading`."""
    shared = _parameters(_input_options)
    return _spliced(command, shared, lambda given: read_aloud(InputOptions(**given)))


def takes_input_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give the input options, but not FILE, to a command that chooses the files to read.

    Its first parameter receives those that the user gave, as keywords for `InputOptions`.
    """
    return _spliced(command, _parameters(_input_options)[1:], dict)


def _spliced(
    command: Callable[..., None],
    shared: list[inspect.Parameter],
    first: Callable[[dict[str, Any]], object],
) -> Callable[..., None]:
    """Add the parameters that a command lacks. `first` makes their values its first argument."""
    own = _parameters(command)[1:]
    shared = [each for each in shared if all(each.name != other.name for other in own)]
    for each in shared:
        each.annotation.__metadata__[0].rich_help_panel = "Input"
    parameters = own + shared

    def with_input(**values: Any) -> None:
        popped = ((each, values.pop(each.name)) for each in shared)
        given = {each.name: value for each, value in popped if value != each.default}
        command(first(given), **values)

    with_input.__name__, with_input.__doc__ = command.__name__, command.__doc__
    with_input.__annotations__ = {each.name: each.annotation for each in parameters}
    with_input.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return with_input


def read_aloud(options: InputOptions) -> Reading:
    """Read, with progress and any warning on stderr."""
    if options.file == "-" and sys.stdin is not None and sys.stdin.isatty():
        reading = read(options)  # a bar would be drawn over what is being typed
    else:
        with progress_display() as report:
            reading = read(options, lambda doing: report(Progress(doing)))
    if reading.warning:
        warn(printable(f"warning: {reading.warning}"))
    return reading


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    hints = get_type_hints(function, include_extras=True)
    return [
        parameter.replace(kind=parameter.KEYWORD_ONLY, annotation=hints[name])
        for name, parameter in inspect.signature(function).parameters.items()
    ]
