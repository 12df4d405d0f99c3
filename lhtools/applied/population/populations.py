"""Named populations, with all that is known about them, whatever they were read from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lhtools.applied.notes import analysis as notes_on
from lhtools.applied.notes.note import Note, Topic, on_topics
from lhtools.applied.population.age_classes import AgeClasses
from lhtools.applied.population.classes import Classes, split_noun
from lhtools.applied.population.matrix_classes import MatrixClasses
from lhtools.applied.population.plans import AgeRange
from lhtools.errors import InputError
from lhtools.models.checks import Array
from lhtools.models.constant_f import ConstantF
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData, TwoAges
from lhtools.models.vital_rates import VitalRates

Model: TypeAlias = VitalRates | ConstantF | LifeTable | ProjectionMatrix
YEARS_IN = {"year": 1, "month": 1 / 12, "week": 7 / 365.25, "day": 1 / 365.25}


class UncertainCell(NamedTuple):
    """A rate in a table that has a standard deviation, in the unit that the user gave."""

    rate: str  # survival, fertility, or an instantaneous mortality
    span: AgeRange
    mean: float
    sd: float
    steps: float = 1  # the number of time steps that a survival covers


@dataclass(frozen=True, kw_only=True, eq=False)
class Population:
    """One population: its model, and what the file and the user said about it."""

    model: VitalRates | LifeTable | ProjectionMatrix | MinimalData | TwoAges
    name: str = ""
    notes: tuple[Note, ...] = ()
    unit: str = "year"  # the unit of time in the results
    step: float = 1  # the length of the model's time step, in years
    stages: Mapping[str, AgeRange] = field(default_factory=dict)
    census: str | None = None
    first_adult: str | None = None  # an age, a stage's name or a class
    s1: float | None = None  # the first-year survival that a matrix hides
    measured: Mapping[str, float] = field(default_factory=dict)  # constant rates, as given
    spreads: Mapping[str, float] = field(default_factory=dict)  # their standard deviations
    uncertain_cells: Sequence[UncertainCell] = ()
    counts: Sequence[tuple[AgeRange, float]] = ()  # today's females

    @property
    def is_matrix(self) -> bool:
        return isinstance(self.model, ProjectionMatrix)

    @property
    def is_minimal(self) -> bool:
        return isinstance(self.model, MinimalData | TwoAges)

    @property
    def knows_trend(self) -> bool:
        """Whether λ₁ was calculated or given, and not merely assumed."""
        return not on_topics(self.notes, Topic.NO_TREND)

    def under_each_census(self) -> list[Population]:
        """Return this population, or one for each census if it is a matrix of unknown census."""
        if self.census or not self.is_matrix:
            return [self]
        return [replace(self, census=census) for census in ("post", "pre")]

    def named_ages(self, names: Iterable[str]) -> list[float]:
        """Return the ages, in time steps, at which the named ranges or adulthood begin or end."""
        numbers = (split_noun(name)[1] for name in [*names, self.first_adult or ""])
        spans = filter(None, map(AgeRange.parse, numbers))
        return [round(edge / self.step, 9) for span in spans for edge in span if edge < np.inf]

    def classes(self, named: Iterable[str] = (), every_age: bool = False) -> Classes:
        """Return the population as classes that are fine enough for the `named` ages."""
        oldest_named = max(self.named_ages(named), default=0)
        classes: Classes
        if isinstance(self.model, ProjectionMatrix):
            if not self.census:
                raise InputError("a matrix needs its census: choose 'pre' or 'post' (breeding)")
            classes = MatrixClasses.of(self.model, self.census, self.s1)
        elif isinstance(self.model, LifeTable):
            classes = AgeClasses.of_table(self.model).written_out(oldest_named)
        elif isinstance(self.model, VitalRates):
            classes = AgeClasses.of_rates(self.model, oldest_named, every_age)
        else:
            raise InputError("this analysis needs fertility and juvenile survival: add m and Sj")
        classes = replace(classes, stages=self.stages or classes.stages, step=self.step)
        if self.first_adult:
            return replace(classes, first_adult=self._start_of_adulthood(classes, self.first_adult))
        return classes

    def _start_of_adulthood(self, classes: Classes, text: str) -> float:
        """Convert the user's first adult age, stage or class to a position among the classes."""
        noun, numbers = split_noun(text)
        if isinstance(self.model, ProjectionMatrix) and noun == "age":
            if not self.model.is_leslie:
                raise InputError("these classes are not ages: name the first adult class")
            age = AgeRange.parse(numbers) or classes.span(text)
            start: float = round(age.first / self.step) + (self.census == "post")
        else:
            start = classes.span(text).first
        if self.is_matrix and start % 1:
            raise InputError(f'a matrix has no class {start:g}: for an age, write "age {start:g}"')
        if not start > 0:
            raise InputError("adulthood cannot begin at birth: name a later age or class")
        return float(start)


@dataclass(frozen=True, kw_only=True)
class Populations:
    """All the populations of a source. Those with constant rates are kept as arrays, for speed."""

    labels: pd.DataFrame  # name, and any other columns that identify a population
    listed: Mapping[int, Population] = field(default_factory=dict)  # all other models, by row
    notes: Mapping[int, Sequence[Note]] = field(default_factory=dict)  # for rows not listed
    rates: VitalRates | None = None
    rated: NDArray[np.intp] | None = None  # their rows, unless they are all the rows
    measured: Mapping[str, Array] = field(default_factory=dict)  # for every row
    spreads: Mapping[str, Array] = field(default_factory=dict)
    unused_deviations: Sequence[str] = ()  # the headers of deviations that no draw will use
    reading_options: Sequence[str] = ()  # the options with which the file was read, as typed
    unit: str = "year"  # of `rates`
    step: float = 1

    @classmethod
    def of_model(cls, model: Model, s1: float | None = None) -> Populations:
        """Return the populations in a model that was made in Python."""
        if isinstance(model, LifeTable | ProjectionMatrix):
            return cls.of([""], [Population(model=model, s1=s1)])
        rates, texts = model.corrected_with_notes() if isinstance(model, ConstantF) else (model, [])
        labels = pd.DataFrame({"name": ""}, pd.RangeIndex(np.size(rates.alpha)))
        notes = {row: [notes_on.REMARK(text=text)] for row, text in enumerate(texts)}
        return cls(labels=labels, rates=rates.flat(), notes=notes)

    @classmethod
    def of(cls, names: Sequence[str], outcomes: Sequence[Population | InputError]) -> Populations:
        """Collect populations. One that was refused keeps its row, with the reason as a note."""
        listed, notes = {}, {}
        for row, outcome in enumerate(outcomes):
            if isinstance(outcome, InputError):
                notes[row] = [notes_on.NO_RESULT(reason=" ".join(str(outcome).split()))]
            else:
                listed[row] = outcome
        return cls(labels=pd.DataFrame({"name": list(names)}), listed=listed, notes=notes)

    def noting(self, notes: Sequence[Note]) -> Populations:
        """Return these populations with some notes added to each."""
        if not notes:
            return self
        listed = {
            row: replace(population, notes=(*population.notes, *notes))
            for row, population in self.listed.items()
        }
        rated = {row: [*self.notes.get(row, ()), *notes] for row in self.rate_rows.tolist()}
        return replace(self, listed=listed, notes={**self.notes, **rated})

    def __len__(self) -> int:
        return len(self.labels)

    def label(self, row: int) -> str:
        """Return the name by which a message refers to a row. A single population needs none."""
        return (self.labels["name"].iloc[row] or f"row {row}") if len(self) > 1 else ""

    @property
    def rate_rows(self) -> NDArray[np.intp]:
        """The rows that have constant rates."""
        if self.rates is None:
            return np.array([], np.intp)
        return np.arange(len(self)) if self.rated is None else self.rated

    @property
    def s1_follows(self) -> NDArray[np.bool_]:
        """The rows in which S₁ was not given, and so equals Sj. Released notebooks use this."""
        return np.isnan(self.measured.get("s1", np.nan))

    def each(self, rows: Iterable[int] | None = None) -> Iterator[tuple[int, Population]]:
        """Yield each of these rows that has a model, with its population."""
        rated, names = self.rate_rows, self.labels["name"].array
        for row in sorted([*rated.tolist(), *self.listed]) if rows is None else rows:
            population = self.listed.get(row)
            place = np.searchsorted(rated, row)
            if self.rates is not None and row in rated[place : place + 1]:
                model, notes = self.rates[place], self.notes.get(row, ())
                population = Population(model=model, notes=tuple(notes), unit=self.unit)
            if population is not None:
                measured = {name: values[row] for name, values in self.measured.items()}
                spreads = {name: values[row] for name, values in self.spreads.items()}
                known = {
                    "measured": population.measured or measured,
                    "spreads": population.spreads or spreads,
                }
                yield row, replace(population, name=names[row], step=self.step, **known)  # type: ignore[arg-type]
