"""The memory limits of control groups, in made-up trees."""

from functools import partial

import pytest

from listupdate.runtime import memory

V1_UNLIMITED = "9223372036854771712"


@pytest.mark.parametrize(
    ("group", "files"),
    [
        ("0::/", {"memory.max": "1000"}),
        ("0::/a/b", {"a/memory.max": "1000", "a/b/memory.max": "max"}),
        ("0::/a/b", {"a/memory.max": "5000", "a/b/memory.max": "1000"}),
        ("4:memory:/docker/unseen", {"memory/memory.limit_in_bytes": "1000"}),
        (
            "5:cpu:/x\n4:memory:/a/b",
            {
                "memory/x/memory.limit_in_bytes": "10",
                "memory/a/memory.limit_in_bytes": "1000",
                "memory/a/b/memory.limit_in_bytes": V1_UNLIMITED,
            },
        ),
        ("4:memory:/", {"memory/memory.stat": "rss 7\nhierarchical_memory_limit 1000\n"}),
    ],
)
def test_an_engine_gets_four_fifths_of_the_tightest_limit(tmp_path, monkeypatch, group, files):
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (tree | {"proc/self/cgroup": group}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "group_limits", partial(memory.group_limits, tmp_path))
    assert memory.memory_limit() == 800
