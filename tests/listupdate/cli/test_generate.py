"""`listupdate generate`."""

import pytest

from listupdate import GENERATORS, generate, read_instance
from support import run


@pytest.mark.parametrize("kind", GENERATORS)
def test_the_file_holds_the_library_s_instance(cli, kind):
    cli(f"generate {kind} --items 30 --length 50 --seed 4 --swap-cost 3 --out g.json.gz")
    assert read_instance("g.json.gz") == generate(kind, 30, 50, 4, swap_cost=3)


def test_the_output_pipes_into_solve(cli):
    text = cli("generate periodic --items 1 --length 7").out
    assert "Cost 7: optimal" in run("listupdate", "solve", "-", input=text).stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("gauss", "unknown generator"),
        ("--items 0", "number of items"),
        ("--length 99999999999", "at most 20,000,000"),
        ("zipf --burst 3", "applies to bursty"),
        ("--out nowhere/g.json", "no folder nowhere"),
    ],
)
def test_refusals(cli, words, cause):
    assert cli(f"generate {words}").refused(cause)
