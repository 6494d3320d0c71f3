"""Reading a file with given contents."""

import pytest

from listupdate.reading import InputOptions, read


@pytest.fixture
def opened(tmp_path):
    """Give a function that saves text or bytes under a name, and returns its `Reading`."""

    def save_and_read(name, contents, **options):
        path = tmp_path / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return read(InputOptions(path, **options))

    return save_and_read
