"""Help that wraps only at spaces. Typer would also break `transfer-after` and `--time-limit`."""

from collections.abc import Iterable
from typing import Any

import typer
from typer.core import TyperCommand

_UNBREAKABLE = "\N{NON-BREAKING HYPHEN}"  # stands in for a hyphen while lines are wrapped


class _Formatter(typer.Context.formatter_class):  # type: ignore[valid-type, misc]
    def write_text(self, text: str) -> None:
        super().write_text(text.replace("-", _UNBREAKABLE))

    def write_dl(self, rows: Iterable[tuple[str, str]], *layout: int) -> None:
        super().write_dl([(term, text.replace("-", _UNBREAKABLE)) for term, text in rows], *layout)


class Command(TyperCommand):
    """A command with such help."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """List the options under their `rich_help_panel`s, in the order of the first of each."""
        groups: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                panel = getattr(parameter, "rich_help_panel", None) or "Options"
                is_option = parameter.param_type_name == "option"
                groups.setdefault(panel if is_option else "Arguments", []).append(record)
        for heading, records in groups.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)

    def get_help(self, ctx: Any) -> str:
        formatter = _Formatter(width=ctx.terminal_width, max_width=ctx.max_content_width)
        self.format_help(ctx, formatter)
        return str(formatter.getvalue()).replace(_UNBREAKABLE, "-").rstrip("\n")
