"""docs/api.md lists the public interface, and every argument in it is documented."""

import dataclasses
import inspect
import re
from importlib.metadata import version

import pytest

import listupdate
import listverify
import listverify.formal
from support import ROOT

PACKAGES = {each.__name__: each for each in (listupdate, listverify, listverify.formal)}
PUBLIC = {
    f"{home}.{name}": getattr(package, name)
    for home, package in PACKAGES.items()
    for name in (*package.__all__, "__version__")
    if hasattr(package, name)
}
MADE_BY_USERS = ("Instance", "DynamicInstance", "Schedule")  # any other is a result, or an error


def methods(value):
    if not inspect.isclass(value):
        return {}
    ours = [each for each in value.__mro__ if each.__module__.startswith(tuple(PACKAGES))]
    names = [name for each in ours for name in vars(each) if not name.startswith("_")]
    found = {name: getattr(value, name, None) for name in names}
    return {name: each for name, each in found.items() if inspect.isroutine(each)}


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name != "self"]


CALLABLES = {
    name: value
    for name, value in PUBLIC.items()
    if inspect.isroutine(value) or name.rpartition(".")[2] in MADE_BY_USERS
} | {
    f"{owner}.{name}": method
    for owner, value in PUBLIC.items()
    for name, method in methods(value).items()
}


def listed():
    """Return the words of each row's second cell, by the full name in its first."""
    rows = {}
    for section in (ROOT / "docs" / "api.md").read_text("utf-8").split("\n## ")[1:]:
        for name, words in re.findall(r"^\| `([\w.]+)` \|([^|]*)\|", section, re.M):
            rows[f"{section.split()[0]}.{name}"] = re.findall(r"\w+", words)
    return rows


def test_the_page_lists_exactly_the_public_names():
    assert listed().keys() == {*PUBLIC, *CALLABLES}


@pytest.mark.parametrize("name", CALLABLES)
def test_every_argument_is_listed_and_documented(name):
    function = CALLABLES[name]
    section = inspect.getdoc(function).partition("Args:\n")[2].partition("\n\n")[0]
    documented = re.findall(r"^    \**(\w+): \S", section, re.M)
    assert sorted(documented) == sorted(arguments(function))
    assert listed()[name] == arguments(function)


def test_every_listed_member_exists():
    for name, words in listed().items():
        if name in PUBLIC and name not in CALLABLES:
            value = PUBLIC[name]
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
            assert set(words) <= {*dir(value), *(field.name for field in fields)}, name


@pytest.mark.parametrize("name", CALLABLES)
def test_every_result_type_is_exported(name):
    returned = str(inspect.signature(CALLABLES[name]).return_annotation)
    exported = {each.rpartition(".")[2] for each in PUBLIC}
    foreign = {"Any", "Figure", "Fraction", "Hashable", "Iterator", "None", "Path"}
    assert set(re.findall(r"\b[A-Z]\w+", returned)) <= exported | foreign


def test_the_version_is_the_distribution_s():
    assert listupdate.__version__ == version("listupdate")
