"""Rebuilding the figures. Notebooks run in parallel, and each publishes its files when it ends."""

import ast
import html
import json
import os
import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
from tqdm import tqdm

from lhtools.cli.audited_tables import copy_audited_tables
from lhtools.cli.isolation import isolating_variables
from lhtools.cli.publishing import publish, staging_folder
from lhtools.cli.runner import NotebookFailed, Runner
from lhtools.companion.outputs import (
    DESTINATION_VARIABLE,
    FIGURES_VARIABLE,
    FINISHED_VARIABLE,
    PUBLISHING_VARIABLE,
    SHIPPED,
)
from lhtools.errors import InputError
from lhtools.files import notebook_paths, write_whole
from lhtools.models.cores import usable_cores

# By first digit: the audits read the other notebooks' tables, and the ledger reads the audits'.
ROUNDS = {"8": 1, "9": 2}


def choose(names: Sequence[str], folder: Path | None = None) -> list[Path]:
    """Find bundled notebooks by name or number.

    Parameters
    ----------
    names : sequence of str
        The start of each notebook's name, such as "13". An empty sequence chooses all the
        notebooks.
    folder : pathlib.Path, optional
        The folder to search. By default it is that of the bundled notebooks.

    Returns
    -------
    list of pathlib.Path
        The notebooks, in reading order.

    Raises
    ------
    InputError
        If a name matches no notebook.
    """
    paths = notebook_paths(folder)
    chosen = set()
    for name in names:
        stem = Path(name).name.removesuffix(".ipynb")
        matches = [path for path in paths if stem and path.stem.startswith(stem)]
        if not matches:
            stems = ", ".join(path.stem for path in paths)
            raise InputError(f"no notebook is called {name!r}: choose from {stems}")
        chosen.update(matches)
    return sorted(chosen) or paths


def _parameters_of(path: Path) -> dict[str, bool]:
    """Return the names of a notebook's parameters, and whether each holds a list."""
    cells = nbformat.read(path, as_version=4).cells
    code = "\n".join(cell.source for cell in cells if "parameters" in cell.metadata.get("tags", []))
    return {
        node.id: isinstance(line.value, ast.List)
        for line in ast.parse(code).body
        if isinstance(line, ast.Assign)
        for node in ast.walk(line.targets[0])
        if isinstance(node, ast.Name)
    }


def _python_value(text: str) -> Any:
    """Read text as a Python literal, or return it unchanged if it is not one."""
    try:
        return json.loads(json.dumps(ast.literal_eval(text)))  # papermill passes no tuples
    except (ValueError, SyntaxError, TypeError):
        return float(text) if text == "inf" else text


def typed(texts: Mapping[str, str], paths: Sequence[Path]) -> dict[str, Any]:
    """Convert parameters from the command line to Python values.

    Parameters
    ----------
    texts : mapping of str to str
        The text given for each parameter.
    paths : sequence of pathlib.Path
        The notebooks that will receive the parameters.

    Returns
    -------
    dict
        The values. Where a notebook's default is a list, "5" and "a,b" are read as lists too.
        So is a `data_file` that names several files, separated by commas.
    """
    declared = [_parameters_of(path) for path in paths if texts]
    list_parameters = {name for names in declared for name, is_list in names.items() if is_list}
    values = {name: _python_value(text) for name, text in texts.items()}
    files = values.get("data_file")
    if isinstance(files, str) and "," in files and not os.path.exists(files):
        values["data_file"] = [name.strip() for name in files.split(",")]
    for name in list_parameters & values.keys():
        if not isinstance(value := values[name], list):
            parts = value.split(",") if isinstance(value, str) else [texts[name]]
            values[name] = [_python_value(part.strip()) for part in parts]
    return values


def _parameters_by_notebook(
    paths: Sequence[Path], parameters: Mapping[str, Any]
) -> dict[Path, dict[str, Any]]:
    """Give each notebook the parameters that it declares, and refuse any that none declares."""
    declared = {path: _parameters_of(path) if parameters else {} for path in paths}
    known = set().union(*declared.values())
    if unknown := sorted(parameters.keys() - known):
        raise InputError(f"no chosen notebook takes {unknown[0]!r}: they take {sorted(known)}")
    return {
        path: {name: value for name, value in parameters.items() if name in declared[path]}
        for path in paths
    }


def _build_notebook(
    runner: Runner,
    path: Path,
    parameters: Mapping[str, Any],
    variables: Mapping[str, str],
    out: Path,
    stage: Path,
    copy: Path,
) -> list[str]:
    """Run one notebook in its staging folder, move its files to `out`, and return its notices."""
    stage.mkdir()
    notebook = runner.run(path, parameters, {**variables, FIGURES_VARIABLE: str(stage)})
    moves = {path: out / path.relative_to(stage) for path in sorted(stage.rglob("*.*"))}
    write_whole(stage / copy.name, (nbformat.writes(notebook) + "\n").encode())
    publish(moves | {stage / copy.name: copy})
    return _notices(notebook)


def _notices(notebook: nbformat.NotebookNode) -> list[str]:
    """Return a notebook's warnings about a user's file, and what it left out or replaced."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}).get("text/html", "") for output in outputs]
    texts = [html.unescape(re.sub("<[^>]+>", "", text)) for text in shown if 'role="note"' in text]
    return [text for text in texts if text.startswith(("Warning", "Left out", "You replaced"))]


def build(
    paths: Sequence[Path],
    out: Path,
    *,
    jobs: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    in_place: bool = False,
) -> dict[str, str]:
    """Run notebooks, and save their figures and tables.

    Parameters
    ----------
    paths : sequence of pathlib.Path
        The notebooks to run.
    out : pathlib.Path
        The folder for the figures and tables.
    jobs : int, optional
        The number of notebooks to run at once. By default it is the number of cores, up to 8.
    parameters : mapping, optional
        Values that replace the defaults in the notebooks' cells of parameters.
    in_place : bool, optional
        True if the executed notebooks replace their sources. Otherwise they go to the folder
        "notebooks" inside `out`.

    Returns
    -------
    dict of str to str
        The error of each notebook that failed, by its name.
    """
    parameters_of = _parameters_by_notebook(paths, parameters or {})
    staging, destination = staging_folder(out).resolve(), str(out)
    out, runner = out.resolve(), Runner()
    failures: dict[str, str] = {}
    publishing = in_place and out == SHIPPED.resolve() and not parameters
    audited = out if in_place else staging / "audited"
    variables = isolating_variables(staging) | {
        FINISHED_VARIABLE: str(audited),
        PUBLISHING_VARIABLE: "1" if publishing else "",
        DESTINATION_VARIABLE: "" if publishing else destination,
    }
    pool = ThreadPoolExecutor(jobs or min(usable_cores(), 8))
    progress = tqdm(total=len(paths), unit="notebook", disable=None, leave=False)
    try:
        for build_round in range(3):
            futures = {}
            if build_round and not in_place:
                copy_audited_tables(out, {path.stem for path in paths} - failures.keys(), audited)
            for path in (
                candidate for candidate in paths if ROUNDS.get(candidate.name[0], 0) == build_round
            ):
                copy = path if in_place else out / "notebooks" / path.name
                job = (runner, path, parameters_of[path], variables, out, staging / path.stem, copy)
                futures[pool.submit(_build_notebook, *job)] = path.stem
            for future in as_completed(futures):
                name, notices = futures[future], []
                try:
                    notices = future.result()
                except (NotebookFailed, InputError, OSError) as error:
                    failures[name] = str(error).replace(str(staging / name), str(out))
                progress.update()
                progress.write(f"{'FAILED' if name in failures else 'built '} {name}", sys.stderr)
                for notice in notices:
                    progress.write(f"  {notice}", sys.stderr)
    finally:
        runner.stop()
        pool.shutdown(cancel_futures=True)
        progress.close()
        shutil.rmtree(staging, ignore_errors=True)
    return dict(sorted(failures.items()))
