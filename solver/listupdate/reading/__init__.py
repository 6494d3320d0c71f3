"""The one input reader, behind every command of both programs.

`reader` has the steps: load a `source`, split it into requests as one of the `formats` says, do the
`forming` of an instance, and give an `account` of it all. What was read but may not have been meant
is among the `doubts`. What cannot be read is refused, with `advice` that has been tried.
"""

from listupdate.reading.account import Reading
from listupdate.reading.formats import FORMATS
from listupdate.reading.instance_file import write_instance
from listupdate.reading.options import InputOptions
from listupdate.reading.reader import read, read_instance

__all__ = ["FORMATS", "InputOptions", "Reading", "read", "read_instance", "write_instance"]
