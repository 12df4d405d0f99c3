"""A reader's own populations, for the notebooks that draw the sources' figures with them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lhtools import datasets
from lhtools.companion.outputs import notice
from lhtools.companion.parameters import check_file
from lhtools.errors import InputError
from lhtools.models.vital_rates import VitalRates

DataFile: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None

NO_GROUP = "your populations"
_TEXTS = ["name", "group", "habitat", "order", "appendix_row"]
_NUMBERS = ["alpha", "omega", "lambda1", "Abar", "mu1", "step"]
_RATES = {"S1": "s1", "Sj": "sj", "Sa": "sa", "m": "m"}
_GROUP_SPELLINGS = {f"{group}s": group for group in ("shark", "turtle", "mammal", "bird")}
_GROUP_SPELLINGS |= {"sharks and rays": "shark"} | {g: g for g in _GROUP_SPELLINGS.values()}


def paths_in(data_file: DataFile) -> list[str | os.PathLike[str]]:
    """Return the paths in a notebook's `data_file`, which is None, one path or a list of paths."""
    if data_file is None or data_file == "":
        return []
    paths = data_file if isinstance(data_file, list | tuple) else [data_file]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"data_file = {data_file!r:.60}: give a path, a list of paths, or None")
    return list(paths)  # type: ignore[arg-type]


def name_left_out(names: Iterable[str], reason: str, of: str = "this notebook") -> None:
    """Display a notice that names the populations which are left out, if there are any.

    Parameters
    ----------
    names : iterable of str
        The names of the populations.
    reason : str
        Why they are left out.
    of : str, optional
        What they are left out of, such as "Fig. 5".
    """
    if listed := "; ".join(names):
        notice(f"**Left out of {of}:** {listed}. The reason is that {reason.rstrip('.')}.")


def _for_a_notebook(message: str) -> str:
    """Add to a message that names an option of the command line how to give it in a notebook."""
    if " --" not in message:
        return message
    example = '--census pre is {"census": "pre"}, '
    example += 'and --column mx=Pups is {"columns": {"mx": "Pups"}}'
    return f"{message.rstrip('.')}. In the parameter options, {example}"


def name_each_left_out(left_out: Sequence[tuple[str, str]], *, any_left: bool) -> None:
    """Name the populations in some pairs of a name and a reason, or refuse if no other is left."""
    if left_out and not any_left:
        name, reason = left_out[0]
        raise InputError(f"data_file: no population can be used. For {name}, {reason}")
    names_by_reason: dict[str, list[str]] = {}
    for name, reason in left_out:
        names_by_reason.setdefault(reason, []).append(name)
    for reason, names in names_by_reason.items():
        name_left_out(names, reason)


def own_populations(data_file: DataFile, options: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """Read and solve your own populations, and display any warning about them.

    A population that has no elasticity pattern is left out, and a notice gives its name and the
    reason.

    Parameters
    ----------
    data_file : str, list of str or None
        The path of a file that `analyze` reads, or a list of such paths. None gives an empty table.
    options : mapping, optional
        The options of `analyze` that describe the files, such as `census`, `sheet` or `columns`.

    Returns
    -------
    pandas.DataFrame
        A row for each population, numbered from 1. The columns name, group, habitat, order and
        appendix_row repeat the file's. The columns alpha, omega, lambda1, Abar, mu1 and step (the
        time step) are in years, and NaN where the data do not determine them. The column model has
        the model that was read, and the column solved has its `Demography`.

    Raises
    ------
    InputError
        If a file is missing or cannot be read, or if none of its populations can be used.

    Examples
    --------
    >>> from lhtools import companion, datasets
    >>> companion.own_populations(datasets.example("albatross.csv"))["name"].tolist()
    ['Albatross']
    """
    if not isinstance(options, Mapping | None):
        raise InputError(f'options = {options!r:.60}: give a dictionary, as in {{"census": "pre"}}')
    rows, left_out = [], []
    for path in paths_in(data_file):
        check_file("data_file", path)
        from lhtools.applied.own_data import read_own_data

        try:
            data = read_own_data(path, options or {})
        except InputError as error:
            raise InputError(_for_a_notebook(str(error))) from None
        for warning in data.warnings:
            notice(f"**Warning about {Path(path).name}:** {_for_a_notebook(warning)}")
        rows += data.rows
        left_out += [(name, _for_a_notebook(reason)) for name, reason in data.left_out]
    name_each_left_out(left_out, any_left=bool(rows))
    columns = [*_TEXTS, *_NUMBERS, "model", "solved"]
    table = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="number"), columns)
    table = table.astype(dict.fromkeys(_TEXTS, str) | dict.fromkeys(_NUMBERS, float))
    groups = table["group"].str.casefold()
    first_spelling = table["group"].groupby(groups).transform("first").replace("", NO_GROUP)
    return table.assign(group=groups.map(_GROUP_SPELLINGS).fillna(first_spelling).astype(str))


def _replaced_rows(own: pd.DataFrame, last_row: int) -> pd.Series:
    """Return the row of Appendix 1 that each population replaces, or NaN, after checking it."""
    rows = pd.to_numeric(own["appendix_row"], errors="coerce")
    invalid = (own["appendix_row"] != "") & ~rows.isin(range(1, last_row + 1))
    for name, text in own.loc[invalid, ["name", "appendix_row"]].to_numpy():
        raise InputError(
            f"{name} has appendix_row = {text}: give a whole number from 1 to {last_row}, "
            "or leave it blank to add the population"
        )
    for row in rows[rows.duplicated() & rows.notna()]:
        names = " and ".join(own.loc[rows == row, "name"])
        raise InputError(f"{names} have the same appendix_row, {row:g}: keep it for one of them")
    return rows


def appendix1_with(own: pd.DataFrame | None = None) -> pd.DataFrame:
    """Solve the populations of Mollet's Appendix 1, with your own added or put in their place.

    A population that has an appendix_row replaces that row, and inherits its group, habitat and
    reference. The others follow Mollet's 240, and have no row number.

    Parameters
    ----------
    own : pandas.DataFrame, optional
        The result of `own_populations`. Without it, the table is the published one.

    Returns
    -------
    pandas.DataFrame
        The columns of `datasets.appendix1`, with lambda1, Abar and mu1. The column number gives
        the number of each of your populations, and is empty for Mollet's.

    Raises
    ------
    InputError
        If an appendix_row is not a row of Appendix 1, or is given twice.
    """
    published = datasets.appendix1()
    solved = VitalRates.from_table(published).solve()
    table = published.assign(lambda1=solved.lambda1, Abar=solved.Abar, mu1=solved.mu1, number=None)
    if own is None or own.empty:
        return table.astype({"number": "Int64"})
    rows = _replaced_rows(own, len(published))
    yours = own.reset_index()[["number", "name", "group", "order", *_NUMBERS[:-1]]]
    habitats = own["habitat"].str.casefold().replace("freshwater", "terrestrial")
    yours = yours.assign(habitat=habitats.to_numpy(), row=rows.to_numpy(), demonstration=False)
    for column, rate in _RATES.items():
        yours[column] = [
            getattr(model, rate) if isinstance(model, VitalRates) and step == 1 else np.nan
            for model, step in zip(own["model"], own["step"], strict=True)
        ]
    old = published.set_index("row").reindex(yours["row"]).reset_index(drop=True)
    for column in ("group", "habitat", "reference", "scientific_name", "order"):
        yours[column] = old[column].fillna(yours.get(column, ""))
    combined = pd.concat([table[~table["row"].isin(rows)].drop(columns="number"), yours])
    combined = combined.sort_values("row", kind="stable", ignore_index=True)
    return combined[table.columns].astype({"row": "Int64", "number": "Int64"})
