"""`analyze`: from a model, a DataFrame or a file to a table of results."""

import os
import sys
from dataclasses import fields, replace
from typing import Any

import pandas as pd

from lhtools.analysis.results import tabulate
from lhtools.errors import InputError
from lhtools.io.formats.source import load
from lhtools.io.options import ReadOptions
from lhtools.io.reader import read_bytes, read_frame
from lhtools.models.populations import Model, Populations


def analyze(
    source: Model | pd.DataFrame | str | os.PathLike[str],
    *,
    census: str | None = None,
    target_lambda: float | None = None,
    draws: int | None = None,
    seed: int = 0,
    quiet: bool = False,
    **reading: Any,
) -> pd.DataFrame:
    """Growth, generation times and the elasticity pattern, one row for each population.

    census: 'pre' or 'post' adds the biased sums that a Leslie matrix of that census gives.
    target_lambda: adds the factor on each rate that would give this λ₁.
    draws, seed: add 95 % intervals, from the columns S1_sd, Sj_sd, Sa_sd and m_sd.
    quiet: do not say on standard error how a file was read; `.attrs["reading"]` has it too.
    reading: the command's other options, as sheet="Data", s1=0.5, columns={"mx": "eggs"} or
        skip_invalid=True. See docs/input-formats.md.
    """
    known = [field.name for field in fields(ReadOptions)]
    if unknown := sorted(reading.keys() - known):
        raise InputError(f"there is no option {unknown[0]!r}: those for reading are {known}")
    options, spread = ReadOptions(**reading), draws is not None
    account: list[str] = []
    if isinstance(source, Model):
        populations = replace(Populations.of_model(source), step=options.step or 1)
    elif isinstance(source, pd.DataFrame):
        populations = read_frame(source, options, spread).populations
    elif isinstance(source, str | os.PathLike):
        data, name = load(source)
        read = read_bytes(data, name, options, spread, quiet)
        populations, account = read.populations, read.lines
        if not quiet:
            print(read.account(name), file=sys.stderr)
    else:
        raise InputError(
            f"cannot analyze a {type(source).__name__}: give a path, a DataFrame or a model, "
            "such as ProjectionMatrix(array)"
        )
    results = tabulate(
        populations, census=census, target_lambda=target_lambda, draws=draws, seed=seed
    )
    results.attrs["reading"] = account
    return results
