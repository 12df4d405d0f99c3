"""The sliders that depend on the population: its own rates if it has few, or else multipliers."""

from collections.abc import Callable
from dataclasses import replace

import ipywidgets as widgets
import numpy as np

from lhtools.applied.analysis.evaluation import MOST_STAGES
from lhtools.applied.explorer.controls import (
    AGES,
    FERTILITIES,
    GROWTH_RATES,
    MULTIPLIERS,
    SURVIVALS,
    Dial,
)
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import Topic
from lhtools.applied.population.plans import Change
from lhtools.applied.population.populations import Population
from lhtools.display import meaning, symbol
from lhtools.models.checks import as_numbers, refuse
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData, TwoAges, minimal_faults, two_age_faults
from lhtools.models.rate_set import COLUMNS
from lhtools.models.vital_rates import VitalRates

STOPS = {"alpha": AGES[:40], "omega": AGES, "s1": SURVIVALS, "sj": SURVIVALS, "sa": SURVIVALS}
STOPS |= {"m": FERTILITIES, "lambda1": GROWTH_RATES, "abar": AGES[:-1]}
# The warnings about an assumed rate, which no longer apply once its slider has been moved.
_SETTLED_BY = {
    "s1": [reading.BLANK_FIRST_YEAR_SURVIVAL_IS_UNLIKELY],
    "omega": [reading.NO_LAST_AGE, reading.LAST_AGE_UNRECOGNISED],
}


def _editable_rates(population: Population) -> dict[str, float]:
    """Return the rates that get a slider each. A table or a matrix has too many, and gets none."""
    model, rates = population.model, {}
    if isinstance(model, VitalRates | MinimalData | TwoAges):
        rates = vars(model) if isinstance(model, VitalRates) else model._asdict()
    return {name: rates[name] for name in STOPS if not np.isnan(rates.get(name, np.nan))}


def _rate_in_words(name: str) -> str:
    return meaning(COLUMNS.get(name, name)).capitalize()


def _survival_of(stage: str) -> str:
    """Name a stage's survival, as in "calf survival" or "survival of large juveniles"."""
    is_singular_word = stage.isalpha() and len(stage) > 2 and not stage.endswith("s")
    return f"{stage} survival" if is_singular_word else f"survival of {stage}"


def _multiplied_rates(population: Population) -> dict[str, Change]:
    """Return the label of each multiplier, with the rate on which it acts."""
    model = population.model
    stages = model.labels if isinstance(model, ProjectionMatrix) else list(population.stages)
    names = [f"stage {stage}" if stage.isdigit() else stage for stage in stages]
    survival = {_survival_of(name): name for name in names}
    if not 0 < len(stages) <= MOST_STAGES:
        survival = {"juvenile survival": "juveniles", "adult survival": "adults"}
    return {"Multiply fertility by": Change("fertility")} | {
        f"Multiply {rate} by": Change("survival", 1, stage) for rate, stage in survival.items()
    }


class RateSliders(widgets.VBox):
    """A slider for each rate of a population, or for each multiplier of its rates.

    Parameters
    ----------
    population : Population
        The population before any change.
    on_change : callable
        Called whenever a slider moves.

    Attributes
    ----------
    dials : dict of str to Dial
        The sliders, by the name of the rate ("sa") or of what is multiplied ("adults").
    are_multipliers : bool
        Whether the sliders multiply the rates, and do not set them.
    """

    def __init__(self, population: Population, on_change: Callable[[], None]) -> None:
        self._original = _editable_rates(population)
        self.are_multipliers = not self._original
        self._changes: dict[str, Change] = {}
        self.dials = {}
        for name, value in self._original.items():
            label = f"{_rate_in_words(name)}, {symbol(COLUMNS.get(name, name))}"
            self.dials[name] = Dial(label, STOPS[name], on_change, value)
        if self.are_multipliers:
            for label, change in _multiplied_rates(population).items():
                name = change.ages or change.rate
                self._changes[name] = change
                self.dials[name] = Dial(label, MULTIPLIERS, on_change, 1)
        super().__init__(list(self.dials.values()))

    def keep_changes(self, earlier: "RateSliders") -> None:
        """Take over each value that the user set on an earlier slider of the same name."""
        if earlier.are_multipliers == self.are_multipliers:
            for name in self.dials.keys() & earlier.dials.keys():
                self.dials[name].take_over(earlier.dials[name])

    def disable_unused(self, rates: object) -> str:
        """Disable juvenile survival if it has no effect, and return the reason."""
        is_unused = isinstance(rates, VitalRates) and bool(rates.alpha == 1)
        if dial := self.dials.get("sj"):
            dial.slider.disabled = dial.box.disabled = is_unused
        return (
            "With α = 1, the first year is the only juvenile year, so Sj has no effect: move "
            f"“{self.dials['s1'].label}” instead."
            if is_unused
            else ""
        )

    def edits(self) -> dict[str, float]:
        """Return the new value of each rate that the user has changed."""
        values = {name: self.dials[name].number for name in self._original}
        return {name: value for name, value in values.items() if value != self._original[name]}

    def in_words(self) -> list[str]:
        """Return a sentence on each rate that the user has changed."""
        return [
            f"{_rate_in_words(name)} was changed from "
            f"{self._original[name]:.5g} to {value:.5g}.".replace("inf", "∞")
            for name, value in self.edits().items()
        ]

    def edited(self, population: Population) -> Population:
        """Return the population with the sliders' rates, dropping its former notes and inputs."""
        if not (edits := self.edits()):
            return population
        model = population.model
        if isinstance(model, VitalRates):
            model = model.replace(**edits)
        elif isinstance(model, MinimalData | TwoAges):
            model = model._replace(**edits)
            values = as_numbers(**model._asdict())
            faults = minimal_faults if isinstance(model, MinimalData) else two_age_faults
            refuse(faults(values), values | {"lambda": values["lambda1"]})
        topics = [Topic.WARNING] if "lambda1" in edits else [Topic.WARNING, Topic.NO_TREND]
        settled = [kind for name in edits for kind in _SETTLED_BY.get(name, ())]
        notes = tuple(
            note for note in population.notes if note.topic in topics and note.kind not in settled
        )
        return replace(population, model=model, notes=notes, measured={})

    def plan(self) -> list[Change]:
        """Return a change for each multiplier that is not 1."""
        return [
            change._replace(multiplier=self.dials[name].number)
            for name, change in self._changes.items()
            if self.dials[name].number != 1
        ]
