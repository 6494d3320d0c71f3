"""Binary traces that can be read, and other containers that can only be named."""

import io
import math
import re
import struct
from collections.abc import Hashable, Iterator
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError

NPY = rb"\x93NUMPY"

_ORACLE_RECORD = struct.Struct("<IQIq")  # time, object id, size, time of the next access
_NEVER = (-1, 2**63 - 1)  # as the time of the next access
_SAVE_AS = "save the sheet as CSV"
_PCAP = (
    rb"[\xd4\x4d][\xc3\x3c]\xb2\xa1|\xa1\xb2[\xc3\x3c][\xd4\x4d]|\n\r\r\n.{4}(M<\+\x1a|\x1a\+<M)"
)
_MATLAB = "a MATLAB file", 'export CSV, as by writematrix(x(:), "x.csv")'
_CONTAINERS = (  # the first bytes, the name, and what to do
    (NPY, "a NumPy array", "give --format npy"),
    (rb"PK\x03\x04.{26}[^\0]{1,200}\.npy", "a NumPy archive", "save one array with numpy.save"),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", _SAVE_AS),
    (rb"PK\x03\x04.*xl/workbook", "an Excel workbook", _SAVE_AS),
    (rb"\xd0\xcf\x11\xe0\xa1\xb1", "an Excel workbook or another old Office file", _SAVE_AS),
    (rb"PAR1[\0-\x08\x15]", "a Parquet file", "export CSV, as by pandas.read_parquet(f).to_csv"),
    (rb"ARROW1\0|FEA1\0", "an Arrow file", "export CSV, as by pandas.read_feather(f).to_csv"),
    (rb"MATLAB \d\.\d MAT-file", *_MATLAB),
    (rb"\x89HDF\r\n", "an HDF5 file", "export one data set as CSV, or with numpy.save"),
    (rb"(RD[AX]\d\n)?X\n\0\0\0[\2\3]", "a file of R data", "export CSV with write.csv"),
    (rb"\x80[\2-\5].*\.\Z", "a Python pickle", "export JSON or CSV, since pickles can run code"),
    (rb"SQLite format 3\0", "an SQLite database", "export a query as CSV with sqlite3 -csv"),
    (_PCAP, "a packet capture", "export its fields as text with tshark -T fields"),
    (rb"PK\x03\x04|.{257}ustar[ \0]+0?0?\0|7z\xbc\xaf|Rar!\x1a", "an archive", "unpack the trace"),
    (rb"\x04\x22\x4d\x18", "packed by LZ4", "unpack it with lz4 -d"),
)
_PIECE = 2**16  # entries of an array that become Python objects at once


def check_container(format: str | None, source: Source) -> None:
    """Refuse a workbook, an archive and their like, unless their very bytes are asked for."""
    kind, cure = _container(source)
    if not kind or cure == f"give --format {format}":
        return
    if format != "bytes":
        raise InputError(f"{source.name} is {kind}, not plain text; {cure}")
    source.doubt(f"these are the bytes of {kind}; for its contents, {cure}")


def _container(source: Source) -> tuple[str, str]:
    """Return what kind of container a source is, if that can be seen, and how to get at it."""
    for mark, kind, cure in _CONTAINERS:
        if re.match(mark, source.data, re.DOTALL):
            return kind, cure
    if source.suffix == ".mat" and b"\0" in source.data[:20]:  # version 4 has no mark
        return _MATLAB
    # Nor has oracleGeneral, but each record ends in a small positive number, or in "never".
    times = [record[-1] for record in islice(_oracle_records(source.data), 200)]
    if times and all(time in _NEVER or 0 < time < 2**40 for time in times):
        records = islice(_oracle_records(source.data), 100_000)
        if any(time in _NEVER and item < 2**64 - 1 for _, item, _, time in records):
            return "a cache trace of libCacheSim", "give --format oracleGeneral"
    return "", ""


def _oracle_records(data: bytes) -> Iterator[tuple[int, ...]]:
    whole = len(data) - len(data) % _ORACLE_RECORD.size
    return _ORACLE_RECORD.iter_unpack(memoryview(data)[:whole])


def oracle_general(source: Source) -> Iterator[int]:
    """Return the object ids of a trace in libCacheSim's oracleGeneral format."""
    data, size = source.data, _ORACLE_RECORD.size
    if (len(data) % size and not source.cut) or (data and b"\0" not in data[: 100 * size]):
        raise InputError(
            f"{source.name} is no whole oracleGeneral trace, which has binary records of {size} "
            "bytes; fetch it again, or choose another --format"
        )
    return map(itemgetter(1), _oracle_records(data))


def npy(source: Source) -> Iterator[Hashable]:
    """Return the entries of a flat array that `numpy.save` wrote."""
    import numpy as np

    array = _array(source)
    kind = array.dtype.kind
    if kind not in "iufUS":
        raise InputError(
            f"{source.name} holds {array.dtype!s:.80}; save a flat array of strings or real numbers"
        )
    if kind == "f":
        array = array.astype(float)
        if (missing := np.flatnonzero(~np.isfinite(array))).size:
            raise InputError(
                f"entry {missing[0] + 1} of {source.name} is {array[missing[0]]}, not an item; "
                "drop such values or name them"
            )
        if np.all((array % 1 == 0) & (abs(array) < 2**63)):
            array = array.astype(np.int64)
    pieces = (array[start : start + _PIECE].tolist() for start in range(0, len(array), _PIECE))
    entries = chain.from_iterable(pieces)
    return (each.decode(errors="backslashreplace") for each in entries) if kind == "S" else entries


def _array(source: Source) -> Any:
    """View the data as its header says. `numpy.load` would reserve whatever size that claims."""
    import numpy as np

    stream, headers = io.BytesIO(source.data), np.lib.format
    try:
        old = headers.read_magic(stream) == (1, 0)
        read_header = headers.read_array_header_1_0 if old else headers.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise ValueError("it holds pickled objects; save array.astype(str) instead")
        if sum(side > 1 for side in shape) > 1:
            raise ValueError(f"its shape is {shape}; save one column, such as array[:, 0]")
        size, found = math.prod(shape) * dtype.itemsize, len(source.data) - stream.tell()
        if found != size and not source.cut:
            raise ValueError(f"its header calls for {size:,} bytes, and it has {found:,}")
        return np.frombuffer(source.data, dtype, min(size, found) // dtype.itemsize, stream.tell())
    except Exception as error:  # NumPy parses the header as Python, which fails in many ways
        raise InputError(f"cannot read {source.name} as npy: {error!s:.200}") from None
