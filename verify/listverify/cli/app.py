"""The `listverify` program."""

from listupdate.cli.shared.program import new_app, run
from listverify.cli.census import census
from listverify.cli.certify import certify
from listverify.cli.check import check
from listverify.cli.explain import explain
from listverify.cli.family import family
from listverify.cli.hunt import hunt
from listverify.cli.prove import prove
from listverify.cli.ratio import ratio
from listverify.cli.suite import suite

app = new_app(
    "listverify",
    "Check listupdate's answers, study where the paper's Theorem 2 fails, and find exact "
    "competitive ratios.",
    """\b
Examples:
  listverify suite
  listverify certify --list abc --requests bccca
  listverify check certificate.json
  listverify hunt --smallest --out found.json
  listverify explain found.json --plot wiring.svg
  listverify census --items 3 --length 12
  listverify prove --items 4
  listverify ratio --algorithm bit --items 4""",
    (suite, certify, check, hunt, explain, census, prove, family, ratio),
)


def main() -> None:
    """Run the program."""
    run(app)
