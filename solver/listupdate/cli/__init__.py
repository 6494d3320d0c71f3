"""The `listupdate` command, and the parts of it that `listverify` is built from too."""

from listupdate.cli.inputs import reads_instance
from listupdate.cli.interrupt import stop_on_interrupt
from listupdate.cli.options import Engine, TimeLimit, check_outputs, time_left
from listupdate.cli.output import JsonFlag, print_json, print_table
from listupdate.cli.program import new_app, run
from listupdate.cli.progress import progress_display
from listupdate.cli.results import print_result, result_document
from listupdate.plotting import check_figure
from listupdate.reading import Reading

__all__ = [
    "Engine",
    "JsonFlag",
    "Reading",
    "TimeLimit",
    "check_figure",
    "check_outputs",
    "new_app",
    "print_json",
    "print_result",
    "print_table",
    "progress_display",
    "reads_instance",
    "result_document",
    "run",
    "stop_on_interrupt",
    "time_left",
]
