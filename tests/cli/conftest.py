import io
import sys
from typing import NamedTuple

import pytest

from mast_plugin.cli import main

FIRST = "((((a:1,b:1)90:1,c:2)80:1,(d:1,e:1)70:2):1,x:4);"
SECOND = "((a,b),((c,d),(e,y)));"


class Run(NamedTuple):
    status: int
    out: str
    err: str

    def failed_with(self, cause):
        one_line = self.err.startswith("mast-plugin: error: ") and self.err.count("\n") == 1
        return self.status != 0 and not self.out and one_line and cause in self.err


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with two trees, whose only MAST drops c."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.nwk").write_text(FIRST)
    (tmp_path / "b.nwk").write_text(SECOND)
    return tmp_path


@pytest.fixture
def command(capsys, monkeypatch):
    def run(line, *more, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        try:
            status = main([*line.split(), *more])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run
