"""The one input reader, behind every command of both programs."""

from listupdate.reading.instance_file import write_instance
from listupdate.reading.options import FORMATS, InputOptions
from listupdate.reading.reader import read, read_instance
from listupdate.reading.summary import Reading

__all__ = [
    "FORMATS",
    "InputOptions",
    "Reading",
    "read",
    "read_instance",
    "write_instance",
]
