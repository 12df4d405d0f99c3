"""Results in plain words."""

import numpy as np
import pandas as pd

from lhtools.analysis.results import PATTERN_COLUMNS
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
