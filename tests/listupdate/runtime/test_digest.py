"""The digest by which a client and its workers compare their code."""

import shutil

import listverify
from listupdate.runtime.digest import code_digest


def test_the_digest_follows_the_code_and_not_its_place(tmp_path, monkeypatch):
    folder = shutil.copytree(listverify.__path__[0], tmp_path / "elsewhere")
    here = code_digest()
    monkeypatch.setattr(listverify.__spec__, "origin", str(folder / "__init__.py"))
    assert code_digest() == here
    with (folder / "suite" / "claims.py").open("a") as source:
        source.write("\n")
    assert code_digest() != here
