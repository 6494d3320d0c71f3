"""Writing over what is already there."""

import os
import stat

import pytest

from listupdate import InputError
from listupdate.runtime.files import replacing


def write(path, text):
    with replacing(path) as draft:
        draft.write_text(text)


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_a_file_keeps_its_mode_and_a_link_stays_a_link(tmp_path, mode):
    file, link = tmp_path / "file", tmp_path / "link"
    file.write_text("old")
    file.chmod(mode)
    link.symlink_to(file)
    write(link, "new")
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("new", mode)
    assert link.is_symlink()


def test_a_new_file_gets_the_usual_mode_and_may_have_the_longest_name(tmp_path):
    usual, new = tmp_path / "usual", tmp_path / ("n" * 255)
    usual.touch()
    write(new, "")
    assert new.stat().st_mode == usual.stat().st_mode


def test_a_pipe_is_sent_only_a_finished_draft(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    with pytest.raises(InputError, match="full"), replacing(pipe) as draft:
        draft.write_text("half")
        raise OSError("full")
    write(pipe, "whole")
    assert (os.read(reader, 99), pipe.is_fifo()) == (b"whole", True)
    os.close(reader)


def test_an_open_file_named_by_its_descriptor_is_added_to(tmp_path):
    with (tmp_path / "log").open("w") as log:
        print("before", file=log, flush=True)
        write(f"/dev/fd/{log.fileno()}", "written\n")
        print("after", file=log)
    assert (tmp_path / "log").read_text() == "before\nwritten\nafter\n"
