"""`analyze`, `compare` and `project`: from models, DataFrames or files to tables of results."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeAlias

import pandas as pd

from lhtools.analysis.contributions import contributions
from lhtools.analysis.plans import refuse_rows
from lhtools.analysis.projection import Outlook, projected
from lhtools.analysis.results import Questions, tabulate
from lhtools.analysis.uncertainty import check_count
from lhtools.errors import InputError
from lhtools.io.formats.source import load
from lhtools.io.options import ReadOptions
from lhtools.io.reader import Reading, read_bytes, read_frame
from lhtools.models.changes import parse_plan
from lhtools.models.checks import check_census
from lhtools.models.populations import Model, Populations

Source: TypeAlias = Model | pd.DataFrame | str | os.PathLike[str]


def read(source: Source, reading: Mapping[str, Any], quiet: bool, spread: bool = False) -> Reading:
    known = [field.name for field in fields(ReadOptions)]
    if unknown := sorted(reading.keys() - known):
        raise InputError(f"there is no option {unknown[0]!r}: those for reading are {known}")
    options = ReadOptions(**reading)
    if isinstance(source, Model):
        return Reading(replace(Populations.of_model(source), step=options.step or 1), [])
    if isinstance(source, pd.DataFrame):
        return read_frame(source, options, spread)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"cannot analyze a {type(source).__name__}: give a path, a DataFrame or a model, "
            "such as ProjectionMatrix(array)"
        )
    data, name = load(source)
    found = read_bytes(data, name, options, spread, quiet)
    if not quiet:
        print(found.account(name), file=sys.stderr)
    return found


def analyze(
    source: Source,
    *,
    census: str | None = None,
    first_adult: str | int | None = None,
    change: Sequence[str] | None = None,
    target_lambda: float | None = None,
    ages: str | int | None = None,
    draws: int | None = None,
    seed: int = 0,
    quiet: bool = False,
    **reading: Any,
) -> pd.DataFrame:
    """Growth, generation times and the elasticity pattern, one row for each population.

    census: 'pre' or 'post' adds that census's plain sums, and settles a stage matrix's pattern.
    first_adult: a matrix's first adult class, by label or by number from 1.
    change: a plan, as ["survival:1-6=0.9", "fertility=1.2"]. The results are those under it.
    target_lambda: adds the factor on each rate that would give this λ₁.
    ages: adds the factor on survival at these ages, such as "1-6", that would give it.
    draws, seed: add 95 % intervals, from the columns S1_sd, Sj_sd, Sa_sd and m_sd.
    quiet: do not say on standard error how a file was read; `.attrs["reading"]` has it too.
    reading: the command's other options, as sheet="Data", s1=0.5, columns={"mx": "eggs"} or
        skip_invalid=True. See docs/input-formats.md.
    """
    asked = Questions(
        census=census,
        first_adult=first_adult,
        change=change,
        target_lambda=target_lambda,
        ages=ages,
        draws=draws,
        seed=seed,
        skip_invalid=reading.get("skip_invalid", False),
    )
    populations, lines, _ = read(source, reading, quiet, spread=draws is not None)
    results = tabulate(populations, **vars(asked))
    results.attrs["reading"] = lines
    return results


def compare(
    first: Source,
    second: Source | None = None,
    *,
    census: str | None = None,
    seed: int = 0,
    quiet: bool = False,
    **reading: Any,
) -> pd.DataFrame:
    """Each rate's contribution to the difference in λ₁, second minus first. They sum to it.

    Give one source that holds two populations, or two that hold one each.
    census: 'post' counts the survival inside a matrix's fertility entries as survival.
    seed: for the orders that are sampled where more than 17 rates differ.
    """
    if census is not None:
        check_census(census)
    check_count("seed", seed, 0)
    sources = [first] if second is None else [first, second]
    return contributions([read(one, reading, quiet).populations for one in sources], census, seed)


def project(
    source: Source,
    years: int = 20,
    *,
    start: Any = 100,
    count: str = "all",
    change: Sequence[str] | None = None,
    census: str | None = None,
    variation: float = 0,
    threshold: float | None = None,
    replicates: int = 1000,
    seed: int = 0,
    quiet: bool = False,
    **reading: Any,
) -> pd.DataFrame:
    """The number of females in each year, and beside it the number under a plan.

    start: a total, shared out as in the stable population; or a list, by age from 0 or by class.
    count: 'all' females, or only 'adults'. A total for `start` counts the same ones.
    variation: from year to year, as in `stochastic_elasticities`. The numbers are then medians of
        `replicates` runs, with a 95 % band.
    threshold: adds the chance of having fallen below this number by each year.
    """
    outlook = Outlook(
        years=years,
        start=start,
        count=count,
        variation=variation,
        threshold=threshold,
        replicates=replicates,
        seed=seed,
    )
    if census is not None:
        check_census(census)
    changes, populations = parse_plan(change), read(source, reading, quiet).populations
    tables, faults = [], {}
    for row, model in populations.each():
        try:
            tables.append(projected(model, changes, census, populations.step, outlook))
            tables[-1].insert(0, "name", populations.labels["name"].iloc[row])
        except InputError as error:
            faults[row] = str(error)
    if not (tables and reading.get("skip_invalid")):
        refuse_rows(populations, faults)
    if not tables:
        raise InputError("no population can be projected: lhtools analyze gives each one's reason")
    return pd.concat(tables, ignore_index=True)
