"""A shorter search for periodic sequences than users get."""

import pytest

from listverify.competitive import periods


@pytest.fixture(autouse=True)
def brief_search(monkeypatch):
    monkeypatch.setattr(periods, "LONG_RUN", 300)
    monkeypatch.setattr(periods, "_MUTATIONS", 40)
