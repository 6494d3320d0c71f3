"""Run the examples in the README and docs, and compare their stated results.

A `console` block holds `$ command` lines, each followed by its output. A `pycon` block is a
doctest. In both, `...` stands for any text. The blocks of a page run in order, in one empty folder.
"""

import doctest
import os
import re
import subprocess
import sysconfig

import pytest

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
LINK = re.compile(r"\]\((?!https?:)([^)#]*)#?([^)]*)")
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def examples(page):
    return re.findall(r"^```(console|pycon)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def run_console(block):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    commands = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M)
    assert commands
    for command, stated in commands:
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            env=os.environ | {"PATH": path},
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, f"{command}\n{done.stderr}"
        matches = doctest.OutputChecker().check_output(stated, done.stdout, FLAGS)
        assert matches, f"{command}\nstated:\n{stated}\nprinted:\n{done.stdout}"


def run_pycon(block, names):
    test = doctest.DocTestParser().get_doctest(block, names, "example", None, 0)
    results = doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False)
    assert results.attempted
    assert not results.failed
    names.update(test.globs)


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for kind, block in examples(page):
        if kind == "console":
            run_console(block)
        else:
            run_pycon(block, names)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links():
    for page in PAGES:
        for target, anchor in LINK.findall(page.read_text("utf-8")):
            yield (page.parent / target).resolve() if target else page, anchor


def test_links_lead_somewhere():
    assert set(PAGES[1:]) <= {path for path, _ in links()}
    assert [path for path, _ in links() if not path.exists()] == []
    assert [(path, name) for path, name in links() if name and name not in anchors(path)] == []
