"""The one input reader, behind every command of both programs.

`reader` has the steps: load a `source`, split it into requests as one of the `formats` says, apply
the `transforms`, form the list, and give an `account` of it all.
"""

from listupdate.reading.account import Reading
from listupdate.reading.formats import FORMATS
from listupdate.reading.instance_file import write_instance
from listupdate.reading.options import InputOptions
from listupdate.reading.reader import read, read_instance

__all__ = ["FORMATS", "InputOptions", "Reading", "read", "read_instance", "write_instance"]
