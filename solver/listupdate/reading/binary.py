"""Binary traces that can be read, and other containers that can only be named."""

import io
import math
import re
import struct
from collections.abc import Hashable, Iterator
from itertools import chain
from operator import itemgetter
from typing import Any

from listupdate.reading.advice import Unclear
from listupdate.reading.source import Source
from listupdate.reading.table.layout import column_number
from listupdate.runtime.errors import InputError

NPY = rb"\x93NUMPY"

_ORACLE_RECORD = struct.Struct("<IQIq")  # time, object id, size, time of the next access
# oracleGeneral has no mark, but each record ends in a small positive number or in "never again".
_NEVER = rb"\xff{7}[\xff\x7f]"
_RECORD = rb"(?:.{16}(?:%b|(?!\0{8}).{5}\0{3}))" % _NEVER
_ORACLE = rb"(?!\xff{16})(?=(?:.{24}){,99999}?.{16}%b)(?:%b{200}|%b+\Z)" % (_NEVER, *[_RECORD] * 2)
_SAVE_AS = "save the sheet as CSV"
_CONTAINERS = (  # the first bytes, the name, and what to do
    (NPY, "a NumPy array", "give --format npy"),
    (rb"PK\x03\x04.{26}[^\0]{1,200}\.npy", "a NumPy archive", "save one array with numpy.save"),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", _SAVE_AS),
    (rb"PK\x03\x04.*xl/workbook", "an Excel workbook", _SAVE_AS),
    (rb"\xd0\xcf\x11\xe0\xa1\xb1", "an Excel workbook or another old Office file", _SAVE_AS),
    (rb"PAR1[\0-\x08\x15]", "a Parquet file", "export CSV, as by pandas.read_parquet(f).to_csv"),
    (rb"ARROW1\0|FEA1\0", "an Arrow file", "export CSV, as by pandas.read_feather(f).to_csv"),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", 'export CSV, as by writematrix(x(:), "x.csv")'),
    (rb"\x89HDF\r\n", "an HDF5 file", "export one data set as CSV, or with numpy.save"),
    (rb"(RD[AX]\d\n)?X\n\0\0\0[\2\3]", "a file of R data", "export CSV with write.csv"),
    (rb"\x80[\2-\5].*\.\Z", "a Python pickle", "export JSON or CSV, since pickles can run code"),
    (rb"SQLite format 3\0", "an SQLite database", "export a query as CSV with sqlite3 -csv"),
    (
        rb"[\xd4\x4d][\xc3\x3c]\xb2\xa1|\xa1\xb2[\xc3\x3c][\xd4\x4d]|\n\r\r\n.{4}(M<\+\x1a|\x1a\+<M)",
        "a packet capture",
        "export its fields as text with tshark -T fields",
    ),
    (rb"PK\x03\x04|.{257}ustar[ \0]+0?0?\0|7z\xbc\xaf|Rar!\x1a", "an archive", "unpack the trace"),
    (rb"\x04\x22\x4d\x18", "packed by LZ4", "unpack it with lz4 -d"),
    (_ORACLE, "a cache trace of libCacheSim", "give --format oracleGeneral"),
)
_PIECE = 2**16  # entries of an array that become Python objects at once


def container(source: Source) -> tuple[str, str] | None:
    """Return what kind of container a source is, if that can be seen, and how to get at it."""
    for mark, kind, cure in _CONTAINERS:
        if re.match(mark, source.data, re.DOTALL):
            return kind, cure
    if source.suffix == ".mat" and b"\0" in source.data[:20]:  # version 4 has no mark
        return next((kind, cure) for _, kind, cure in _CONTAINERS if "MATLAB" in kind)
    return None


def oracle_general(source: Source) -> Iterator[int]:
    """Return the object ids of a trace in libCacheSim's oracleGeneral format."""
    data, size = source.data, _ORACLE_RECORD.size
    spare = len(data) % size
    if (spare and not source.cut) or (data and b"\0" not in data[: 100 * size]):
        raise InputError(
            f"{source.name} is no whole oracleGeneral trace, which has binary records of {size} "
            "bytes; fetch it again, or choose another --format"
        )
    return map(itemgetter(1), _ORACLE_RECORD.iter_unpack(memoryview(data)[: len(data) - spare]))


def npy(source: Source) -> Iterator[Hashable]:
    """Return the entries of an array that `numpy.save` wrote, or those of its columns."""
    array, columns = _array(source), source.options.columns
    if not columns and not array.dtype.names and sum(size > 1 for size in array.shape) <= 1:
        return _entries(array.reshape(-1), source)
    table: dict[Any, Any] = {}
    if array.dtype.names and array.ndim == 1:
        table = {name: array[name] for name in array.dtype.names if array[name].ndim == 1}
    elif array.ndim in (1, 2) and array.size and not array.dtype.names:
        table = dict(enumerate(array.reshape(len(array), -1).T, 1))
    numbered = dict(enumerate(table.values(), 1))
    chosen = [table.get(column, numbered.get(column_number(column) or 0)) for column in columns]
    if not chosen or any(each is None for each in chosen):
        problem = "and no such column" if chosen else "so it is no flat sequence"
        raise Unclear(
            f"{source.name} holds an array of shape {array.shape}, {problem}; save a flat one",
            *({"column": name} for name in list(table)[:5]),
        )
    entries = [_entries(each, source) for each in chosen]
    return entries[0] if len(entries) == 1 else zip(*entries, strict=True)


def _array(source: Source) -> Any:
    """View the data as its header says. `numpy.load` would reserve whatever size that claims."""
    import numpy as np

    stream, headers = io.BytesIO(source.data), np.lib.format
    try:
        old = headers.read_magic(stream) == (1, 0)
        read_header = headers.read_array_header_1_0 if old else headers.read_array_header_2_0
        shape, by_columns, dtype = read_header(stream)
        if dtype.hasobject:
            raise ValueError("it holds pickled objects; save array.astype(str) instead")
        size, found = math.prod(shape) * dtype.itemsize, len(source.data) - stream.tell()
        if source.cut and not by_columns and found < size:
            shape = (found // (size // shape[0]), *shape[1:])
        elif found != size:
            raise ValueError(f"its header calls for {size:,} bytes, and it has {found:,}")
        flat = np.frombuffer(source.data, dtype, math.prod(shape), stream.tell())
        return flat.reshape(shape, order="F" if by_columns else "C")
    except Exception as error:  # NumPy parses the header as Python, which fails in many ways
        raise InputError(f"cannot read {source.name} as npy: {error!s:.200}") from None


def _entries(column: Any, source: Source) -> Iterator[Hashable]:
    import numpy as np

    kind = column.dtype.kind
    if kind not in "iufUS":
        raise InputError(f"{source.name} holds {column.dtype}, not strings or real numbers")
    if kind == "f":
        column = column.astype(float)
        if (missing := np.flatnonzero(~np.isfinite(column))).size:
            raise InputError(
                f"entry {missing[0] + 1} of {source.name} is {column[missing[0]]}, not an item; "
                "drop such values or name them"
            )
        if np.all((column % 1 == 0) & (abs(column) < 2**63)):
            column = column.astype(np.int64)
    pieces = (column[start : start + _PIECE].tolist() for start in range(0, len(column), _PIECE))
    entries = chain.from_iterable(pieces)
    return (each.decode(errors="backslashreplace") for each in entries) if kind == "S" else entries
