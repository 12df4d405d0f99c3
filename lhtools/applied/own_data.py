"""Reading a user's own populations for the notebooks that draw the sources' figures."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lhtools.applied.analysis.census import apply_options
from lhtools.applied.analysis.evaluation import Evaluation, evaluate
from lhtools.applied.analysis.options import AnalysisOptions
from lhtools.applied.io.reader import LoadedSource
from lhtools.applied.notes.grouping import grouped
from lhtools.applied.notes.note import Topic, on_topics, texts_on
from lhtools.applied.population.populations import YEARS_IN
from lhtools.applied.sources import read_source
from lhtools.errors import InputError
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.vital_rates import VitalRates

LABELS = ("group", "habitat", "order", "appendix_row")
_ABOUT_THE_MODEL = ("census", "first_adult", "skip_invalid")
_FURTHER_ANALYSES = ("change", "plans", "target_lambda", "ages", "draws", "seed")


class OwnData(NamedTuple):
    """The populations of one file that have an elasticity pattern, and what to say about it."""

    rows: list[dict[str, Any]]
    warnings: list[str]
    left_out: list[tuple[str, str]]  # the name of each other population, and the reason


def _labels(source: LoadedSource, header: str) -> list[str]:
    """Return each population's entry in a column that the analysis itself does not use."""
    names = source.populations.labels["name"].tolist()
    cells: list[str] = []
    by_name: dict[str, str] = {}
    for table in source.tables:
        column = table.column_headed(header)
        texts = [""] * table.size if column is None else list(table.text(column))
        cells += texts
        rows = pd.DataFrame({"text": texts}, table.population_names()).query("text != ''")
        for full_name, text in rows["text"].items():
            by_name.setdefault(table.with_sheet_name(str(full_name)), text)
        for name_column in table.columns("name")[:1]:
            short_names = pd.Series(table.text(name_column)).replace("", None).ffill().fillna("")
            for name, text in zip(short_names, texts, strict=True):
                if text:
                    by_name.setdefault(table.with_sheet_name(name), text)
    if len(cells) == len(names):  # one row for each population
        return cells
    if len(names) == 1:
        return [next(filter(None, cells), "")]
    return [by_name.get(name, "") for name in names]


def _last_breeding_age(model: object) -> float:
    """Return ω in time steps, or NaN for a model that has no such age."""
    if isinstance(model, VitalRates):
        return float(model.omega)
    if isinstance(model, LifeTable):
        breeds = model.lx * model.mx > 0
        return np.inf if breeds[-1] and model.open_survival else float(model.age[breeds][-1])
    return np.nan


def _results(evaluation: Evaluation) -> dict[str, Any]:
    """Return one population's results in years, or refuse it if it has no single pattern."""
    if np.isnan(evaluation.numbers["alpha"]):
        reasons = texts_on(evaluation.notes, Topic.WARNING, Topic.MISSING, Topic.ADVICE)
        raise InputError("; ".join(reasons) or "its age at first reproduction is not known")
    population, model = evaluation.population, evaluation.population.model
    step = population.step * YEARS_IN[population.unit]
    solved = next(iter(evaluation.solutions.values())).in_years(step)
    # In a model of stages, α itself changes when the population is made stationary.
    has_fixed_alpha = not (isinstance(model, ProjectionMatrix) and not model.is_leslie)
    return {
        "alpha": float(solved.alpha),
        "omega": _last_breeding_age(model) * step,
        "lambda1": np.nan if on_topics(evaluation.notes, Topic.NO_TREND) else float(solved.lambda1),
        "Abar": float(solved.Abar),
        "mu1": float(solved.mu1) if has_fixed_alpha else np.nan,
        "step": step,
        "model": model,
        "solved": solved,
    }


def read_own_data(path: str | os.PathLike[str], options: Mapping[str, Any]) -> OwnData:
    """Read and solve the populations in a file, with the options of `analyze` that describe it."""
    if further := [name for name in _FURTHER_ANALYSES if options.get(name) is not None]:
        raise InputError(
            f"options: remove {further[0]!r}, which does not describe the file. This notebook "
            "draws the rates as they are given; notebook 41 takes every option"
        )
    analysis = AnalysisOptions(**{key: options[key] for key in _ABOUT_THE_MODEL if key in options})
    not_reading = (*_ABOUT_THE_MODEL, *_FURTHER_ANALYSES, "quiet")
    reading = {key: value for key, value in options.items() if key not in not_reading}
    source = read_source(path, reading, True, analysis)
    given_names = source.populations.labels["name"]
    names = [name or f"population {row + 1}" for row, name in enumerate(given_names)]
    labels = {header: _labels(source, header) for header in LABELS}
    populations, notes = dict(source.populations.each()), {}
    rows, left_out = [], []
    for row, name in enumerate(names):
        try:
            if row not in populations:
                raise InputError("; ".join(texts_on(source.populations.notes[row], *Topic)))
            evaluation = evaluate(apply_options(populations[row], analysis), [], analysis)
            described = {"name": name} | {header: labels[header][row] for header in LABELS}
            rows.append(described | _results(evaluation))
            notes[row] = evaluation.notes
        except InputError as error:
            left_out.append((name, str(error)))
    return OwnData(rows, grouped(names, notes, Topic.WARNING), left_out)
