"""Under nbval, notebooks write to a scratch folder, and their CSVs are checked against figures/.

nbval itself compares what cells show, but not the numbers behind a figure.
"""

import os
import shutil
import tempfile
from pathlib import Path

import pytest

FIGURES = Path(__file__).parent / "figures"


def pytest_configure(config):
    os.environ["LHTOOLS_FIGURES"] = scratch = tempfile.mkdtemp(prefix="lhtools-figures-")
    os.environ["LHTOOLS_CACHE"] = str(Path(scratch, "cache"))
    os.environ["LHTOOLS_DESTINATION"] = ""  # as in the published notebooks
    os.environ["LHTOOLS_FINISHED"] = str(FIGURES)
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    config.add_cleanup(lambda: shutil.rmtree(scratch, ignore_errors=True))


def files_of(notebook, folder):
    """What a notebook saves begins with its number; only the ledger's name is fixed otherwise."""
    found = [*folder.rglob(f"{notebook.name[:3]}*")]
    if notebook.stem.endswith("ledger"):
        found += folder.glob("ledger.csv")
    return {path.relative_to(folder) for path in found}


class SavedFiles(pytest.Item):
    def runtest(self):
        scratch, notebook = Path(os.environ["LHTOOLS_FIGURES"]), self.parent.path
        made = files_of(notebook, scratch)
        assert made, "the notebook saved nothing"
        assert made == files_of(notebook, FIGURES), "run `make figures`, and delete what is stale"
        for name in sorted(path for path in made if path.suffix == ".csv"):
            new, old = ((f / name).read_text("utf-8").splitlines() for f in (scratch, FIGURES))
            assert new == old, f"figures/{name} is not what the notebook computes"

    def reportinfo(self):
        return self.parent.path, 0, self.name


def pytest_collection_modifyitems(items):
    last_cells = {item.path: item for item in items if item.path.suffix == ".ipynb"}
    for cell in last_cells.values():
        items.insert(items.index(cell) + 1, SavedFiles.from_parent(cell.parent, name="saved files"))
