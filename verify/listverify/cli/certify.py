"""`listverify certify`."""

from dataclasses import asdict
from typing import Annotated

from typer import Exit, Option

from listupdate.cli.shared.inputs import reads_instance
from listupdate.cli.shared.options import (
    Engine,
    Gap,
    MoveRule,
    Paid,
    Plot,
    Threads,
    TimeLimit,
    Window,
    chosen_rule,
    gap_hint,
    starting_point,
    time_left,
    with_cost_model,
)
from listupdate.cli.shared.output import JsonFlag, print_table, print_text
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.results import ResultFiles, print_result, print_result_json
from listupdate.reading import Reading
from listupdate.runtime.errors import InputError
from listverify import certification


@reads_instance
def certify(
    reading: Reading,
    moves: MoveRule = None,
    paid: Paid = False,
    engine: Engine = "auto",
    time_limit: TimeLimit = None,
    gap: Gap = None,
    threads: Threads = None,
    certificate: Annotated[
        str | None, Option(metavar="OUT.json", help="Keep the certificate in this file.")
    ] = None,
    formal: Annotated[
        bool, Option("--formal", help="Also run the checker that is proved in Coq.")
    ] = False,
    plot: Plot = None,
    window: Window = None,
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
    reading = with_cost_model(reading, paid)
    rule, outputs = chosen_rule(reading, moves), ResultFiles(certificate, plot, window)
    outputs.check(reading, rule)
    with stoppable(gap_hint(time_limit, gap)) as hooks:
        done = certification.certify(
            reading.instance,
            moves=rule,
            engine=engine,
            start=starting_point(reading, rule),
            time_limit=time_left(reading, time_limit),
            gap=gap,
            threads=threads,
            checkpoint=certificate,
            formal=formal,
            **hooks,
        )
    if done.failed:
        outputs = outputs._replace(certificate=None)
    with outputs.saved(done.result, announce=not json):
        _show(reading, done, json)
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
