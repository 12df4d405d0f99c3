"""How sure the results are, when the vital rates are estimates."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from numbers import Integral
from typing import Any

import numpy as np

from lhtools.errors import InputError
from lhtools.models.changes import Change, changed, whole_rate_factors
from lhtools.models.checks import Array, Numbers
from lhtools.models.demography import Demography
from lhtools.models.pattern import RATE_SYMBOLS
from lhtools.models.populations import Populations
from lhtools.models.vital_rates import VitalRates, solve_rates

MOST_DRAWS = 1_000_000
DRAWS_AT_ONCE = 100_000
TINY = 1e-300  # a draw of exactly 0 would leave no population to solve


def check_count(name: str, value: Any, least: int, most: float = np.inf) -> None:
    if not (isinstance(value, Integral) and least <= int(value) <= most):
        limit = f"from {least} to {most:,}" if most < np.inf else f"of {least} or more"
        raise InputError(f"{name} = {value!r}: give a whole number {limit}")


def draw_survival(rng: np.random.Generator, mean: Numbers, sd: Numbers, shape: Any) -> Array:
    """From the beta distribution with this mean and standard deviation."""
    varies = sd > 1e-100
    if not np.any(varies):
        return np.broadcast_to(mean, shape)
    centre = np.where(varies, mean, 0.5)
    size = centre * (1 - centre) / np.where(varies, sd, 0.1) ** 2 - 1
    drawn = np.maximum(rng.beta(centre * size, (1 - centre) * size, shape), TINY)
    return np.where(varies, drawn, mean)


def draw_fertility(rng: np.random.Generator, mean: Numbers, sd: Numbers, shape: Any) -> Array:
    """From the lognormal distribution with this mean and standard deviation."""
    variance = 2 * np.log(np.hypot(1, sd / mean))
    return np.maximum(mean * rng.lognormal(-variance / 2, np.sqrt(variance), shape), TINY)


def solve_draws(
    rates: VitalRates,
    spreads: Mapping[str, Numbers],
    draws: int,
    rng: np.random.Generator,
    s1_follows: Numbers = False,
    changes: Sequence[Change] = (),
) -> Demography:
    """The solution for each of `draws` (the first axis) independent draws of the rates.

    A plan acts on each draw, and lifts no survival above 1.
    """
    shape = (draws, *np.shape(rates.alpha))
    drawn = {
        name: draw_survival(rng, getattr(rates, name), spreads.get(name, 0.0), shape)
        for name in ("s1", "sj", "sa")
    }
    drawn["s1"] = np.where(s1_follows & (spreads.get("s1", 0) == 0), drawn["sj"], drawn["s1"])
    drawn["m"] = draw_fertility(rng, rates.m, spreads.get("m", 0.0), shape)
    drawn |= {name: np.broadcast_to(getattr(rates, name), shape) for name in ("alpha", "omega")}
    if all(change.everywhere for change in changes):
        for name, factor in whole_rate_factors(changes).items():
            drawn[name] = np.minimum(drawn[name] * factor, np.inf if name == "m" else 1)
        return solve_rates(**drawn)
    every = VitalRates(**drawn)
    each = [changed(every[at], changes, cap=True).solve() for at in np.ndindex(shape)]
    names = [field.name for field in fields(Demography)]
    return Demography(**{n: np.reshape([getattr(one, n) for one in each], shape) for n in names})


def _summarize(solved: Demography) -> dict[str, Array]:
    samples = {"lambda1": solved.lambda1} | solved.elasticities.columns("E")
    samples |= solved.pattern.columns()
    columns = {}
    for name, sample in samples.items():
        columns[f"{name}_lo"], columns[f"{name}_hi"] = np.quantile(sample, [0.025, 0.975], axis=0)
    shares = solved.pattern.largest().mean(axis=1)
    return columns | {f"P_{rate}_largest": p for rate, p in zip(RATE_SYMBOLS, shares, strict=True)}


def intervals(
    populations: Populations,
    draws: int,
    seed: int,
    changes: Sequence[Change] = (),
    rows: Any = None,
) -> dict[str, Array]:
    """The central 95 % of λ₁ and the pattern, and how often each rate leads. A tie is shared.

    `rows` chooses among the populations that have constant rates.
    """
    check_count("draws", draws, 2, MOST_DRAWS)
    check_count("seed", seed, 0)
    rates = populations.rates
    if rates is None or not populations.spreads:
        raise InputError(
            "--draws needs valid constant rates with standard deviations: "
            "add a column S1_sd, Sj_sd, Sa_sd or m_sd"
        )
    rng, step = np.random.default_rng(seed), max(DRAWS_AT_ONCE // draws, 1)
    follows = np.broadcast_to(populations.s1_follows, rates.alpha.shape)
    changes, blocks = [change.per_step(populations.step) for change in changes], []
    chosen = np.arange(len(follows))[slice(None) if rows is None else rows]
    for start in range(0, len(chosen), step):
        some = chosen[start : start + step]
        spreads = {name: sd[some] for name, sd in populations.spreads.items()}
        solved = solve_draws(rates[some], spreads, draws, rng, follows[some], changes)
        blocks.append(_summarize(solved.in_years(populations.step)))
    return {name: np.concatenate([block[name] for block in blocks]) for name in (blocks or [{}])[0]}
