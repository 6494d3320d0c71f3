"""A command's output files: checked before the work, and written before the result is printed."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager

from listupdate.cli.shared.output import print_text
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import check_writable
from listupdate.runtime.labels import printable

# The path, or None for no file; what writes it; and the words that announce it, before its name.
Output = tuple[str | None, Callable[[str], object], str]


def check_outputs(*paths: str | None, inputs: Iterable[str | os.PathLike[str] | None] = ()) -> None:
    """Refuse output files that cannot be written, or would replace an input or each other."""
    sources, taken = list(filter(None, inputs)), set()
    for path in paths:
        if path is None:
            continue
        if path == "-":
            raise InputError("- names standard input; give the output a file name")
        check_writable(path)
        if any(_is_same_file(source, path) for source in sources):
            raise InputError(f"{path} is the input; give the output another name")
        if (target := os.path.realpath(path)) in taken:
            raise InputError(f"{path} is named for two outputs; give each its own file")
        taken.add(target)


def _is_same_file(source: str | os.PathLike[str], path: str) -> bool:
    """Say whether `path` is the ordinary file that is read as `source`, which may be `-`."""
    try:
        read = os.stat(0 if source == "-" else source)  # noqa: PTH116
        return os.path.isfile(path) and os.path.samestat(read, os.stat(path))  # noqa: PTH113, PTH116
    except OSError:
        return False


@contextmanager
def saved(*outputs: Output, announce: bool) -> Iterator[None]:
    """Write the files, run the block that prints the result, and then say what was written.

    A failure is raised only after the rest is done: a full disk must not lose the result or
    another file, nor a closed pipe the files.
    """
    written = []

    def save(path: str | None, write: Callable[[str], object], words: str) -> None:
        if path is not None:
            write(path)
            written.append(f"{words} {printable(path)}")

    try:
        with ExitStack() as stack:  # calls each, the last first, even if another fails
            for output in reversed(outputs):
                stack.callback(save, *output)
    finally:
        yield
        if announce and written:
            print_text("\n".join(written))
