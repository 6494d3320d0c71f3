"""The JSON instance format."""

import json
import os
import re
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any, get_args

from listupdate.problem.instance import Instance, Requests, as_instance
from listupdate.problem.operations import Kind
from listupdate.reading import compression
from listupdate.reading.advice import Unclear
from listupdate.reading.json_text import CERTIFICATE_FORMAT, is_item, shown
from listupdate.reading.sequences import SEPARATOR
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import replacing
from listupdate.runtime.labels import label
from listupdate.runtime.limits import check_whole

VERSION = 1
_CERTIFICATE_VERSION = 3
_INTENDED_KEYS = {
    "version": "version",
    "list": "list",
    "initial": "list",
    "requests": "requests",
    "swapcost": "swap_cost",
}


def instance_requests(document: Any, source: Source) -> Sequence[Hashable]:
    """Return the requests of an instance or of a bare array, and keep the rest in `source`."""
    name = source.name
    if isinstance(document, list):
        document = {"requests": document}
    if not isinstance(document, dict):
        raise InputError(f'{name} must hold a JSON object with "requests", or an array of them')
    version = _whole(document.get("version", VERSION))
    check_whole('"version"', version, 1)
    source.certificate = document if document.get("format") == CERTIFICATE_FORMAT else None
    if version > (newest := _CERTIFICATE_VERSION if source.certificate else VERSION):
        raise InputError(
            f"{name} has format version {version}, and this listupdate reads up to {newest}; "
            "upgrade it"
        )
    for key in document:
        intended = _INTENDED_KEYS.get(re.sub("[^a-z]", "", key.lower()))
        if intended and intended not in document:
            raise InputError(f'{name} has the key {key!r}; spell it "{intended}"')
    source.swap_cost = _whole(document.get("swap_cost"))
    source.initial = None if document.get("list") is None else _items(document, "list")
    if source.certificate and "operations" in document:
        return _operations(document["operations"], source)
    if "requests" not in document:
        raise Unclear(f'{name} has no "requests" key')
    requests = _items(document, "requests")
    if isinstance(requests, str) and SEPARATOR.search(requests):
        source.notes.append('"requests" is a string, so its spaces and commas are requests too')
    return requests


def format_instance(instance: Instance) -> str:
    """Return the instance as one line of JSON."""
    items = [_storable(item) for item in instance.initial]
    document = {
        "version": VERSION,
        "list": items,
        "requests": [items[rank] for rank in instance.ranks],
        "swap_cost": instance.swap_cost,
    }
    return json.dumps(document) + "\n"


def write_instance(
    instance: Requests,
    path: str | os.PathLike[str],
    *,
    initial: Iterable[Hashable] | None = None,
    swap_cost: int | None = None,
) -> None:
    """Save an instance as JSON, which `read_instance` and the commands open.

    Args:
        instance: An `Instance`, or its requests. The items must be strings or numbers.
        path: The file to write. A name that ends in `.gz`, `.xz`, `.bz2` or `.zst` is compressed.
        initial: The list at the start. By default the instance's, or the requested items, sorted.
        swap_cost: The price of a swap. By default the instance's, or 1.
    """
    data = format_instance(as_instance(instance, initial, swap_cost)).encode()
    if packing := compression.by_suffix(Path(path).suffix):
        data = packing.compress(data)
    with replacing(path) as draft:
        draft.write_bytes(data)


def _whole(value: Any) -> Any:
    """Read 2.0 as 2, since many programs write every number that way."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _items(document: dict[str, Any], key: str) -> Sequence[Hashable]:
    items = document[key]
    if not isinstance(items, str | list):
        raise Unclear(f'"{key}" must be an array of items, or a string of one-character items')
    if not set(map(type, items)) <= {str, int}:
        for number, item in enumerate(items, 1):
            if not is_item(item):
                raise Unclear(
                    f'entry {number} of "{key}" is {shown(item)}, not a string or a number'
                )
    return items


def _operations(pairs: Any, source: Source) -> list[Hashable]:
    """Return the items of a dynamic certificate's operations, and keep their kinds."""
    kinds = get_args(Kind)
    if not isinstance(pairs, list) or not all(
        isinstance(pair, list) and len(pair) == 2 and pair[0] in kinds and is_item(pair[1])
        for pair in pairs
    ):
        raise InputError(f'the "operations" of {source.name} must be pairs like ["insert", "a"]')
    source.kinds = [kind for kind, _ in pairs]
    return [item for _, item in pairs]


def _storable(item: Hashable) -> Hashable:
    if not is_item(item):
        raise InputError(f"JSON instances hold strings and numbers, not {label(repr(item))}")
    return int(item) if isinstance(item, Integral) else item
