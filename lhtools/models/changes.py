"""Factors on parts of a schedule. Plans, targets and what-ifs are all made of these."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from lhtools.errors import InputError
from lhtools.models.checks import Array, check_classes
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.vital_rates import VitalRates

SLACK = 1e-12  # rounding may carry a survival of exactly 1 this far over
_CHANGE = re.compile(r"\s*(survival|fertility)\s*(?::([^=]+))?=(.+)", re.IGNORECASE)
_AGES = re.compile(r"(\d+(?:\.\d+)?) *(?:([-–+]) *(\d+(?:\.\d+)?)?)?")
Changeable = VitalRates | LifeTable | ProjectionMatrix


class Change(NamedTuple):
    """A factor on each year's survival or fertility, from age `first` to before age `end`."""

    rate: str
    factor: float
    first: float = 0
    end: float = np.inf
    ages: str = ""  # as the user wrote them; for a matrix they may be a class's label
    by_name: bool = False  # whether a class with that label is meant, if there is one

    @classmethod
    def at(cls, rate: str, factor: float, ages: Any) -> Change:
        """`ages` is as in 3, 1-6 or 7-."""
        ages = str(ages).strip()
        if not (found := _AGES.fullmatch(ages)):
            return cls(rate, factor, np.nan, np.nan, ages)
        first, last = float(found[1]), float(found[3] or ("inf" if found[2] else found[1]))
        if last < first:
            raise InputError(f"the ages {ages} run backwards: put the younger first")
        return cls(rate, factor, first, last + 1, ages, not ages.isdigit())

    @classmethod
    def parse(cls, text: Any) -> Change:
        found = _CHANGE.fullmatch(str(text))
        try:
            factor = float(found[3]) if found else np.nan
        except ValueError:
            factor = np.nan
        if not (found and 0 <= factor < np.inf):
            raise InputError(
                f"--change {text}: write survival or fertility, perhaps some ages, and a factor of "
                "0 or more, as in survival:1-6=0.9 or fertility=1.2"
            )
        rate = found[1].lower()
        return cls.at(rate, factor, found[2]) if found[2] else cls(rate, factor)

    @property
    def everywhere(self) -> bool:
        return self.first == 0 and self.end == np.inf

    def per_step(self, step: float) -> Change:
        """The same change, for a model whose ages count steps of this many years."""
        factor = self.factor**step if self.rate == "survival" else self.factor
        return self._replace(factor=factor, first=self.first / step, end=self.end / step)

    def __str__(self) -> str:
        return f"{self.rate}{':' * bool(self.ages)}{self.ages}={self.factor:.15g}"


def parse_plan(texts: Sequence[str] | str | None) -> list[Change]:
    return [Change.parse(text) for text in ([texts] if isinstance(texts, str) else texts or [])]


def whole_rate_factors(changes: Sequence[Change]) -> dict[str, float]:
    """The factor on each field of constant rates, for changes that name no ages."""
    survival, fertility = (
        float(np.prod([change.factor for change in changes if change.rate == rate]))
        for rate in ("survival", "fertility")
    )
    return {"s1": survival, "sj": survival, "sa": survival, "m": fertility}


def written_out(table: LifeTable, ages: float = 0) -> LifeTable:
    """From age 0, and with any open class written out until it starts at this age or later."""
    age, lx, mx = table.age, table.lx, table.mx
    if table.open_survival is not None and ages > age[-1]:
        step = table.schedule.step
        check_classes(count := np.ceil((ages - age[-1]) / step), "Name younger ages")
        more = np.arange(1, count + 1)
        age, mx = np.append(age, age[-1] + step * more), np.append(mx, mx[-1] + 0 * more)
        lx = np.append(lx, lx[-1] * table.open_survival**more)
    if age[0] > 0:
        age, lx, mx = np.append(0, age), np.append(1, lx), np.append(0, mx)
    return LifeTable(age=age, lx=lx, mx=mx, open_survival=table.open_survival)


def _exposure(table: LifeTable, change: Change) -> Array:
    """The years of each row that a change covers; for fertility, 1 or 0."""
    if np.isnan(change.first):
        raise InputError(f"{change.ages!r} names no ages: write them as 3, 1-6 or 7-")
    age, oldest = table.age, table.age[table.lx > 0][-1]
    named = change.first if change.end == np.inf else change.end - 1
    if table.open_survival is None and named > oldest + 1e-9:
        raise InputError(
            f"no animal is older than {oldest:g}, so age {named:g} is never reached: "
            "name younger ages, or leave the end open, as in 1-"
        )
    if change.rate == "fertility":
        years, used = 1.0 * ((age >= change.first) & (age < change.end)), table.mx * table.lx
    else:
        ends = np.append(age[1:], age[-1] + table.schedule.step)
        years = np.maximum(np.minimum(ends, change.end) - np.maximum(age, change.first), 0)
        used = table.survival
    if not (years * used).any():
        verb = "breeds at" if change.rate == "fertility" else "lives on from"
        raise InputError(f"no animal {verb} the ages {change.ages}: name others")
    return years


def _table_for(model: VitalRates | LifeTable, changes: Sequence[Change]) -> LifeTable:
    edges = [edge for change in changes for edge in change[2:4] if np.isfinite(edge)]
    if isinstance(model, LifeTable):
        return written_out(model, max(edges, default=0))
    try:
        table = model.life_table()
    except InputError:
        raise InputError(
            f"alpha = {model.alpha:g}, omega = {model.omega:g}: working age by age needs whole "
            "ages, and at most 2,000 of them. Round them, or give omega as inf"
        ) from None
    return _table_for(table, changes)


def _classes(matrix: ProjectionMatrix, change: Change, census: str | None) -> Array:
    """1 for each class that a change covers. Class 0 is the first year, hidden in fertility."""
    size, first, end = len(matrix.a), change.first, change.end
    if np.isnan(first) or (change.by_name and change.ages in matrix.labels):
        first = matrix.class_index(change.ages) + 1
        end = first + 1
    elif (first if end == np.inf else end - 1) > size:
        raise InputError(
            f"the matrix has {size} classes, so none reaches {change.ages}: name others"
        )
    covered = (np.arange(size + 1) >= first) & (np.arange(size + 1) < end)
    touches_births = matrix.fertility[:, covered[1:]].any()
    if change.rate == "fertility" and not touches_births:
        raise InputError(f"no class among {change.ages} breeds: name others")
    if change.rate == "survival" and not change.everywhere:
        if covered[0] and census != "pre":
            raise InputError(
                "a matrix's classes count from 1; 0 is the first year, which needs --census pre"
            )
        if touches_births and not census:
            raise InputError(
                f"a class among {change.ages} breeds, and whether its fertility follows its "
                "survival depends on the census: give --census post or --census pre"
            )
    return covered.astype(float)


def _survival_reached(before: Array, factors: Array, names: Sequence[str], cap: bool) -> Array:
    after = before * factors
    over = (factors > 1) & (after > 1 + SLACK)
    if over.any() and not cap:
        place = int(np.argmax(after * over))
        raise InputError(
            f"the plan lifts survival {names[place]} from {before[place]:.4g} to "
            f"{after[place]:.4g}, which is above 1: use a smaller factor, or other ages"
        )
    return np.where(factors > 1, np.minimum(after, np.maximum(before, 1)), after)


@contextmanager
def _blaming_the_plan() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"the plan leaves no population ({error}): use factors above 0") from None


def changed(
    model: Changeable, changes: Sequence[Change], census: str | None = None, *, cap: bool = False
) -> LifeTable | ProjectionMatrix:
    """One population after the changes. With `cap`, a survival stops at 1 and is no error."""
    base = model if isinstance(model, ProjectionMatrix) else _table_for(model, changes)
    size = len(base.a) + 1 if isinstance(base, ProjectionMatrix) else len(base.age)
    factors = {"survival": np.ones(size), "fertility": np.ones(size)}
    for change in changes:
        factors[change.rate] *= change.factor ** reach(base, change, census)
    survival, fertility = factors.values()
    if isinstance(base, LifeTable):
        px = _survival_reached(base.survival, survival, [f"at age {x:g}" for x in base.age], cap)
        lx = np.append(1, np.cumprod(px[:-1]))
        onward = None if base.open_survival is None else px[-1]
        with _blaming_the_plan():
            return LifeTable(age=base.age, lx=lx, mx=base.mx * fertility, open_survival=onward)
    names = [f"in {base.name_classes([j])}" for j in range(len(base.a))]
    _survival_reached(base.survival.sum(axis=0), survival[1:], names, cap)
    births = base.fertility * fertility[1:] * (survival[0] if census == "pre" else survival[1:])
    with _blaming_the_plan():
        return base.with_entries(base.survival * survival[1:], births)


def reach(model: LifeTable | ProjectionMatrix, change: Change, census: str | None) -> Array:
    """The power to which a change's factor applies in each row, or each class from 0."""
    if isinstance(model, LifeTable):
        return _exposure(model, change)
    return _classes(model, change, census)


def three_rates(
    model: LifeTable | ProjectionMatrix, census: str | None, first_adult: str | int | None = None
) -> list[Change]:
    """Fertility, juvenile survival and adult survival as changes, each with a factor of 1."""
    if isinstance(model, LifeTable):
        first, adult = 0, model.solve().alpha
    else:
        first = int(census != "pre")
        adult = model.juvenile_classes(census or "post", first_adult) + 1
    return [
        Change("fertility", 1),
        Change("survival", 1, first, adult, f"{first}-{adult - 1:g}"),
        Change("survival", 1, adult, np.inf, f"{adult:g}-"),
    ]
