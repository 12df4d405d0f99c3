"""One row of results for each population."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from lhtools.analysis import plans
from lhtools.analysis.targets import FACTOR_COLUMNS, check_target, target_factors
from lhtools.analysis.uncertainty import intervals
from lhtools.errors import InputError
from lhtools.models.changes import Change, parse_plan
from lhtools.models.checks import Array, Numbers, check_census
from lhtools.models.demography import Demography
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData
from lhtools.models.populations import Populations

PATTERN_COLUMNS = ["En_m", "En_Sj", "En_Sa"]
BIASED_COLUMNS = ["Eb_m", "Eb_Sj", "Eb_Sa"]
NUMBER_COLUMNS = [
    *("alpha", "lambda1", "r", "R0", "Abar", "mu1", "T", "E_m", "E_Sj", "E_Sa"),
    *(*PATTERN_COLUMNS, "E_alpha", "E_omega"),
]


MINIMAL = (
    "this is Heppell's minimal-data pattern with the first year counted; it rests on α, Sa, λ₁ and "
    "ω alone, and on adults whose survival and fertility do not change with age"
)


@dataclass(frozen=True, kw_only=True)
class Questions:
    """What is asked of the populations. `lh.analyze` describes the fields."""

    census: str | None = None
    first_adult: str | int | None = None
    change: Sequence[str] | None = None
    target_lambda: float | None = None
    ages: str | int | None = None
    draws: int | None = None
    seed: int = 0
    skip_invalid: bool = False

    def __post_init__(self) -> None:
        if self.census is not None:
            check_census(self.census)
        if self.target_lambda is not None:
            check_target(self.target_lambda)
        elif self.ages is not None:
            raise InputError("--ages says where a target is to be met: add --target-lambda 1")
        parse_plan(self.change)


def _numbers(per_step: Demography, census: str | None, step: float) -> tuple[Numbers, ...]:
    solved = per_step.in_years(step)
    elasticities = solved.elasticities
    return (
        *(solved.alpha, solved.lambda1, solved.r, solved.R0, solved.Abar, solved.mu1, solved.T),
        *(*elasticities, *elasticities.normalized(), solved.E_alpha, solved.E_omega),
        *(per_step.biased_pattern(census) if census else ()),
    )


class _Table:
    """The result table while it is filled: numbers in one block, notes only where there are any."""

    def __init__(self, populations: Populations, census: str | None) -> None:
        self.labels, self.size = populations.labels, len(populations.labels)
        self.step = populations.step
        self.names = NUMBER_COLUMNS + (BIASED_COLUMNS if census else [])
        shape = (len(self.names), self.size)
        complete = populations.rates is not None and populations.rated is None
        self.numbers = np.empty(shape) if complete else np.full(shape, np.nan)
        self.extras: dict[str, Array] = {}
        self.notes: dict[int, list[str]] = {}

    def note(self, rows: Any, text: str) -> None:
        for row in np.ravel(rows).tolist():
            self.notes.setdefault(row, []).append(text)

    def add(self, rows: Any, columns: Mapping[str, Numbers]) -> None:
        for name, values in columns.items():
            if name not in self.extras:
                self.extras[name] = np.full(self.size, np.nan)
            self.extras[name][rows] = values

    def frame(self) -> pd.DataFrame:
        table = pd.DataFrame(self.numbers.T, self.labels.index, self.names, copy=False)
        table.insert(0, "name", self.labels["name"].array)
        notes = self.labels["note"].array
        if self.notes:
            notes = notes.to_numpy(dtype=object, copy=True)
            for row, more in self.notes.items():
                notes[row] = "; ".join(filter(None, [notes[row], *more]))
        table.insert(1 + len(NUMBER_COLUMNS), "note", notes)
        for name in self.labels.columns.drop(["name", "note"]):
            table[name] = self.labels[name].array
        return table.assign(**self.extras) if self.extras else table


def _fill_rates(table: _Table, populations: Populations, census: str | None) -> None:
    def keep(block: slice, solved: Demography) -> None:
        rows = block if populations.rated is None else populations.rated[block]
        for column, values in zip(table.numbers, _numbers(solved, census, table.step), strict=True):
            column[rows] = values

    if populations.rates is not None:
        populations.rates.solve_blocks(keep)


def _fill_model(table: _Table, row: int, model: Any, asked: Questions) -> None:
    if isinstance(model, ProjectionMatrix):
        solved = model.solve(asked.census, asked.first_adult)
        table.add(row, {"damping_ratio": model.damping_ratio ** (1 / table.step)})
        for text in model.notes_for(asked.census, asked.first_adult):
            table.note(row, text)
    else:
        solved = model.solve()
    table.numbers[:, row] = _numbers(solved, asked.census, table.step)
    if isinstance(model, MinimalData):
        table.note(row, MINIMAL)
    elif not np.isnan(solved.alpha):
        table.note(row, "E_alpha and E_omega need constant rates")


def _fill_targets(table: _Table, populations: Populations, target: float, asked: Questions) -> None:
    table.add([], dict.fromkeys(FACTOR_COLUMNS, np.nan))
    rows = np.arange(table.size)
    jobs: list[tuple[Any, Any]] = [([row], model) for row, model in populations.models.items()]
    if populations.rates is not None:
        jobs.append((populations.rate_rows, populations.rates))
    for where, model in jobs:
        if isinstance(model, MinimalData):
            table.note(where, plans.NEEDS_RATES)
            continue
        if isinstance(model, ProjectionMatrix):
            found, notes = plans.matrix_factors(model, target, asked.census, asked.first_adult)
            factors = dict(zip(FACTOR_COLUMNS, found, strict=True))
            reasons = dict.fromkeys(notes, True)
        else:
            factors, reasons = target_factors(model, target)
        factors |= {name: factors[name] ** (1 / table.step) for name in FACTOR_COLUMNS[1:]}
        table.add(where, factors)
        for reason, applies in reasons.items():
            table.note(rows[where][np.ravel(applies)], reason)


def _fill_ages(table: _Table, row: int, model: Any, target: float, asked: Questions) -> None:
    if isinstance(model, MinimalData):
        raise InputError(plans.NEEDS_RATES)
    (change,) = plans.in_steps(model, [Change.at("survival", 1, asked.ages)], table.step)
    factor, why = plans.needed_factor(model, change, target, asked.census)
    table.add(row, {"factor_ages": factor ** (1 / table.step)})
    found = change._replace(factor=factor)
    table.note(
        row,
        f"no factor_ages: {why}" if why else plans.in_words(model, found, asked.census, table.step),
    )


def _fill(populations: Populations, asked: Questions, faults: dict[int, str]) -> _Table:
    """A row that the options do not fit gets its reason in `faults`."""
    table = _Table(populations, asked.census)
    _fill_rates(table, populations, asked.census)
    for row, model in populations.models.items():
        try:
            _fill_model(table, row, model, asked)
        except InputError as error:
            faults[row] = str(error)
    if asked.target_lambda is None:
        return table
    sound = {row: model for row, model in populations.models.items() if row not in faults}
    populations, target = replace(populations, models=sound), asked.target_lambda**table.step
    _fill_targets(table, populations, target, asked)
    if asked.ages is not None:
        table.add([], {"factor_ages": np.nan})
        for row, model in populations.each():
            try:
                _fill_ages(table, row, model, target, asked)
            except InputError as error:
                faults[row] = str(error)
    return table


def tabulate(populations: Populations, **questions: Any) -> pd.DataFrame:
    """The fixed result columns, then those that the questions or the kind of input add."""
    asked, after = Questions(**questions), populations
    changes, faults = parse_plan(asked.change), dict[int, str]()
    matrices = (isinstance(model, ProjectionMatrix) for model in populations.models.values())
    if asked.first_adult is not None and not any(matrices):
        raise InputError("--first-adult names a class of a matrix, and here there is none: drop it")
    if changes:
        after, faults = plans.under_plan(populations, changes, asked.census)
    table = _fill(after, asked, faults)
    if not asked.skip_invalid:
        plans.refuse_rows(populations, faults)
    for row, fault in faults.items():
        table.note(row, fault)
    column = dict(zip(table.names, table.numbers, strict=True))
    table.note(np.flatnonzero(column["mu1"] == np.inf), "adults never die: R₀, μ₁, T are infinite")
    table.note(np.flatnonzero(column["E_alpha"] == -np.inf), "with Sj = 0, α cannot rise")
    if asked.census:
        no_sums = np.isnan(column["Eb_m"]) & (column["alpha"] < table.step)
        table.note(np.flatnonzero(no_sums), "no matrix holds an α below one step")
    if changes:
        table.add(slice(None), {"lambda1_before": tabulate(populations)["lambda1"].to_numpy()})
    if asked.draws is not None:
        rated = np.arange(table.size)[populations.rate_rows]
        fits = ~np.isnan(column["r"][rated])
        table.add(rated[fits], intervals(populations, asked.draws, asked.seed, changes, fits))
    return table.frame()
