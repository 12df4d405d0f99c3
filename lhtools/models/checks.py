"""The valid ranges of the vital rates, checked on whole arrays at once."""

from collections.abc import Iterator, Mapping
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lhtools.errors import SCREENFUL, InputError, listing

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Numbers: TypeAlias = Any  # a float, or an array of floats with one entry per population

OLDEST_ALPHA = 1e6  # past this, α·r has too few digits left for the solver
MOST_CLASSES = 2000
SHARES = ("s1", "sj", "sa", "sex_ratio", "to_maturity", "survival")  # these lie between 0 and 1
SURVIVAL_RULE = "a survival lies between 0 and 1 (write 80 % as 0.8)"
MORTALITY_RULE = "an instantaneous mortality is 0 or more"


class Fault(NamedTuple):
    """The rows in which one field breaks one rule.

    Attributes
    ----------
    field : str
        The name of the field, such as "sa".
    rows : array of bool
        True for each population that breaks the rule. It may be False everywhere.
    rule : str
        The rule, worded for an error message.
    """

    field: str
    rows: Mask
    rule: str


def as_numbers(**fields: Numbers) -> dict[str, Array]:
    """Convert inputs to read-only arrays of floats that all have the same shape."""
    arrays = {}
    for name, value in fields.items():
        try:
            if value is None or np.iscomplexobj(value):
                raise TypeError
            arrays[name] = np.array(value, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"{name} = {value!r:.60}: give a number or numbers") from None
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in arrays.items() if a.ndim)
        raise InputError(f"lengths differ: {shapes}. Give one value per row") from None
    return {name: np.broadcast_to(array, shape) for name, array in arrays.items()}


def rate_faults(rates: Mapping[str, Array]) -> Iterator[Fault]:
    """Check constant vital rates against their valid ranges."""
    alpha, omega, sj = rates["alpha"], rates["omega"], rates["sj"]
    s1 = rates.get("s1", sj)
    yield Fault(
        "alpha",
        ~((alpha > 0) & (alpha <= OLDEST_ALPHA)),
        f"the age at first reproduction is above 0 and at most {OLDEST_ALPHA:,.0f}",
    )
    yield Fault(
        "omega",
        np.isnan(omega) | (omega < alpha),
        "the age at last reproduction is alpha or more (inf for no limit)",
    )
    for name in ("s1", "sj", "sa"):
        if name in rates:
            yield Fault(name, ~((rates[name] >= 0) & (rates[name] <= 1)), SURVIVAL_RULE)
    no_breeders = "no female would live to breed; give a survival above 0"
    yield Fault("sj", (sj == 0) & ((alpha != 1) | (s1 == 0)), no_breeders)
    yield Fault("s1", (s1 == 0) & (sj != 0), no_breeders)
    if np.any(alpha < 1):
        with np.errstate(all="ignore"):
            survivorship_above_one = (
                (alpha > 0) & (sj > 0) & (s1 <= 1) & (s1 * sj ** (alpha - 1) > 1 + 1e-12)
            )
        yield Fault(
            "s1",
            survivorship_above_one,
            "with alpha below 1, S1·Sj^(alpha − 1) exceeds 1; lower S1",
        )
    name = "m" if "m" in rates else "f"
    fertile = (rates[name] > 0) & (rates[name] < np.inf)
    yield Fault(name, ~fertile, "fertility is a finite number above 0")
    if np.any(no_last_age := omega > 1e100):
        with np.errstate(all="ignore"):  # Ā is then about Sa^α/(m·l_α)
            log_births = np.log(rates[name] * s1) + (alpha - 1) * np.log(sj)
            too_old = no_last_age & (alpha * np.log(rates["sa"]) - log_births > 230)
        rule = "so few young live to breed that Ā would pass 1e100; give a finite omega"
        yield Fault("omega", too_old & fertile & (sj > 0) & (s1 > 0), rule)


def spread_faults(name: str, mean: Array, sd: Array, is_share: bool) -> Iterator[Fault]:
    """Check the standard deviation of one vital rate.

    `is_share` is True for a proportion, which is drawn from a beta distribution.
    """
    yield Fault(name, ~((sd >= 0) & (sd < 1e100)), "a standard deviation is 0 or more")
    with np.errstate(all="ignore"):
        if is_share:
            too_wide = (sd > 0) & (sd * sd >= mean * (1 - mean) * (1 - 1e-12)) & (mean <= 1)
            rule = "no beta distribution is that wide; for a mean S it must be below √(S·(1 − S))"
            yield Fault(name, too_wide & (mean >= 0), rule)
        else:
            cannot_vary = (sd > 0) & ((mean == 0) | np.isinf(mean))
            yield Fault(
                name, cannot_vary, "a rate that is 0 or infinite cannot vary; leave this blank"
            )


def refuse(faults: Iterator[Fault], values: Mapping[str, Array]) -> None:
    """Raise one error that names the field, value and row of each fault, if there is any."""
    lines: list[str] = []
    total = 0
    for field, rows, rule in faults:
        if not rows.any():
            continue
        total += int(rows.sum())
        for row in np.flatnonzero(rows)[:SCREENFUL]:
            where = f"row {row} (counting from 0): " if rows.ndim else ""
            lines.append(f"{where}{field} = {values[field].flat[row]:.15g}: {rule}")
    if total:
        raise InputError(listing(lines, total))


def check_count(name: str, value: object, least: int, most: float = np.inf) -> None:
    """Check that an option is a whole number within a range."""
    if not (isinstance(value, Integral) and least <= int(value) <= most):
        limit = f"from {least} to {most:,}" if most < np.inf else f"of {least} or more"
        raise InputError(f"{name} = {value!r}: give a whole number {limit}")


def check_growth_is_possible(lambda1: Numbers, omega: Numbers, sa: Numbers) -> None:
    """Check that some fertility gives a population this growth rate."""
    if np.any(np.asarray(lambda1) <= np.where(np.isinf(omega), sa, 0)):
        raise InputError("no fertility gives this λ₁: it must be above 0, and above Sa if ω = ∞")


def check_census(census: str) -> None:
    """Check that a census is either "pre" or "post"."""
    if census not in ("pre", "post"):
        raise InputError(f"census = {census!r}: choose 'pre' or 'post' (breeding)")


def check_classes(count: float, fix: str = "Merge classes") -> None:
    """Check that a matrix would have at most `MOST_CLASSES` classes."""
    if count > MOST_CLASSES:
        raise InputError(f"{count:,.0f} classes: a matrix has at most {MOST_CLASSES:,}. {fix}")
