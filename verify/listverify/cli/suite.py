"""`listverify suite`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

import listverify
from listupdate.cli.shared.output import JsonFlag, print_json, print_table, print_text
from listupdate.cli.shared.progress import progress_display
from listverify import sizes
from listverify.cli.options import Seed
from listverify.instances import as_json, describe

if TYPE_CHECKING:
    from listverify.suite.runner import Finding


def suite(
    seed: Seed = 0,
    examples: Annotated[
        int, Option(metavar="N", help="Random instances for each claim.")
    ] = sizes.EXAMPLES,
    json: JsonFlag = False,
) -> None:
    """Test the paper's claims, and the engines against each other.

    Exits 0 if the engines agree and every claim has its documented verdict, and 1 otherwise.
    Theorem 2's documented verdict is "refuted".

    \b
    Example:
      listverify suite --seed 7 --examples 500
    """
    with progress_display() as progress:
        findings = listverify.run_suite(seed, examples, progress=progress)
    surprises = [finding for finding in findings if not finding.as_documented]
    if json:
        claims = [_document(finding) for finding in findings]
        print_json({"ok": not surprises, "seed": seed, "examples": examples, "claims": claims})
    else:
        _print(findings, surprises)
    if surprises:
        raise Exit(1)


def _print(findings: "list[Finding]", surprises: "list[Finding]") -> None:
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
    if not surprises:
        print("The engines agree, and every claim has its documented verdict.")


def _verdict(finding: "Finding") -> str:
    if finding.counterexample is None:
        return f"not refuted in {finding.instances} instances"
    return finding.verdict


def _document(finding: "Finding") -> dict[str, Any]:
    found = finding.counterexample
    keys = "claim", "statement", "instances", "verdict", "expected", "detail"
    counterexample = found and {**as_json(found), "swap_cost": found.swap_cost}
    return {key: getattr(finding, key) for key in keys} | {"counterexample": counterexample}
