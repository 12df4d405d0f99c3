"""Notebooks that a user copied with a release still run. The files hold their code cells."""

import json
from pathlib import Path

import nbformat
import pytest

from lhtools.cli.notebook_build import build, choose
from tests.stored.record import layout_of


@pytest.mark.parametrize("release", ["83ee0d3", "60b4690"])
def test_saved_tables_keep_their_names_columns_rows_and_labels(release):
    figures = Path(__file__).parents[2] / "figures"
    stored = Path(__file__).with_name(f"tables_{release}.jsonl").read_text("utf-8").splitlines()
    for name, *layout in map(json.loads, stored):
        assert layout_of(figures / name) == layout, name


@pytest.mark.parametrize("release", ["59c0767", "909cd83", "83ee0d3", "60b4690"])
def test_the_notebooks_of_a_release_still_run(release, tmp_path):
    stored = Path(__file__).with_name(f"notebooks_{release}.json")
    released = json.loads(stored.read_text("utf-8"))
    for name, cells in released.items():
        notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
        nbformat.write(notebook, tmp_path / f"{name}.ipynb")
    assert build(choose([], tmp_path), tmp_path / "out") == {}
    drawing = {name for name, cells in released.items() if "save_figure(" in "".join(cells)}
    written = {path.name[:2] for path in (tmp_path / "out").glob("*.png")}
    assert drawing and written >= {name[:2] for name in drawing}
