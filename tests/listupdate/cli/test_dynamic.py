"""`--dynamic` in `solve` and `compare`."""

import pytest

from listverify import check

EXAMPLE = ("--dynamic", "--list", "a,b,c", "--requests", "b +d d -a c d")


@pytest.mark.parametrize(("model", "cost"), [("", 13), ("--paid", 15), ("--swap-cost 2", 16)])
def test_solve_writes_a_certificate_from_which_it_can_go_on(cli, tmp_path, model, cost):
    answer = cli(f"solve {model} --json --certificate proof.json --plot plot.svg", *EXAMPLE).json
    assert (answer["cost"], answer["paid"]) == (cost, bool(model))
    assert check(tmp_path / "proof.json").lower_bound == cost
    assert "+d" in (tmp_path / "plot.svg").read_text()
    assert cli("solve proof.json --time-limit 0 --json").json["lower_bound"] == cost


def test_paid_is_refused_on_a_static_list(cli):
    assert cli("solve --requests bccca --paid").refused("--paid needs --dynamic")


def test_compare_writes_operations_as_text(cli):
    assert "no meaning for inserts and deletes: static" in cli("compare", *EXAMPLE).out
    steps = cli("compare --algorithms mtf --steps --json", *EXAMPLE).json["steps"]["mtf"]
    assert [step["request"] for step in steps] == ["b", "+d", "d", "-a", "c", "d"]
    assert "mtf,2,'+d,4" in cli("compare --algorithms mtf --steps --csv", *EXAMPLE).out
