"""Writing and reading the certificates that docs/certificates.md specifies."""

from __future__ import annotations

import json
import operator
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from listupdate.problem.dynamic import DynamicInstance
from listupdate.problem.evidence import Branch, Leaf, Part, Tree
from listupdate.problem.instance import Instance
from listupdate.problem.moves import Moves
from listupdate.problem.reduction import Reduction
from listupdate.problem.schedule import Schedule
from listupdate.runtime.errors import InputError, TooLarge

FORMAT = "listupdate-certificate"
_MOST_WORK = 10**9  # items times requests
_NUMBERS_BELOW = 10**100
_DEEPEST = 100  # branches along one path of a tree
_KEYS = {"format", "version", "cost", "lower_bound", "swap_cost", "list", "schedule", "parts"}
_KEYS_OF_VERSION = {1: {"requests"}, 2: {"requests", "moves"}, 3: {"operations", "paid"}}


def check_certifiable(reduction: Reduction) -> None:
    """Refuse, before any work, what the format cannot hold."""
    instance, static = reduction.instance, reduction.static
    if len(static.initial) * len(static.requests) > _MOST_WORK:
        raise TooLarge(
            f"a certificate's items times requests must be at most {_MOST_WORK:,}; "
            "solve without a certificate, or use a smaller input"
        )
    if instance.swap_cost >= _NUMBERS_BELOW:
        raise InputError("a certificate's swap cost must have at most 100 digits")
    if any(isinstance(item, int) and abs(item) >= _NUMBERS_BELOW for item in instance.items):
        raise InputError("an integer item in a certificate must have at most 100 digits")


class Draft(NamedTuple):
    """A certificate as Python objects. `parts` proves what its bound adds to the pairwise one."""

    schedule: Schedule
    lower_bound: int
    parts: Sequence[Part]
    counterexample: Schedule | None = None  # under `any`; written if it costs less than the bound

    def as_json(self, packed: bool = False) -> dict[str, Any]:
        """Return the JSON object. For `certificate_text`, its millions of moves may stay packed."""
        rule, instance = self.schedule.rule, self.schedule.instance
        header: dict[str, Any] = {"version": 1} if rule == "any" else {"version": 2, "moves": rule}
        if isinstance(instance, DynamicInstance):
            header = {"version": 3, "paid": instance.paid}
        document = {
            "format": FORMAT,
            **header,
            "cost": self.schedule.cost,
            "lower_bound": self.lower_bound,
            "swap_cost": instance.swap_cost,
            **_sequences(instance),
            "schedule": self.schedule.packed if packed else self.schedule.packed.as_lists(),
            "parts": [
                {"triangles": part.triangles, "tree": _tree_json(part.tree)} for part in self.parts
            ],
        }
        if (cheaper := self.counterexample) is not None and cheaper.cost < self.lower_bound:
            refuting = {"cost": cheaper.cost, "schedule": cheaper.packed.as_lists()}
            document["counterexample"] = refuting
        return document


def certificate_text(certificate: Mapping[str, Any]) -> str:
    """Return a certificate as JSON, with a line for each key."""
    encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
    lines = (
        f"{encode(key)}: {value.as_text(',') if isinstance(value, Moves) else encode(value)}"
        for key, value in certificate.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def rule_of(certificate: Mapping[str, Any]) -> str:
    """Return the move rule that a certificate is about."""
    return str(certificate.get("moves")) if certificate.get("version") == 2 else "any"


def difference(certificate: Mapping[str, Any], instance: Instance, rule: str) -> str | None:
    """Say how a certificate's question differs from this one, or return None if it does not."""
    for key, sequence in _sequences(instance).items():
        if certificate.get(key) != sequence:
            return "another list" if key == "list" else f"other {key}"
    if certificate.get("swap_cost") != instance.swap_cost:
        return f"swap cost {certificate.get('swap_cost')}, not {instance.swap_cost}"
    if isinstance(instance, DynamicInstance) and certificate.get("paid") is not instance.paid:
        return f"{'free' if instance.paid else 'paid'} forward moves"
    if rule_of(certificate) != rule:
        return f"the rule {rule_of(certificate)}, not {rule}"
    return None


def check_shape(certificate: Any) -> None:
    """Refuse what is not a certificate of a known version. Its parts are left to `read_parts`."""
    if not isinstance(certificate, Mapping) or certificate.get("format") != FORMAT:
        raise InputError(f'its "format" is not "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or version not in _KEYS_OF_VERSION:
        raise InputError(f"it has version {version!r}, and this listupdate reads 1 to 3")
    needed = _KEYS | _KEYS_OF_VERSION[version]
    optional = {"counterexample"} if version == 2 else set()
    if certificate.keys() - optional != needed:
        raise InputError(f"version {version} has exactly the keys {', '.join(sorted(needed))}")
    numbers = [certificate[key] for key in ("cost", "lower_bound", "swap_cost")]
    _check_rows([numbers], 3, "cost, lower_bound and swap_cost")
    _check_rows(certificate["schedule"], 3, "each move")


def read_parts(parts: Any, size: int, length: int) -> list[Part]:
    """Return a certificate's parts as records. What they prove is not looked at here."""
    if not isinstance(parts, list):
        raise InputError('its "parts" is not an array')
    records = []
    for part in parts:
        if not isinstance(part, dict) or part.keys() != {"triangles", "tree"}:
            raise InputError("a part must have exactly the keys triangles and tree")
        _check_rows(part["triangles"], 4, "each triangle")
        for step, a, b, c in part["triangles"]:
            inside = 0 <= step < length and 0 <= a < size and 0 <= b < size and 0 <= c < size
            if not (inside and a != b != c != a):
                raise InputError(f"the triangle {[step, a, b, c]} is not one of this instance")
        records.append(Part(part["triangles"], _read_tree(part["tree"], len(part["triangles"]))))
    return records


def _read_tree(node: Any, triangles: int, depth: int = 0) -> Tree:
    keys = node.keys() if isinstance(node, dict) else set()
    if keys == {"denominator", "multipliers"}:
        _check_rows([[node["denominator"]]], 1, "a denominator")
        _check_rows([node["multipliers"]], triangles, "a leaf's multipliers")
        if node["denominator"] < 1 or min(node["multipliers"], default=0) < 0:
            raise InputError("a multiplier is negative, or its denominator is not positive")
        return Leaf(node["denominator"], node["multipliers"])
    if keys != {"branch", "yes", "no"} or depth == _DEEPEST:
        raise InputError(f"a tree must be of leaves and branches, at most {_DEEPEST} deep")
    _check_rows([node["branch"]], 3, "a branch")
    step, front, back = node["branch"]
    yes, no = (_read_tree(node[case], triangles, depth + 1) for case in ("yes", "no"))
    return Branch(step, front, back, yes, no)


def _check_rows(rows: Any, width: int, what: str) -> None:
    """Refuse all but an array of arrays of `width` integers. There may be millions."""
    if not (
        isinstance(rows, list)
        and set(map(type, rows)) <= {list}
        and set(map(len, rows)) <= {width}
        and set(map(type, chain.from_iterable(rows))) <= {int}
    ):
        raise InputError(f"{what} must be {width} integer{'' if width == 1 else 's'}")


def _tree_json(tree: Tree) -> dict[str, Any]:
    if isinstance(tree, Leaf):
        return {"denominator": tree.denominator, "multipliers": tree.multipliers}
    cases = {"yes": _tree_json(tree.yes), "no": _tree_json(tree.no)}
    return {"branch": [tree.step, tree.front, tree.back], **cases}


def _sequences(instance: Instance) -> dict[str, list[Any]]:
    """Return an instance's list, and its requests or operations, under a certificate's keys."""
    if not isinstance(instance, DynamicInstance):
        names = _names(instance.initial)
        return {"list": names, "requests": list(map(names.__getitem__, instance.ranks))}
    items = list(dict.fromkeys(instance.items))  # one that comes back keeps its name
    name_of = dict(zip(items, _names(items), strict=True))
    names = [name_of[item] for item in instance.items]
    operations = zip(instance.kinds, instance.ranks, strict=True)
    return {
        "list": names[: len(instance.initial)],
        "operations": [[kind, names[rank]] for kind, rank in operations],
    }


def _names(items: Sequence[Hashable]) -> list[str | int]:
    """Keep strings and integers, and write other items as text, numbered if that is ambiguous."""
    names = [_name(item) for item in items]
    if len(set(names)) < len(names):
        return [f"{rank}:{name}" for rank, name in enumerate(names)]
    return names


def _name(item: Any) -> str | int:
    try:
        return str(item) if isinstance(item, bool) else operator.index(item)
    except TypeError:
        return str(item)
