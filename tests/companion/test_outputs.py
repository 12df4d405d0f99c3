"""Showing and saving tables of any shape."""

import pandas as pd

from lhtools.companion import save_table
from lhtools.companion.outputs import as_html


def test_a_column_whose_name_is_a_number_is_saved_once(tmp_path, monkeypatch):
    monkeypatch.setenv("LHTOOLS_FIGURES", str(tmp_path))
    save_table(pd.DataFrame({1: ["a", "=b"], 2: [0.5, 1]}), "mine")
    assert (tmp_path / "mine.csv").read_text() == "1,2\na,0.5\n'=b,1.0\n"


def test_more_than_six_digits_are_shown():
    table = pd.DataFrame({"x": [1.23456789012345]})
    assert ">1.2345679<" in as_html(table, 8) and ">1.23456789012<" in as_html(table, 12)


def test_an_unnamed_multiindex_is_shown():
    pairs = pd.MultiIndex.from_tuples([("shark", "Abar"), ("bird", "mu1")])
    assert ">shark</td>" in as_html(pd.DataFrame({"x": [1.0, 2.0]}, pairs))
    assert ">shark Ā</th>" in as_html(pd.DataFrame([[1.0, 2.0]], columns=pairs))
