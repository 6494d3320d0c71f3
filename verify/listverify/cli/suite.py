"""`listverify suite`."""

from typing import Annotated, Any

from typer import Exit, Option

import listverify
from listupdate import InputError
from listupdate.cli.shared.output import JsonFlag, print_json, print_table, print_text
from listupdate.cli.shared.progress import stoppable
from listverify import sizes
from listverify.cli.options import SearchLimit, Seed
from listverify.instances import as_json, describe


def suite(
    seed: Seed = 0,
    examples: Annotated[
        int, Option(metavar="N", help="Random instances for each claim.")
    ] = sizes.EXAMPLES,
    time_limit: SearchLimit = None,
    json: JsonFlag = False,
) -> None:
    """Test the paper's claims, and the engines against each other.

    Exits 0 if the engines agree and every claim has its documented verdict, and 1 if one has not.
    Theorem 2's documented verdict is "refuted". If it is stopped, the claims that are left are
    "unfinished", which is no pass: it then exits 2.

    \b
    Example:
      listverify suite --seed 7 --examples 500
    """
    with stoppable() as hooks:
        findings = listverify.run_suite(seed, examples, time_limit=time_limit, **hooks)
    finished = [each for each in findings if each.verdict != "unfinished"]
    surprises = [each for each in finished if not each.as_documented]
    ok = all(each.as_documented for each in findings)
    if json:
        claims = [_document(finding) for finding in findings]
        print_json({"ok": ok, "seed": seed, "examples": examples, "claims": claims})
    else:
        _print(findings)
        for finding in surprises:
            print_text(f'FAILED: {finding.statement} is documented as "{finding.expected}".')
        if ok:
            print("The engines agree, and every claim has its documented verdict.")
    if surprises:
        raise Exit(1)
    if not ok:
        raise InputError(f"the suite was stopped after {len(finished)} of {len(findings)} claims")


def _print(findings: "list[listverify.Finding]") -> None:
    rows = ((each.statement, each.instances, _verdict(each)) for each in findings)
    print_table(("claim", "tried", "verdict"), rows, "<><")
    print("\nSmallest counterexamples")
    for finding in findings:
        if finding.counterexample is not None:
            print_text(f"  {finding.statement}")
            print_text(f"    {describe(finding.counterexample)} ({finding.detail})")
    print()


def _verdict(finding: "listverify.Finding") -> str:
    if finding.verdict == "not refuted":
        return f"not refuted in {finding.instances} instances"
    return finding.verdict


def _document(finding: "listverify.Finding") -> dict[str, Any]:
    found = finding.counterexample
    keys = "claim", "statement", "instances", "verdict", "expected", "detail"
    counterexample = None if found is None else {**as_json(found), "swap_cost": found.swap_cost}
    return {key: getattr(finding, key) for key in keys} | {"counterexample": counterexample}
