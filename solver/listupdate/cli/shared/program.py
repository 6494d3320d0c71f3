"""What both programs share: plain help, `--version`, and one line for each kind of failure."""

import gc
import os
import sys
import threading
from collections.abc import Callable, Sequence
from typing import Annotated, NoReturn

import typer

from listupdate.cli.shared.help import Command
from listupdate.cli.shared.output import warn
from listupdate.cli.shared.signals import handling_signals
from listupdate.runtime.errors import EngineError, InputError, TooLarge
from listupdate.runtime.labels import printable
from listupdate.runtime.threads import UNSTOPPABLE

_LONGEST_MESSAGE = 500
_VERSIONED = ("listupdate", "highspy", "ortools", "numba", "numpy")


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
    """Run a program made by `new_app`, and exit.

    The code is 2 for bad input, 1 for a failed check, 130 after Ctrl-C and 141 for a closed pipe.
    A command chooses any other by raising `typer.Exit`.
    """
    name = app.info.name
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    if arguments is None:  # the process is ours, and loading Numba or a long schedule frees nothing
        gc.set_threshold(1_000_000)
    code, cause = _outcome(app, words)
    if cause:
        cause = printable(cause)
        if len(cause) > _LONGEST_MESSAGE:
            cause = f"{cause[: _LONGEST_MESSAGE // 2]} ... {cause[-_LONGEST_MESSAGE // 2 :]}"
        warn(f"{name}: {cause}")
    if arguments is None:
        if any(each.name.startswith(UNSTOPPABLE) for each in threading.enumerate()):
            os._exit(code)  # Python would wait for it
        gc.freeze()  # spares a last collection
    sys.exit(code)


def _outcome(app: typer.Typer, arguments: list[str]) -> tuple[int, str]:
    """Run the command, and return its exit code and the cause of any failure."""
    try:
        try:
            command = typer.main.get_command(app)
            with handling_signals(), command.make_context(app.info.name, arguments) as context:
                command.invoke(context)
        finally:
            if sys.stdout is not None:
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
    except (KeyboardInterrupt, typer.Abort):
        return 130, "interrupted"
    except OSError as error:
        # Whatever stdout still holds would fail again, with a traceback, as Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return (141, "") if isinstance(error, BrokenPipeError) else (2, f"error: {error}")
    return 0, ""
