"""The table of results: one row for each population, or for each of its plans."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhtools.applied.analysis.assessment import Assessment, assess
from lhtools.applied.analysis.census import apply_options
from lhtools.applied.analysis.evaluation import (
    Detail,
    Evaluation,
    evaluate,
    result_columns,
)
from lhtools.applied.analysis.options import AnalysisOptions, ProjectionOptions
from lhtools.applied.analysis.parameter_uncertainty import check_draws, intervals
from lhtools.applied.analysis.required_changes import (
    MULTIPLIER_COLUMNS,
    THREE_RATES,
    required_multiplier,
)
from lhtools.applied.analysis.result_checks import unusual_results
from lhtools.applied.analysis.target_notes import no_multiplier
from lhtools.applied.notes import analysis as notes_on
from lhtools.applied.notes.grouping import grouped
from lhtools.applied.notes.note import Note, Topic, on_topics, texts_on
from lhtools.applied.population.plans import Plan, constant_rates_under, keeps_rates_constant
from lhtools.applied.population.populations import Population, Populations
from lhtools.applied.refusals import attempt
from lhtools.errors import InputError
from lhtools.models.checks import Array, Numbers
from lhtools.models.demography import Demography
from lhtools.models.vital_rates import VitalRates

PATTERN_COLUMNS = ["En_m", "En_Sj", "En_Sa"]
MATRIX_SUM_COLUMNS = ["Eb_m", "Eb_Sj", "Eb_Sa"]
NUMBER_COLUMNS = [
    *("alpha", "lambda1", "r", "R0", "Abar", "mu1", "T", "E_m", "E_Sj", "E_Sa"),
    *(*PATTERN_COLUMNS, "E_alpha", "E_omega"),
]


class Results(NamedTuple):
    """The table of results, and what a presentation needs besides. Keys are populations' rows."""

    table: pd.DataFrame
    notes: Mapping[int, Sequence[Note]]  # one that holds under only some plans names its plan
    assessments: Mapping[int, Assessment]  # only if more detail than the columns was asked for

    def with_known_trend(self) -> pd.DataFrame:
        """Return the rows of the table whose λ₁ was calculated or given, and not assumed."""
        assumed = [row for row, notes in self.notes.items() if on_topics(notes, Topic.NO_TREND)]
        rows_each = self.table["plan"].nunique() if "plan" in self.table else 1
        population_of_row = np.arange(len(self.table)) // max(rows_each, 1)
        return self.table[~np.isin(population_of_row, assumed)].dropna(subset="lambda1")


class _TableBuilder:
    """The results under one plan, being filled in. The numbers share one array, for speed."""

    def __init__(self, populations: Populations, options: AnalysisOptions) -> None:
        self.labels, self.size = populations.labels, len(populations)
        self.names = NUMBER_COLUMNS + (MATRIX_SUM_COLUMNS if options.census else [])
        self.block = np.empty((len(self.names), self.size))
        self.columns: dict[str, Array] = dict(zip(self.names, self.block, strict=True))
        self.notes = {row: list(notes) for row, notes in populations.notes.items()}
        # The order of the optional columns must not depend on which population comes first.
        if any(population.is_matrix for population in populations.listed.values()):
            self.add([], {"damping_ratio": np.nan})
        if options.target_lambda:
            self.add([], dict.fromkeys(MULTIPLIER_COLUMNS, np.nan))
        if options.targeted_survival:
            self.add([], {"factor_ages": np.nan})

    def note(self, rows: Iterable[int], note: Note) -> None:
        for row in rows:
            self.notes.setdefault(int(row), []).append(note)

    def add(self, rows: Numbers, numbers: Mapping[str, Numbers]) -> None:
        for name, values in numbers.items():
            if name not in self.columns:
                self.columns[name] = np.full(self.size, np.nan)
            self.columns[name][rows] = values

    def _column_of_notes(self, *topics: Topic) -> Numbers:
        by_row = {row: "; ".join(texts_on(notes, *topics)) for row, notes in self.notes.items()}
        if not any(by_row.values()):
            return pd.Series([""]).array.repeat(self.size)
        texts = np.full(self.size, "", object)
        texts[list(by_row)] = list(by_row.values())
        return texts

    def frame(self) -> pd.DataFrame:
        table = pd.DataFrame(self.block.T, self.labels.index, self.names, copy=False)
        table.insert(0, "name", self.labels["name"].array)
        table.insert(1 + len(NUMBER_COLUMNS), "note", self._column_of_notes(*Topic))
        more = {name: column.array for name, column in self.labels.items() if name != "name"}
        more |= {name: values for name, values in self.columns.items() if name not in self.names}
        for name, values in (more | {"warning": self._column_of_notes(Topic.WARNING)}).items():
            table[name] = values
        return table


def _constant_rates(
    populations: Populations, plan: Plan, options: AnalysisOptions
) -> tuple[VitalRates | None, Numbers]:
    """Return the rates that are still constant under a plan, and their rows."""
    rates, rows = populations.rates, populations.rate_rows
    names_ages = options.targeted_survival or options.first_adult is not None
    if rates is None or names_ages or not keeps_rates_constant(plan):
        return None, rows[:0]
    if not plan:
        return rates, rows
    rates, exact = constant_rates_under(rates, plan, populations.step)
    return rates[exact], rows[exact]


def _solve_together(
    table: _TableBuilder, rates: VitalRates, rows: Numbers, step: float, options: AnalysisOptions
) -> None:
    """Fill in the rows with constant rates, a block of many populations at a time."""

    def keep(block: slice, solved: Demography) -> None:
        destination = block if len(rows) == table.size else rows[block]
        numbers = result_columns(solved, options.census, step)
        table.add(destination, numbers)
        for applies, note in unusual_results(numbers, step):
            table.note(rows[block][applies], note)
        if not options.target_lambda:
            return
        classes = Population(model=rates[block], step=step).classes()
        for targeted in THREE_RATES:
            values, obstacles = required_multiplier(classes, targeted, options.target_lambda)
            table.add(destination, {targeted.column: values})
            for obstacle in np.unique(obstacles[obstacles > 0]):
                note = no_multiplier(targeted.column, obstacle)
                table.note(rows[block][obstacles == obstacle], note)

    rates.solve_blocks(keep)
    for note in options.notes():
        table.note(rows, note)


def _under_plan(
    populations: Populations,
    plan: Plan,
    options: AnalysisOptions,
    evaluated: Mapping[int, Evaluation],
    lambda1_before: Array | None = None,
) -> _TableBuilder:
    """Fill in the results under one plan. The rows in `evaluated` are not solved again."""
    table = _TableBuilder(populations, options)
    if lambda1_before is not None:
        table.add(slice(None), {"lambda1_before": lambda1_before})
    rates, together = _constant_rates(populations, plan, options)
    if evaluated:
        together = together[:0]
    separate = np.ones(table.size, bool)
    separate[together] = False
    table.block[:, separate] = np.nan
    if rates is not None and len(together):
        _solve_together(table, rates, together, populations.step, options)
    for row, population in populations.each(together.tolist()) if options.draws else []:
        targeted = THREE_RATES if options.target_lambda else []
        numbers, notes, _ = intervals(population, plan, options, options.target_lambda, targeted)
        table.add(row, numbers)
        table.notes.setdefault(row, []).extend(notes)

    def evaluation_of(row: int, population: Population) -> Evaluation:
        return evaluated.get(row) or evaluate(apply_options(population, options), plan, options)

    others = dict(populations.each(np.flatnonzero(separate).tolist()))
    jobs = [(populations.label(row), partial(evaluation_of, row, others[row])) for row in others]
    for row, outcome in zip(
        others, attempt(jobs, options.skip_invalid, table.size > 1), strict=True
    ):
        if isinstance(outcome, InputError):
            table.notes[row] = [*others[row].notes, notes_on.NO_RESULT(reason=str(outcome))]
        else:
            table.add(row, outcome.numbers)
            table.notes[row] = list(outcome.notes)
    for note in check_draws(populations) if options.draws else []:
        table.note(range(table.size), note)
    return table


def _notes_by_population(by_plan: Mapping[str, _TableBuilder]) -> dict[int, list[Note]]:
    """Collect each population's notes, naming the plan of any that not all plans share."""
    if len(by_plan) == 1:
        return next(iter(by_plan.values())).notes
    collected: dict[int, list[Note]] = {}
    for row in set().union(*(table.notes for table in by_plan.values())):
        own = {name: table.notes.get(row, []) for name, table in by_plan.items()}
        shared = set.intersection(*({note.text for note in notes} for notes in own.values()))
        collected[row] = [
            note if note.text in shared else replace(note, plan=name)
            for name, notes in own.items()
            for note in notes
        ]
    return collected


def _stacked(by_plan: Mapping[str, _TableBuilder]) -> pd.DataFrame:
    """Put each population's plans in consecutive rows."""
    frames = [table.frame() for table in by_plan.values()]
    for name, frame in zip(by_plan, frames, strict=True):
        frame.insert(1, "plan", name)
    stacked = pd.concat(frames, ignore_index=True)
    order = np.arange(len(stacked)).reshape(len(frames), -1).T.ravel()
    return stacked.iloc[order].reset_index(drop=True)


def results_of(
    populations: Populations,
    options: AnalysisOptions,
    detail: Detail = Detail.COLUMNS,
    projection_options: ProjectionOptions | None = None,
) -> Results:
    """Analyse every population. With more `detail`, each also gets an assessment.

    The table has the fixed columns, and then those that the options or the kind of input add.
    """
    if options.draws:
        check_draws(populations)
    assessments = {}
    for row, population in populations.each() if detail else []:
        with suppress(InputError):  # the table reports it below, for the plan that fails
            assessments[row] = assess(population, options, projection_options, detail)
    baselines = {row: assessment.baseline for row, assessment in assessments.items()}
    if options.parsed_plans:
        unchanged = _under_plan(populations, [], AnalysisOptions(skip_invalid=True), baselines)
        by_plan = {}
        for name, plan in options.parsed_plans.items():
            evaluated = {row: assessment.plans[name] for row, assessment in assessments.items()}
            before = unchanged.columns["lambda1"]
            by_plan[name] = _under_plan(populations, plan, options, evaluated, before)
    else:
        by_plan = {"": _under_plan(populations, [], options, baselines)}
    table = _stacked(by_plan) if options.plans else next(iter(by_plan.values())).frame()
    notes = _notes_by_population(by_plan)
    table.attrs["warnings"] = grouped(populations.labels["name"].array, notes, Topic.WARNING)
    return Results(table, notes, assessments)
