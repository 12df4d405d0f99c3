"""Choosing the tables that the audits may read, so that none judges a reader's values."""

import ast
import shutil
from collections.abc import Collection
from pathlib import Path

import nbformat

MAMMAL_SERIES = "23"  # the first digits of the notebooks that may take another sample of mammals
AUDIT_SERIES = "8"
ANOTHER_SAMPLE = {"data_file", "options"}


def _changed_parameters(executed: Path) -> set[str]:
    """Return the names of the parameters with which a build ran this notebook."""
    try:
        cells = nbformat.read(executed, as_version=4).cells
    except (ValueError, OSError, nbformat.ValidationError):
        return {"unknown"}
    code = "\n".join(c.source for c in cells if "injected-parameters" in c.metadata.get("tags", []))
    return {
        node.id
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    }


def copy_audited_tables(out: Path, just_built: Collection[str], folder: Path) -> None:
    """Copy to `folder` those tables in `out` that an audit may read in place of the shipped ones.

    They are the tables that this build has made with the published values, the audits' own, and
    those of a series on mammals in which nothing but the sample was changed.
    """
    changed = {path.stem: _changed_parameters(path) for path in out.glob("notebooks/*.ipynb")}
    changed_series = {name[0] for name in changed if changed[name] - ANOTHER_SAMPLE}
    folder.mkdir(exist_ok=True)
    for name, parameters in changed.items():
        if name[0] in MAMMAL_SERIES:
            is_audited = name[0] not in changed_series
        else:
            is_audited = name[0] in AUDIT_SERIES or (name in just_built and not parameters)
        for table in out.rglob(f"{name[:3]}*.csv") if is_audited else ():
            if not table.relative_to(out).parts[0].startswith("."):
                (folder / table.relative_to(out)).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(table, folder / table.relative_to(out))
