"""Advice that must also work on Windows."""

import errno
import shlex
from pathlib import Path

import pytest

import lhtools as lh
from lhtools.applied.io.formats import source
from lhtools.applied.notes.note import Option
from lhtools.files import write_whole


def locked(*_, **__):
    raise PermissionError(errno.EACCES, "Permission denied")


def test_a_locked_file_gets_the_advice_to_close_it(file, monkeypatch):
    path = file("old")
    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr(source, "open", locked, raising=False)
    for use in (lambda: write_whole(path, b"new"), lambda: lh.analyze(path)):
        with pytest.raises(lh.InputError, match=r"open in Excel .* close it"):
            use()
    assert path.read_text() == "old" and list(path.parent.iterdir()) == [path]


def test_an_option_is_suggested_in_double_quotes():
    assert str(Option("--column", "mx=Calves (per cow)")) == '--column "mx=Calves (per cow)"'
    assert str(Option("--census", "post")) == "--census post"


@pytest.mark.parametrize("value", ["cow's calves", 'the "herd"', "cost in $", "a & b"])
def test_a_suggested_value_is_read_back_as_it_was(value):
    assert shlex.split(str(Option("--sheet", value))) == ["--sheet", value]
