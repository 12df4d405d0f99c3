"""Which vital rates are possible, checked on whole arrays."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lhtools.errors import SCREENFUL, InputError, listing

Array: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = Any  # a float, or an array of floats with one entry per population

OLDEST_ALPHA = 1e6  # past this, α·r has too few digits left for the solver
MOST_CLASSES = 2000
SURVIVAL_RULE = "a survival lies between 0 and 1 (write 80 % as 0.8)"


class Fault(NamedTuple):
    """The rows in which one field breaks one rule."""

    field: str
    rows: NDArray[np.bool_]
    rule: str


def as_numbers(**fields: Any) -> dict[str, Array]:
    """Read-only float copies of the fields, all of one shape."""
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
    """The rules for alpha, omega, sj, sa, s1, and m or f. NaN breaks the rule of its field."""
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
    nobody = "no female would live to breed; give a survival above 0"
    yield Fault("sj", (sj == 0) & ((alpha != 1) | (s1 == 0)), nobody)
    yield Fault("s1", (s1 == 0) & (sj != 0), nobody)
    if np.any(alpha < 1):
        with np.errstate(all="ignore"):
            too_many = (alpha > 0) & (sj > 0) & (s1 <= 1) & (s1 * sj ** (alpha - 1) > 1 + 1e-12)
        yield Fault("s1", too_many, "with alpha below 1, S1·Sj^(alpha − 1) exceeds 1; lower S1")
    name = "m" if "m" in rates else "f"
    fertile = (rates[name] > 0) & (rates[name] < np.inf)
    yield Fault(name, ~fertile, "fertility is a finite number above 0")
    if np.any(endless := omega > 1e100):
        with np.errstate(all="ignore"):  # Ā is then about Sa^α/(m·l_α)
            log_births = np.log(rates[name] * s1) + (alpha - 1) * np.log(sj)
            vast = endless & (alpha * np.log(rates["sa"]) - log_births > 230)
        rule = "so few young live to breed that Ā would pass 1e100; give a finite omega"
        yield Fault("omega", vast & fertile & (sj > 0) & (s1 > 0), rule)


def spread_faults(rates: Mapping[str, Array], spreads: Mapping[str, Array]) -> Iterator[Fault]:
    """The rules for the standard deviation of each rate."""
    for name, sd in spreads.items():
        yield Fault(f"{name}_sd", ~((sd >= 0) & (sd < 1e100)), "a standard deviation is 0 or more")
        if name != "m":
            mean = rates[name]
            with np.errstate(all="ignore"):
                too_wide = (sd > 0) & (sd * sd >= mean * (1 - mean) * (1 - 1e-12))
            yield Fault(
                f"{name}_sd",
                too_wide & (mean >= 0) & (mean <= 1),
                "no beta distribution is that wide; for a mean S it must be below √(S·(1 − S))",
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


def check_census(census: str) -> None:
    if census not in ("pre", "post"):
        raise InputError(f"census = {census!r}: choose 'pre' or 'post' (breeding)")


def check_classes(count: float, fix: str = "Merge classes") -> None:
    if count > MOST_CLASSES:
        raise InputError(f"{count:,.0f} classes: a matrix has at most {MOST_CLASSES:,}. {fix}")
