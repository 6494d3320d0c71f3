"""`listverify suite`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

import listverify
from listupdate.cli.shared.output import JsonFlag, print_json, print_table, print_text
from listupdate.cli.shared.progress import stoppable
from listverify import sizes
from listverify.cli.options import SearchLimit, Seed
from listverify.instances import as_json, describe

if TYPE_CHECKING:
    from listverify.suite.runner import Finding


def suite(
    seed: Seed = 0,
    examples: Annotated[
        int, Option(metavar="N", help="Random instances for each claim.")
    ] = sizes.EXAMPLES,
    time_limit: SearchLimit = None,
    json: JsonFlag = False,
) -> None:
    """Test the paper's claims, and the engines against each other.

    Exits 0 if the engines agree and every claim has its documented verdict, and 1 otherwise.
    Theorem 2's documented verdict is "refuted". If it is stopped, the claims that are left are
    "unfinished", which is neither a pass nor a failure.

    \b
    Example:
      listverify suite --seed 7 --examples 500
    """
    with stoppable() as hooks:
        findings = listverify.run_suite(seed, examples, time_limit=time_limit, **hooks)
    unfinished = sum(finding.verdict == "unfinished" for finding in findings)
    surprises = [
        each for each in findings if not each.as_documented and each.verdict != "unfinished"
    ]
    if json:
        ok = False if surprises else None if unfinished else True
        claims = [_document(finding) for finding in findings]
        print_json({"ok": ok, "seed": seed, "examples": examples, "claims": claims})
    else:
        _print(findings, surprises, unfinished)
    if surprises:
        raise Exit(1)


def _print(findings: "list[Finding]", surprises: "list[Finding]", unfinished: int) -> None:
    rows = ((each.statement, each.instances, _verdict(each)) for each in findings)
    print_table(("claim", "tried", "verdict"), rows, "<><")
    print("\nSmallest counterexamples")
    for finding in findings:
        if finding.counterexample is not None:
            print_text(f"  {finding.statement}")
            print_text(f"    {describe(finding.counterexample)} ({finding.detail})")
    print()
    for finding in surprises:
        print_text(f'FAILED: {finding.statement} is documented as "{finding.expected}".')
    if unfinished:
        print(f"Stopped early: {unfinished} of {len(findings)} claims are unfinished.")
    elif not surprises:
        print("The engines agree, and every claim has its documented verdict.")


def _verdict(finding: "Finding") -> str:
    if finding.verdict == "not refuted":
        return f"not refuted in {finding.instances} instances"
    return finding.verdict


def _document(finding: "Finding") -> dict[str, Any]:
    found = finding.counterexample
    keys = "claim", "statement", "instances", "verdict", "expected", "detail"
    counterexample = found and {**as_json(found), "swap_cost": found.swap_cost}
    return {key: getattr(finding, key) for key in keys} | {"counterexample": counterexample}
