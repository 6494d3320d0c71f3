"""`listverify prove`."""

from typing import Annotated, Any

from typer import Option

import listverify
from listupdate.cli.shared.output import JsonFlag, print_json, print_text
from listupdate.cli.shared.progress import stoppable
from listupdate.runtime.labels import counted
from listverify import sizes
from listverify.cli.options import STOPPED, Items, OptionalMoves, SearchLimit
from listverify.instances import as_json, describe


def prove(
    items: Items,
    moves: OptionalMoves = None,
    pairwise: Annotated[
        bool, Option("--pairwise", help="Test the pairwise bound in place of a move rule.")
    ] = False,
    max_states: Annotated[
        int | None,
        Option(metavar="N", help="The state limit.  [default: 500000, or 20000 on 6 items]"),
    ] = None,
    time_limit: SearchLimit = None,
    json: JsonFlag = False,
) -> None:
    """Decide a rule for every length, and find its worst ratio.

    The verdict is "holds", "refuted" with a shortest witness, or "unknown" if the states do not
    close within the limits.

    \b
    Examples:
      listverify prove --items 3 --moves transfer-free
      listverify prove --items 4 --pairwise
      listverify prove --items 4 --moves rules.py:one_item
    """
    with stoppable() as hooks:
        proof = listverify.prove(
            items, moves, pairwise=pairwise, max_states=max_states, time_limit=time_limit, **hooks
        )
    if json:
        print_json(_document(proof))
    else:
        _print(proof, "the pairwise bound" if pairwise else proof.claim, pairwise, max_states)


def _print(proof: "listverify.Proof", subject: str, pairwise: bool, max_states: int | None) -> None:
    items = counted(proof.items, "item")
    print_text(f"Claim: {subject} equals the optimum on {items}, at every length.")
    print_text(f"Verdict: {proof.verdict}")
    if proof.witness is not None:
        print_text(f"Shortest witness: {describe(proof.witness)}")
    elif proof.cleared is not None:
        print_text(f"It holds up to {counted(proof.cleared, 'request')}.")
    if proof.closed:
        print_text(f"The graph closed at {proof.states:,} states.")
    elif proof.stopped:
        print_text(f"{STOPPED} The graph had {proof.states:,} states.")
    else:
        full = proof.states > sizes.graph_states(proof.items, max_states)
        reason = "--max-states goes further" if full else "the rule's work functions keep growing"
        print_text(f"The graph was still open at {proof.states:,} states; {reason}.")
    ratio = proof.ratio_lower_bound
    bound = "exactly" if proof.closed else "at least"
    print_text(f"Worst long-run ratio: {bound} {ratio} = {float(ratio):.4f}")
    if ratio > 1:
        dear, cheap = proof.period_costs
        payer, other = ("the optimum", subject) if pairwise else (subject, "the optimum")
        after = f" after {''.join(map(str, proof.prefix))}" if proof.prefix else ""
        print_text(f"Periodic witness: {describe(proof.period)}, repeated{after}")
        print_text(f"In the long run a period adds {dear} to {payer} and {cheap} to {other}.")


def _document(proof: "listverify.Proof") -> dict[str, Any]:
    return {
        "claim": proof.claim,
        "items": proof.items,
        "verdict": proof.verdict,
        "witness": proof.witness and as_json(proof.witness),
        "cleared": proof.cleared,
        "closed": proof.closed,
        "states": proof.states,
        "worst_ratio": proof.worst_ratio and str(proof.worst_ratio),
        "ratio_lower_bound": str(proof.ratio_lower_bound),
        "periodic_witness": as_json(proof.period),
        "period_costs": proof.period_costs,
        "prefix": proof.prefix,
        "stopped": proof.stopped,
    }
