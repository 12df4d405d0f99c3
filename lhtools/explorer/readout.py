"""The numbers beside the triangle, as HTML."""

import html
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from lhtools.analysis.targets import target_factors
from lhtools.explorer.downloads import link
from lhtools.io.output import to_csv
from lhtools.models.demography import Demography
from lhtools.models.pattern import RATE_NAMES
from lhtools.models.rate_set import COLUMNS
from lhtools.models.vital_rates import VitalRates


def table(rows: Iterable[Sequence[str]]) -> str:
    """The first row is the header, and the first column the labels."""
    lines = []
    for number, (label, *values) in enumerate(rows):
        tag = "td" if number else "th"
        cells = "".join(
            f'<{tag} style="text-align:right;padding-left:10px">{value}</{tag}>' for value in values
        )
        lines.append(f'<tr><{tag} style="text-align:left">{label}</{tag}>{cells}</tr>')
    return f'<table style="width:100%;line-height:1.6">{"".join(lines)}</table>'


def sentence(text: str) -> str:
    return f'<p style="line-height:1.4;margin:8px 0"><b>{html.escape(text)}</b></p>'


def remark(text: str) -> str:
    lines = html.escape(text).replace("\n", "<br>")
    return f'<p style="line-height:1.3;margin:4px 0;color:#555">{lines}</p>'


def before_and_after(before: Demography, after: Demography) -> str:
    labels = ("λ₁", "R₀", "Ā", "μ₁", *(f"share: {name}" for name in RATE_NAMES))
    columns = [
        [
            f"{s.lambda1:.4f}",
            *(f"{x:#.4g}" for x in (s.R0, s.Abar, s.mu1)),
            *map("{:.3f}".format, s.pattern),
        ]
        for s in (before, after)
    ]
    return table([("", "start", "now"), *zip(labels, *columns, strict=True)])


def needed_changes(rates: VitalRates, target: float) -> str:
    factors, reasons = target_factors(rates, target)
    rows = [(f"For λ₁ = {target:g}, change one of", "by", "to")]
    values = (rates.m, rates.sj, rates.sa)
    for name, value, k in zip(RATE_NAMES, values, factors.values(), strict=True):
        rows.append(
            (name, "cannot", "") if np.isnan(k) else (name, f"{k - 1:+.1%}", f"{k * value:.4g}")
        )
    why = [reason.partition(": ")[2] for reason, applies in reasons.items() if applies]
    text = f"Cannot: {'; '.join(why)}." if why else "The juvenile change applies to S₁ too."
    return table(rows) + remark(text)


def scenario_csv(name: str, rates: VitalRates) -> str:
    columns = ("alpha", "omega", "s1", "sj", "sa", "m")
    return to_csv(pd.DataFrame([{"name": name} | {COLUMNS[c]: getattr(rates, c) for c in columns}]))


def download_link(csv: str) -> str:
    return link(csv, "csv", "scenario.csv", "Download this scenario")
