"""A population as a row of age classes or stages. Every analysis works on this one view.

Classes run along the last axis of each array. Any earlier axes hold many populations at once, such
as random draws or the rows of a table.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import ClassVar, NamedTuple, Self

import numpy as np

from lhtools.applied.population.plans import (
    ROUNDING,
    AgeRange,
    Change,
    Plan,
    limits_a_rise,
    multiplied_survival,
)
from lhtools.errors import InputError
from lhtools.models.checks import Array, Mask, Numbers
from lhtools.models.demography import Demography

# A word before a number says what the number counts, as in "age 3", "class 3" or "stage 3".
_COUNTED_AS = re.compile(r"(?:(age|class|stage)(?:e?s)? +(?=\d))?(.*)", re.IGNORECASE | re.DOTALL)


def split_noun(text: str) -> tuple[str, str]:
    """Split "ages 1-6" into "age" and "1-6". Text without such a word gives "" and itself."""
    noun, rest = _COUNTED_AS.findall(text)[0]
    return noun.lower(), rest


def describe_ages(ages: str, of_matrix: bool) -> str:
    """Turn what the user wrote into a phrase such as "ages 1-6", "class 3" or "subadults"."""
    span = None if split_noun(ages)[0] else AgeRange.parse(ages)
    if span is None:
        return ages
    noun, nouns = ("class", "classes") if of_matrix else ("age", "ages")
    if span.end == float("inf"):
        return f"{nouns} {span.first:g} and over"
    return f"{nouns if span.end > span.first + 1 else noun} {ages}"


class ProjectionStep(NamedTuple):
    """What a projection does in each time step."""

    survival: Array
    fertility: Array
    moves: Array  # column j divides the survivors of class j among the classes
    newborn: Array  # column j divides the offspring of class j among the classes
    after_breeding: bool  # if so, a birth needs the mother's survival; if not, the newborn's


@dataclass(frozen=True, kw_only=True, eq=False)
class Classes(ABC):
    """The survival and fertility of each class, and what the user's names for them mean."""

    start: Array  # the age or position at which each class begins, in time steps
    end: Array
    survival: Array  # over one time step
    fertility: Array
    stages: Mapping[str, AgeRange] = field(default_factory=dict)
    first_adult: float | None = None  # where adulthood begins, if the user said so
    step: float = 1  # the length of a time step, in years

    NOUN: ClassVar[str]
    NOUNS: ClassVar[str]
    FIRST_COUNTED: ClassVar[int]  # the start of the youngest class that a census counts

    @abstractmethod
    def solve(self) -> Demography:
        """Return growth, generation times and elasticities, per time step."""

    @abstractmethod
    def growth_rate(self) -> Numbers:
        """Return ln λ₁ per time step."""

    @abstractmethod
    def log_characteristic(self, r: float) -> Numbers:
        """Return ln f(r), which rises with every rate, and is 0 where ln λ₁ = r (eq. A2.2)."""

    @abstractmethod
    def elasticities(self) -> tuple[Array, Array]:
        """Return the elasticity of each class's survival, and of its fertility."""

    @abstractmethod
    def stable(self) -> Array:
        """Return the stable distribution, on any scale."""

    @abstractmethod
    def projection_step(self) -> ProjectionStep:
        """Return one step of a projection, or refuse classes that cannot be projected."""

    @property
    @abstractmethod
    def adult_from(self) -> Numbers:
        """Where adult survival begins. For many populations, it has an axis for the classes."""

    @abstractmethod
    def _in_steps(self, span: AgeRange) -> AgeRange:
        """Convert the user's numbers to time steps, or refuse ages that no animal reaches."""

    @property
    def hidden(self) -> Mask:
        """The classes whose survival is known only as part of a fertility entry. It is set to 1."""
        return np.zeros(self.survival.shape[-1], bool)

    @property
    def may_breed_later(self) -> Mask:
        """The classes whose survivors can still reproduce."""
        return self.survival > 0

    @property
    def limiting(self) -> Mask:
        """The classes whose survival limits a multiplier, in targets, plans and draws alike."""
        return limits_a_rise(self.survival) & self.may_breed_later & ~self.hidden

    def juveniles_and_adults(self, rate: str) -> dict[str, AgeRange]:
        """Return the ages that the words "juveniles" and "adults" stand for, for this rate."""
        return {"juveniles": AgeRange(0, self.adult_from), "adults": AgeRange(self.adult_from)}

    def numbered_stages(self, numbers: str) -> AgeRange | None:
        """Return the ages that "3" or "2-4" would cover if those numbers are names of stages."""
        by_number = {
            int(name.rstrip("+")): span
            for name, span in self.stages.items()
            if re.fullmatch(r"\d+\+?", name)
        }
        named = AgeRange.parse(numbers)
        if not (named and named.first in by_number and named.oldest_named in by_number):
            return None
        end = np.inf if named.end == np.inf else by_number[int(named.oldest_named)].end
        return AgeRange(by_number[int(named.first)].first, end)

    def span(self, text: str, rate: str = "survival") -> AgeRange:
        """Return the time steps that the user means by a stage's name or by some numbers."""
        names = {"": AgeRange()} | self.juveniles_and_adults(rate)
        names |= {name.casefold(): span for name, span in self.stages.items()}
        if text.casefold() in names and not text.isdigit():
            return names[text.casefold()]
        noun, numbers = split_noun(text)
        if noun == "stage" and (span := self.numbered_stages(numbers)):
            return span
        if noun in ("", self.NOUN) and (span := AgeRange.parse(numbers)):
            return self._in_steps(span)
        stages = [f"stage {name}" if name.isdigit() else name for name in self.stages]
        choices = ", ".join(dict.fromkeys([*stages[:20], "juveniles", "adults"]))
        raise InputError(
            f"{text!r} names no {self.NOUNS}: write 3, 1-6 or 7-, or one of these: {choices}"
        )

    def covered(self, rate: str, span: AgeRange) -> Array:
        """Return the fraction of each class that lies in a span. A litter is in it or is not."""
        if rate == "fertility":
            inside = (self.start >= span.first - 1e-9) & (self.start < span.end - 1e-9)
            return inside.astype(float)
        overlap = np.minimum(self.end, span.end) - np.maximum(self.start, span.first)
        return np.maximum(overlap, 0) / np.maximum(self.end - self.start, ROUNDING)

    def covered_by(self, change: Change) -> Array:
        """Return the fraction of each class that a change acts on, or refuse if it acts on none."""
        covered = self.covered(change.rate, self.span(change.ages, change.rate))
        if not np.any(covered * getattr(self, change.rate)) and not change.at_every_age:
            verb = "breeds at" if change.rate == "fertility" else "survives beyond"
            raise InputError(f"no animal {verb} the {self.NOUNS} {change.ages}: name others")
        return covered

    def multiplied(self, rate: str, multiplier: Numbers, covered: Numbers = 1.0) -> Self:
        """Return these classes with one rate multiplied, in the `covered` fraction of each class.

        A multiplier on survival is for one time step, and raises no known survival above 1.
        """
        if rate == "fertility":
            return replace(self, fertility=self.fertility * multiplier**covered)
        capped, _ = multiplied_survival(self.survival, multiplier)
        changed = np.where(self.hidden, self.survival * multiplier, capped)
        return replace(self, survival=self.survival ** (1 - covered) * changed**covered)

    def largest_log_multiplier(self, covered: Array) -> Numbers:
        """Return ln of the largest multiplier per time step that the covered survivals allow."""
        limiting = (covered > 1e-9) & self.limiting
        return -np.log(np.where(limiting, self.survival, 1e-300).max(axis=-1))

    def _survival_multipliers(self, plan: Plan) -> Iterator[tuple[Numbers, Array]]:
        """Yield each multiplier per time step that a plan applies, with the classes it covers.

        Changes may overlap, so the ages are first divided wherever one of them begins or ends.
        """
        changes = [change for change in plan if change.rate == "survival"]
        spans = [self.span(change.ages) for change in changes]
        edges = np.sort(np.broadcast_arrays(0.0, *(edge for span in spans for edge in span)), 0)
        for first, end in pairwise(edges):
            multiplier: Numbers = 1.0
            for change, span in zip(changes, spans, strict=True):
                applies = (span.first <= first) & (end <= span.end)
                multiplier = multiplier * np.where(applies, change.multiplier**self.step, 1)
            yield multiplier, self.covered("survival", AgeRange(first, end))

    def under(self, plan: Plan) -> Self:
        """Return these classes under a plan.

        For one population, a plan that would raise a survival above 1 is refused. For many, such
        as random draws, that survival stops at 1.
        """
        if not plan:
            return self
        fertility, survival = self.fertility, self.survival
        for change in plan:
            covered = self.covered_by(change)
            if change.rate == "fertility":
                fertility = fertility * change.multiplier**covered
        for multiplier, covered in self._survival_multipliers(plan):
            if self.survival.ndim == 1:
                self._refuse_survival_above_one(multiplier, covered)
            changed = self.multiplied("survival", multiplier, covered).survival
            survival = survival * (changed / np.where(self.survival > 0, self.survival, 1))
        return replace(self, survival=survival, fertility=fertility)

    def _refuse_survival_above_one(self, multiplier: Numbers, covered: Array) -> None:
        _, too_large = multiplied_survival(self.survival, multiplier)
        too_large = too_large & self.limiting & (covered > 1e-9)
        if too_large.any():
            worst = int(np.argmax(self.survival * too_large))
            raise InputError(
                f"the plan raises survival at {self.NOUN} {self.start[worst]:g} from "
                f"{self.survival[worst]:.4g} to {self.survival[worst] * multiplier:.4g}, which is "
                "above 1: use a smaller multiplier, or other ages"
            )

    def breeds(self) -> bool:
        """Return whether any newborn lives to reproduce."""
        return bool(self.growth_rate() > -np.inf)

    def differences(self, other: Self) -> Mask:
        """Return which classes differ from the other's in survival, and which in fertility."""
        mine, theirs = [self.survival, self.fertility], [other.survival, other.fertility]
        return ~np.isclose(mine, theirs, rtol=1e-12, atol=0)

    def mixed(self, other: Self, survival: Mask, fertility: Mask) -> Self:
        """Return these classes with the other's rates wherever the masks are true."""
        return replace(
            self,
            survival=np.where(survival, other.survival, self.survival),
            fertility=np.where(fertility, other.fertility, self.fertility),
        )

    def half_maturity(self) -> float:
        """Return the first class whose fertility reaches half the mean fertility of mothers.

        Where maturity is gradual, this is a fair alternative to the first class that breeds.
        """
        first = np.argmax(self.fertility > 0)
        if self.fertility[first] >= self.fertility.max() / 2:  # true whatever the mean is
            return float(self.start[first])
        births = self.elasticities()[1]
        mean = births @ self.fertility / births.sum()
        return float(self.start[np.argmax(self.fertility >= mean / 2)])
