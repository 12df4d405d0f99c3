"""Notebooks that a user copied with release 0.1 still run. The file holds their code cells."""

import json
from pathlib import Path

import nbformat

from lhtools.commands.build import build, choose


def test_the_notebooks_of_release_0_1_still_run(tmp_path):
    released = json.loads(Path(__file__).with_name("notebooks_v1.json").read_text("utf-8"))
    for name, cells in released.items():
        notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
        nbformat.write(notebook, tmp_path / f"{name}.ipynb")
    assert build(choose([], tmp_path), tmp_path / "out") == {}
    assert {path.stem for path in (tmp_path / "out").glob("*.png")} >= set(released)
