"""What both programs share: plain help, `--version`, and one line for each kind of failure."""

import errno
import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from listupdate.cli.shared.help import Command
from listupdate.cli.shared.output import showing_notes, warn
from listupdate.cli.shared.signals import handling_signals
from listupdate.cli.shared.streams import flush_or_discard, prepare_streams
from listupdate.figures.canvas import program_style
from listupdate.runtime.control import Stopped
from listupdate.runtime.errors import EngineError, InputError, TooLarge
from listupdate.runtime.labels import printable
from listupdate.runtime.memory import spare_address_space
from listupdate.runtime.threads import UNSTOPPABLE

_LONGEST_MESSAGE = 500
_VERSIONED = ("listupdate", "ortools", "numba", "numpy")


def new_app(
    name: str, help: str, epilog: str, commands: Sequence[Callable[..., None]]
) -> typer.Typer:
    """Make a program with `--version`. In its help, a paragraph that starts `\\b` is kept as is."""
    app = typer.Typer(
        name=name,
        help=help,
        epilog=epilog,
        add_completion=False,
        rich_markup_mode=None,  # importing rich would double the time that --help takes
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_program_options)
    for command in commands:
        app.command(cls=Command)(command)
    return app


def _show_versions(wanted: bool) -> None:
    if not wanted:
        return
    from importlib.metadata import PackageNotFoundError, version

    for name in _VERSIONED:
        try:
            print(name, version(name))
        except PackageNotFoundError:
            print(name, "is not installed")
    print("Python", sys.version.split()[0])
    raise typer.Exit


def _program_options(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_show_versions,
            help="Show the versions of listupdate and its solver libraries.",
        ),
    ] = False,
) -> None:
    pass


def run(app: typer.Typer, arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a program made by `new_app`, and exit with a code that docs/commands.md explains.

    Without `arguments` it reads the command line, and takes the process for its own.
    """
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if arguments is None:
        _take_over_process()
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    with handling_signals() as signals, showing_notes():
        code, cause = _outcome(app, words)
        if signals.first:
            code, cause = 128 + signals.first, cause or "interrupted"
        if cause:
            warn(f"{app.info.name}: {_one_line(cause)}")
        flush_or_discard(sys.stdout)
        flush_or_discard(sys.stderr)
    if arguments is None:
        if any(each.name.startswith(UNSTOPPABLE) for each in threading.enumerate()):
            os._exit(code)  # Python would wait for it
        gc.freeze()  # spares a last collection
    sys.exit(code)


def _take_over_process() -> None:
    prepare_streams()
    spare_address_space()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # after the command, it needs no traceback
    gc.set_threshold(1_000_000)  # loading Numba or a long schedule frees nothing
    program_style["pdf.fonttype"] = 42  # publishers reject the default, Type 3


def _outcome(app: typer.Typer, arguments: list[str]) -> tuple[int, str]:
    """Run the command, and return its exit code and the cause of any failure."""
    try:
        command = typer.main.get_command(app)
        try:
            with command.make_context(app.info.name, arguments) as context:
                command.invoke(context)
        finally:
            sys.stdout.flush()
    except typer.Exit as leaving:
        return leaving.exit_code, ""
    except typer.TyperException as error:
        return 2, f"error: {' '.join(error.format_message().split())}"
    except TooLarge as error:
        advice = " (--top, --limit)" if str(error).endswith("a smaller input") else ""
        return 2, f"error: {error}{advice}"
    except InputError as error:
        return 2, f"error: {error}"
    except EngineError as error:
        return 1, f"internal error: {error}"
    except MemoryError:
        return 2, "error: out of memory; make the input smaller with --limit or --top"
    except (KeyboardInterrupt, typer.Abort, Stopped):
        return 130, "interrupted"
    except BrokenPipeError:
        return 141, ""
    except OSError as error:
        closed = error.errno == errno.EBADF
        return 2, f"error: {'standard output is closed' if closed else error}"
    except Exception as error:  # Python would exit with 1, which says that a claim is false
        if sys.flags.dev_mode:
            warn(traceback.format_exc())
        place = traceback.extract_tb(error.__traceback__)[-1]
        return 2, f"internal error: {error!r} at {Path(place.filename).name}, line {place.lineno}"
    return 0, ""


def _one_line(cause: str) -> str:
    cause, half = printable(cause), _LONGEST_MESSAGE // 2
    return cause if len(cause) <= _LONGEST_MESSAGE else f"{cause[:half]} ... {cause[-half:]}"
