"""One row of results for each population."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lhtools.analysis.targets import FACTOR_COLUMNS, check_target, target_factors
from lhtools.analysis.uncertainty import intervals
from lhtools.models.checks import Array, Numbers, check_census
from lhtools.models.demography import Demography
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.populations import Populations

PATTERN_COLUMNS = ["En_m", "En_Sj", "En_Sa"]
BIASED_COLUMNS = ["Eb_m", "Eb_Sj", "Eb_Sa"]
NUMBER_COLUMNS = [
    *("alpha", "lambda1", "r", "R0", "Abar", "mu1", "T", "E_m", "E_Sj", "E_Sa"),
    *(*PATTERN_COLUMNS, "E_alpha", "E_omega"),
]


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


def _fill_model(
    table: _Table, row: int, model: LifeTable | ProjectionMatrix, census: str | None
) -> None:
    solved = model.solve()
    table.numbers[:, row] = _numbers(solved, census, table.step)
    if isinstance(model, ProjectionMatrix):
        table.add(row, {"damping_ratio": model.damping_ratio ** (1 / table.step)})
        for text in model.notes:
            table.note(row, text)
    if not np.isnan(solved.alpha):
        table.note(row, "E_alpha and E_omega need constant rates")


def _fill_targets(table: _Table, populations: Populations, target: float) -> None:
    table.add([], dict.fromkeys(FACTOR_COLUMNS, np.nan))
    rows = np.arange(table.size)
    jobs: list[tuple[Any, Any]] = [([row], model) for row, model in populations.models.items()]
    if populations.rates is not None:
        jobs.append((populations.rate_rows, populations.rates))
    for where, model in jobs:
        if isinstance(model, ProjectionMatrix):
            table.note(where, "target factors need vital rates or a life table, not a matrix")
            continue
        factors, reasons = target_factors(model, target**table.step)
        factors |= {name: factors[name] ** (1 / table.step) for name in ("factor_Sj", "factor_Sa")}
        table.add(where, factors)
        for reason, applies in reasons.items():
            table.note(rows[where][np.ravel(applies)], reason)


def tabulate(
    populations: Populations,
    *,
    census: str | None = None,
    target_lambda: float | None = None,
    draws: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """The fixed result columns, then those that the options or the kind of input add."""
    if census is not None:
        check_census(census)
    if target_lambda is not None:
        check_target(target_lambda)
    table = _Table(populations, census)
    _fill_rates(table, populations, census)
    for row, model in populations.models.items():
        _fill_model(table, row, model, census)
    column = dict(zip(table.names, table.numbers, strict=True))
    table.note(np.flatnonzero(column["mu1"] == np.inf), "adults never die: R₀, μ₁, T are infinite")
    table.note(np.flatnonzero(column["E_alpha"] == -np.inf), "with Sj = 0, α cannot rise")
    if census:
        table.note(
            np.flatnonzero(column["alpha"] < table.step), "no matrix holds an α below one step"
        )
    if target_lambda is not None:
        _fill_targets(table, populations, target_lambda)
    if draws is not None:
        table.add(populations.rate_rows, intervals(populations, draws, seed))
    return table.frame()
