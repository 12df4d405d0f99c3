"""Under nbval, notebooks write to a scratch folder, and their results are checked against figures/.

nbval itself compares the text that cells show, but not their pictures or the numbers behind them.
"""

import base64
import os
import shutil
import tempfile
from pathlib import Path

import pytest

from lhtools.cli.isolation import isolating_variables
from lhtools.cli.publishing import page_of_pdf
from tests.pictures import assert_same_picture

ROOT = Path(__file__).parent
FIGURES = ROOT / "figures"
DIFFERENCES = ROOT / "picture-differences"


def pytest_configure(config):
    os.environ["LHTOOLS_FIGURES"] = scratch = tempfile.mkdtemp(prefix="lhtools-figures-")
    os.environ["LHTOOLS_CACHE"] = str(Path(scratch, "cache"))
    os.environ["LHTOOLS_DESTINATION"] = ""  # as in the published notebooks
    os.environ["LHTOOLS_FINISHED"] = str(FIGURES)
    if config.getoption("nbval", default=False):
        os.environ.update(isolating_variables(Path(scratch)))
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    config.add_cleanup(lambda: shutil.rmtree(scratch, ignore_errors=True))


def files_of(notebook, folder):
    """What a notebook saves begins with its number; only the ledger's name is fixed otherwise."""
    found = [*folder.rglob(f"{notebook.name[:3]}*")]
    if notebook.stem.endswith("ledger"):
        found += folder.glob("ledger.csv")
    return {path.relative_to(folder) for path in found}


def pictures_in(outputs):
    shown = (output.get("data", {}) for output in outputs or [])
    return [base64.b64decode(data["image/png"]) for data in shown if "image/png" in data]


class SavedFiles(pytest.Item):
    def runtest(self):
        scratch, notebook = Path(os.environ["LHTOOLS_FIGURES"]), self.parent.path
        made = files_of(notebook, scratch)
        assert made, "the notebook saved nothing"
        assert made == files_of(notebook, FIGURES), "run `make figures`, and delete what is stale"
        for name in sorted(made):
            new, old = scratch / name, FIGURES / name
            if name.suffix == ".csv":
                lines = [path.read_text("utf-8").splitlines() for path in (new, old)]
                assert lines[0] == lines[1], f"figures/{name} is not what the notebook computes"
            elif name.suffix == ".png":
                assert_same_picture(new.read_bytes(), old.read_bytes(), DIFFERENCES / name)
            else:
                whole = page_of_pdf(old) == page_of_pdf(new) is not None
                assert whole, f"figures/{name} is damaged, or is another figure"

    def reportinfo(self):
        return self.parent.path, 0, self.name


class ShownPictures(SavedFiles):
    """The pictures inside the notebook, which include the still pictures of its widgets."""

    def runtest(self):
        for item in self.cells:
            new, old = pictures_in(item.test_outputs), pictures_in(item.cell.outputs)
            name = f"{self.parent.path.stem}_cell_{item.cell_num}"
            assert len(new) == len(old), f"{name} shows {len(new)} pictures, and not {len(old)}"
            for pair in zip(new, old, strict=True):
                assert_same_picture(*pair, DIFFERENCES / f"{name}.png")


def pytest_collection_modifyitems(items):
    cells_of = {}
    for item in items:
        if item.path.suffix == ".ipynb":
            cells_of.setdefault(item.parent, []).append(item)
    for notebook, cells in cells_of.items():
        pictures = ShownPictures.from_parent(notebook, name="shown pictures")
        pictures.cells = cells
        after = items.index(cells[-1]) + 1
        items[after:after] = [SavedFiles.from_parent(notebook, name="saved files"), pictures]
