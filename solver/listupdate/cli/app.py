"""The `listupdate` program."""

from listupdate.cli.compare import compare
from listupdate.cli.generate import generate
from listupdate.cli.shared.program import new_app, run
from listupdate.cli.solve import solve

app = new_app(
    "listupdate",
    "The exact, certified solver for offline list update.",
    """\b
Examples:
  listupdate solve --list abc --requests bccca
  listupdate solve genome.fa --certificate genome.json
  listupdate solve book.txt --format letters --time-limit 60
  listupdate compare log.csv --column page --top 20
  listupdate generate zipf --items 8 --length 500 | listupdate compare -""",
    (solve, compare, generate),
)


def main() -> None:
    """Run the program."""
    run(app)
