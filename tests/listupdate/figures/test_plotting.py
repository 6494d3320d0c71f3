"""Figures."""

import os
import shutil
import subprocess
import sys
from itertools import cycle, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import RcParams, rc_context
from matplotlib.figure import Figure
from matplotlib.text import Text

import listverify
from listupdate import (
    Delete,
    DynamicInstance,
    InputError,
    Insert,
    Instance,
    Schedule,
    plot_schedules,
    read_instance,
    solve,
)
from listupdate.figures.canvas import drawing
from listupdate.runtime.labels import distinct_labels

OPTIMUM = Schedule.from_orders(Instance("bccca", "abc"), ["abc", "cab", "cab", "cab", "cab"])

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # missing glyphs, collapsed layouts


def drawn(schedule, *arguments, **options):
    return plot_schedules([schedule], None, *arguments, **options).axes[0]


def points(axes, marker, face=None):
    return sorted(
        tuple(point)
        for line in axes.lines
        if line.get_marker() == marker and face in (None, line.get_markerfacecolor())
        for point in line.get_xydata()
    )


def test_wires_accesses_swaps_and_marks_are_where_the_schedule_puts_them():
    axes = drawn(OPTIMUM, None, [[1]])
    wires = [list(line.get_ydata()[::2]) for line in axes.lines if line.get_marker() == "None"]
    assert wires == [[1, 1, 2, 2, 2, 2], [2, 2, 3, 3, 3, 3], [3, 3, 1, 1, 1, 1]]
    assert points(axes, "o") == [(1, 2), (2, 1), (3, 1), (4, 1), (5, 2)]
    # Between the first two accesses, c crosses b a third of the way up, and then a.
    assert points(axes, "D") == [pytest.approx((1.4, 7 / 3)), pytest.approx((1.6, 5 / 3))]
    (band,) = axes.patches
    assert 1 < band.get_x() < band.get_x() + band.get_width() < 2


def test_free_swaps_are_hollow():
    """The opening swap is paid, and then c moves forward for free."""
    schedule = Schedule.from_orders(Instance("cc", "abc"), ["bac", "cba"], "transfer-free")
    axes = drawn(schedule)
    assert len(points(axes, "D", "black")) == schedule.paid_swaps == 1
    assert len(points(axes, "D", "white")) == 2


def test_a_large_schedule_is_cut_around_the_first_mark():
    instance = Instance(islice(cycle(range(7)), 5000), range(300))
    axes = drawn(Schedule(instance, [(1000, 299, 0)]), None, [[1000]])
    assert axes.get_xlabel() == "requests 971 to 1,030 of 5,000"
    assert axes.get_ylabel() == "front positions, of 300"
    assert all(30 < time < 31 for time, _ in points(axes, "D"))
    assert len(points(axes, "D")) == 80


def test_users_text_stays_text():
    """As formulas, these would fail to parse."""
    axes = drawn(Schedule(Instance([r"$\frac$", "語" * 50, "a\nb"])), [r"$\oops{$"])
    names = [tick.get_text() for tick in axes.get_xticklabels()]
    assert names == [r"\$\frac\$", r"\u8a9e\u8a9e\...", r"a\nb"]


def test_long_names_show_where_they_part():
    pages = [f"https://example.org/shop/{end}" for end in ("cart", "card", "a/very/long/way/on")]
    names = [tick.get_text() for tick in drawn(Schedule(Instance(pages))).get_xticklabels()]
    assert names == ["...org/shop/cart", "...org/shop/card", "...hop/a/very..."]


@given(st.lists(st.lists(st.sampled_from(["a" * 15, "b", " #1", "..."]), max_size=5).map("".join)))
def test_shortened_names_never_clash(names):
    labels = distinct_labels(names, 16)
    assert len(set(labels)) == len(names)
    assert all(len(label) <= 16 for label in labels)


@pytest.mark.parametrize("window", [(2, 4), range(1, 4)])
def test_a_window_counts_as_the_axis_does(window):
    axes = drawn(OPTIMUM, window=window)
    assert axes.get_xlabel() == "requests 2 to 4 of 5"
    assert [tick.get_text() for tick in axes.get_xticklabels()] == ["c", "c", "c"]
    assert len(points(axes, "D")) == 2  # c comes forward before request 2


@pytest.mark.parametrize(
    ("window", "cause"),
    [((0, 3), "least 1"), ((3, 2), "least 3"), ((501, 502), "only 500"), ((1, 201), "most 200")],
)
def test_a_window_that_cannot_be_drawn_is_refused(window, cause):
    with pytest.raises(InputError, match=cause):
        drawn(Schedule(Instance("a" * 500)), window=window)


@pytest.mark.slow
def test_a_notebook_gets_a_picture_whatever_backend_it_names():
    script = """
import listupdate, os
figure = listupdate.plot_schedules([listupdate.Schedule(listupdate.Instance("ba"))])
print(figure._repr_png_()[1:4], os.environ["MPLBACKEND"])
"""
    backend = "module://matplotlib_inline.backend_inline"
    line, names = [sys.executable, "-c", script], os.environ | {"MPLBACKEND": backend}
    assert subprocess.check_output(line, env=names, text=True) == f"b'PNG' {backend}\n"


def test_an_empty_schedule_is_drawn():
    assert drawn(Schedule(Instance(""))).get_title("left") == "Cost 0 under the rule any"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "start"), [("svg", b"<?xml"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_each_kind_of_file_is_the_same_every_time(tmp_path, kind, start):
    paths = [tmp_path / f"{name}.{kind}" for name in "ab"]
    for path in paths:
        plot_schedules([OPTIMUM, OPTIMUM], path)
    assert paths[0].read_bytes().startswith(start)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_a_failed_figure_leaves_the_old_file(tmp_path):
    path = tmp_path / "old.svg"
    path.write_text("old")
    with pytest.raises(ValueError, match="oops"), drawing(path, None, 2, 2) as (figure, _):
        figure.text(0, 0, r"$\oops$")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("schedules", "titles", "cause"),
    [
        ([], None, "a list"),
        (OPTIMUM, None, "a list"),
        ([None], None, "a list"),
        ([OPTIMUM], [], "one entry"),
    ],
)
def test_refusals(tmp_path, schedules, titles, cause):
    with pytest.raises(InputError, match=cause):
        plot_schedules(schedules, tmp_path / "wiring.svg", titles)


def texts(figure):
    return {each.get_text() for each in figure.findobj(Text)}


PLOTS = {
    "schedule": lambda: OPTIMUM,
    "overview": lambda: Schedule("ab" * 200),
    "explanation": lambda: listverify.explain("bccca"),
    "census": lambda: listverify.census(3, 5),
}


@pytest.mark.parametrize("name", PLOTS)
def test_a_plot_goes_into_the_users_axes_and_changes_no_style(name, monkeypatch):
    figure, subject = Figure(), PLOTS[name]()
    other, ax = figure.subplots(1, 2)
    with monkeypatch.context() as patch:
        for method in ("__setitem__", "_update_raw"):
            patch.setattr(RcParams, method, lambda *_: pytest.fail("restyled"), raising=False)
        assert subject.plot(ax=ax) is figure
    assert (ax.has_data(), other.has_data()) == (True, False)


def test_the_users_style_is_followed_but_names_never_go_through_tex():
    with rc_context({"font.size": 20, "text.color": "red", "text.usetex": True}):
        figure = Schedule(["a_1", "50%"]).plot()
    assert figure.axes[0].xaxis.label.get_fontsize() == 20
    assert not any(each.get_usetex() for each in figure.findobj(Text))


def test_each_schedule_needs_its_axes():
    panels = Figure().subplots(3)
    plot_schedules([OPTIMUM] * 2, ax=panels[:2])
    assert [each.has_data() for each in panels] == [True, True, False]
    for wrong in (panels, "left"):
        with pytest.raises(InputError, match="ax must be 2"):
            plot_schedules([OPTIMUM] * 2, ax=wrong)


def test_figures_name_their_input_and_algorithm_a(tmp_path):
    (tmp_path / "$mine$.txt").write_text("ab" * 20)
    instance = read_instance(tmp_path / "$mine$.txt", format="chars")
    assert r"\$mine\$.txt: 2 items, 40 requests" in texts(Schedule(instance).plot())
    assert texts(listverify.explain("bccca").plot()) >= {
        "list abc, requests bccca",
        "Best under transfer-after (Algorithm A): cost 10",
    }
    assert "transfer-after (Algorithm A) on 3 items" in texts(listverify.census(3, 5).plot())


def test_an_overview_shows_where_the_most_requested_items_stand():
    axes = drawn(Schedule(Instance("a" * 100 + "c" * 300, "abc"), [(100, 2, 0)]))
    assert [each.get_text() for each in axes.get_yticklabels()] == ["c", "a"]
    assert axes.collections[0].get_array().tolist() == [[3] * 25 + [1] * 75, [1] * 25 + [2] * 75]


def test_an_overview_shows_an_item_that_is_on_the_list_only_briefly():
    operations = [Insert("a"), *"a" * 1000, Insert("b"), "b", Delete("b"), *"a" * 996]
    figure = solve(DynamicInstance(operations), engine="greedy").schedule.plot()
    assert figure.axes[0].collections[0].get_array().count(axis=1).tolist() == [100, 1]
    assert "2 items, 2000 requests" in texts(figure)


def test_inserts_and_deletes_have_their_signs():
    schedule = solve(DynamicInstance(["a", Insert("b"), Delete("a")])).schedule
    assert [tick.get_text() for tick in drawn(schedule).get_xticklabels()] == ["a", "+b", "-a"]


@pytest.mark.parametrize(("kind", "start"), [("jpg", b"\xff\xd8"), ("eps", b"%!PS")])
def test_any_format_of_matplotlib_is_saved(tmp_path, kind, start):
    OPTIMUM.plot(tmp_path / f"w.{kind}")
    assert (tmp_path / f"w.{kind}").read_bytes().startswith(start)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_users_text_stays_text_in_a_figure_for_latex(tmp_path):
    with rc_context({"pgf.texsystem": "pdflatex"}):
        Schedule([r"\oops{", "$a&b#", "50%_~^"]).plot(tmp_path / "w.pgf")
    assert r"\char92{}oops" in (tmp_path / "w.pgf").read_text()
