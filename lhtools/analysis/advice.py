"""Results in plain words."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lhtools.analysis.results import PATTERN_COLUMNS
from lhtools.analysis.targets import FACTOR_COLUMNS
from lhtools.models.pattern import RATE_NAMES, ElasticityPattern


def pattern_of(results: pd.DataFrame) -> ElasticityPattern:
    """The normalised pattern in a table of results."""
    return ElasticityPattern.from_table(results)


def advice(elasticities: ElasticityPattern) -> str:
    """One sentence on the rate that matters most to one population."""
    leaders = [
        name for name, share in zip(RATE_NAMES, elasticities.largest(), strict=True) if share
    ]
    who = " and ".join(leaders).capitalize()
    verb, rise = ("matters", "it") if len(leaders) == 1 else ("matter", "any one of them")
    return f"{who} {verb} most: a 1 % rise in {rise} raises λ₁ by about {max(elasticities):.2f} %."


def verdict(results: pd.DataFrame) -> str:
    """One sentence on the rate that matters most, over a table of results."""
    known = results.dropna(subset=PATTERN_COLUMNS)
    if known.empty and results["note"].str.contains("--census").any():
        return "The pattern needs one more fact about this matrix: the note names the option."
    if known.empty:
        return "No pattern can be given, so no rate can be said to matter most; the note says why."
    if len(results) == 1:
        return advice(ElasticityPattern(*known[["E_m", "E_Sj", "E_Sa"]].iloc[0]))
    shares = pattern_of(known).largest()
    alone = (shares == 1).sum(axis=1)
    counts = [(RATE_NAMES[i], alone[i]) for i in np.argsort(-alone, kind="stable") if alone[i]]
    parts = [
        f"{name} {'' if place else 'matters most '}in {count:,}"
        for place, (name, count) in enumerate(counts)
    ]
    young = int(((shares[0] == 0.5) & (shares[1] == 0.5)).sum())
    if young:
        parts.append(f"fertility and juvenile survival matter most, equally, in {young:,}")
    if others := len(known) - alone.sum() - young:
        parts.append(f"adult survival ties for first place in {others:,}")
    return f"Of the {len(known):,} with a pattern, {'; '.join(parts)}."


def time_unit(note: str) -> str:
    """Years, unless a population's note says otherwise."""
    named = re.search(r"time is in (\w+?)s\b|per (time step)", note)
    return named[1] or named[2] if named else "year"


def pace(growth: float, unit: str) -> str:
    """A growth factor in words, to follow "the population"."""
    change = 100 * abs(growth - 1)
    if change < 0.05:
        return f"is steady (λ₁ = {growth:.4f})"
    return f"{'grows' if growth > 1 else 'falls'} by {change:,.1f} % a {unit} (λ₁ = {growth:,.3f})"


def trend(row: Mapping[Any, Any]) -> str:
    """Whether one population grows or falls, how surely, and what a plan does to that."""
    if "λ₁ = 1 was assumed" in row["note"]:
        return "The trend is not known; the population was assumed to be steady."
    growth, unit = row["lambda1"], time_unit(row["note"])
    text = f"The population {pace(row.get('lambda1_before', growth), unit)}."
    if "lambda1_before" in row:
        text += f" Under the plan it {pace(growth, unit)}."
    if 0.001 < abs(np.log(growth)) < 0.4:
        span = f"{np.log(2) / abs(np.log(growth)):.0f} {unit}s"
        text += f" At that pace it {'doubles' if growth > 1 else 'halves'} in {span}."
    low, high = row.get("lambda1_lo", np.nan), row.get("lambda1_hi", np.nan)
    if low < high:
        doubt = ", so the data cannot tell growth from decline" * bool(low < 1 < high)
        text += f" The 95 % interval of λ₁ is {low:.3f} to {high:.3f}{doubt}."
    return text


def remedy(row: Mapping[Any, Any], target: float) -> str:
    """The changes that would each bring one population to the target, from its factors."""
    factors = {name: row[column] for name, column in zip(RATE_NAMES, FACTOR_COLUMNS, strict=True)}
    rise = row["lambda1"] < target
    aim = "To stop the decline" if target == 1 and rise else f"For λ₁ = {target:g}"
    sizes = sorted((abs(k - 1), name) for name, k in factors.items() if not np.isnan(k))
    ways = [
        f"{name} by {100 * size:,.1f} %" if size < 99 else f"{name} over a hundredfold"
        for size, name in sizes
    ]
    if not ways:
        return f"{aim}, no change in one rate alone was found to be enough."
    aim += ", on top of the plan" * ("lambda1_before" in row)
    return f"{aim}, {'raise' if rise else 'lower'} " + ", or ".join(ways) + "."


def largest_contribution(table: pd.DataFrame) -> str:
    """The result of `compare` in words."""
    (first, second), (before, after) = table.attrs["names"], table.attrs["lambda1"]
    text = f"λ₁ is {before:.4f} for {first or 'the first'} and {after:.4f} for "
    text += f"{second or 'the second'}, a difference of {after - before:+.4f}."
    shares = table.set_index("rate")["contribution"]
    if not shares.any():
        return text
    rate = shares.abs().idxmax()
    return f"{text} The largest contribution is that of {rate}, {shares[rate]:+.4f}."
