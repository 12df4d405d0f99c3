"""Printed against computed: the one place where a verdict is reached."""

import os
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lhtools.companion.outputs import (
    FINISHED_VARIABLE,
    as_html,
    figures_folder,
    save_table,
    show_html,
    steady,
)
from lhtools.errors import InputError
from lhtools.io.bundled import ROOT, notebook_paths
from lhtools.models.checks import Array, Numbers

COLUMNS = ["source", "location", "quantity", "printed", "computed", "verdict", "note"]
VERDICTS = REPRODUCED, WITHIN_ROUNDING, DIFFERS, NO_DATA = (
    "reproduced",
    "within rounding",
    "differs",
    "no data",
)
HALF = 0.5 + 1e-6  # of the last printed digit
ROUNDED_TWICE = 0.55  # 1.445 becomes 1.45, and then 1.5


def _parse(printed: str) -> tuple[float, float]:
    """The value and the size of its last digit; NaN for text that is no number."""
    try:
        number = Decimal(printed.replace("−", "-").strip("~≈%"))
        return float(number), 10.0 ** int(number.as_tuple().exponent)
    except (InvalidOperation, ValueError):
        return np.nan, 1e-4


def corners(**printed: Any) -> dict[str, Array]:
    """Each input at both ends of its rounding, in every combination, along a new first axis."""
    signs = np.array(list(product((-0.5, 0.5), repeat=len(printed))))
    moved = {}
    for sign, (name, texts) in zip(signs.T, printed.items(), strict=True):
        value, digit = np.vectorize(_parse)(np.asarray(texts))
        moved[name] = value + np.multiply.outer(sign, digit)
    return moved


def _written(computed: float, printed: str) -> str:
    """With two more digits than were printed."""
    unit = "%" * printed.endswith("%")
    places = max(0, 2 - round(np.log10(_parse(printed)[1])))
    value = steady(computed * (100 if unit else 1), 10)
    whole = value.is_integer() and "." not in printed
    return f"{value:.{0 if whole else places}f}{unit}"


def judge(printed: str, computed: float, among: Numbers = None) -> tuple[str, str]:
    """The verdict and its note. `among` holds the results that rounded inputs could give."""
    value, digit = _parse(printed)
    scale = 100 if printed.endswith("%") else 1
    gap = abs(computed * scale - value) / digit
    if gap <= HALF:
        return REPRODUCED, ""
    if gap <= ROUNDED_TWICE:
        return WITHIN_ROUNDING, "within 0.55 of the last digit, as after rounding twice"
    if among is not None:
        low, high = np.min(among), np.max(among)
        if low * scale - HALF * digit <= value <= high * scale + HALF * digit:
            ends = " to ".join(_written(end, printed) for end in (low, high))
            return WITHIN_ROUNDING, f"the printed inputs allow {ends}"
    return DIFFERS, ""


def abridged(rows: pd.DataFrame) -> pd.DataFrame:
    """For reading: long lists of counter-examples are cut to five. The CSV keeps them all."""
    long = r"(Counter-examples: (?:[^;]+; ){5})(.+)"
    cut = rows["note"].str.replace(
        long, lambda m: f"{m[1]}and {m[2].count(';') + 1} more.", regex=True
    )
    return rows.assign(note=cut)


class Comparison:
    """The numbers and claims of one source that a notebook checks."""

    def __init__(self, source: str, location: str = "") -> None:
        self.source, self.location = source, location
        self._rows: list[list[str]] = []

    def at(self, location: str) -> None:
        """Name the section, figure or table of the rows that follow."""
        self.location = location

    def _add(self, quantity: str, printed: str, computed: str, verdict: str, note: str) -> None:
        self._rows.append([self.source, self.location, quantity, printed, computed, verdict, note])

    def number(
        self, quantity: str, printed: str, computed: Any, among: Numbers = None, cause: str = ""
    ) -> None:
        """One printed number. `cause` becomes its note, should it differ."""
        value = float(np.asarray(computed).item())
        verdict, note = judge(printed, value, among)
        self._add(
            quantity,
            printed,
            _written(value, printed),
            verdict,
            cause if verdict == DIFFERS else note,
        )

    def numbers(
        self, quantity: str, printed: str, computed: Iterable[Any], parts: str = "", cause: str = ""
    ) -> None:
        """Several, parted by spaces. `parts` names them, parted by commas."""
        texts = printed.split()
        names = parts.split(", ") if parts else [str(n + 1) for n in range(len(texts))]
        for name, text, value in zip(names, texts, computed, strict=True):
            label = quantity if len(texts) == 1 else f"{quantity}: {name}"
            self.number(label, text, value, cause=cause)

    def claim(self, printed: str, holds: Any, names: Any = None, cause: str = "") -> None:
        """A general statement, in our words, and whether it holds in each case."""
        holds = np.ravel(holds).astype(bool)
        if not holds.size:
            raise ValueError(f"no case tests the claim {printed!r}")
        computed = f"holds in {holds.sum()} of {holds.size}" if holds.size > 1 else ""
        if holds.all():
            self._add("claim", printed, computed or "holds", REPRODUCED, "")
            return
        against = [] if names is None else list(dict.fromkeys(np.ravel(names)[~holds]))
        note = f"{cause} Counter-examples: {'; '.join(against)}." if against else cause
        self._add("claim", printed, computed or "fails", DIFFERS, note.strip())

    def no_data(self, quantity: str, printed: str, why: str, stand_in: Any = None) -> None:
        """Printed numbers that rest on data which no source prints."""
        if stand_in is not None:
            values = np.ravel(stand_in).astype(float)
            why += "; stand-in data give " + " ".join(f"{steady(v, 3):g}" for v in values)
        self._add(quantity, printed, "", NO_DATA, why)

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows, columns=COLUMNS)

    def save(self, name: str) -> None:
        """Write figures/comparisons/NAME.csv, and show the counts and what differs."""
        table = self.table
        save_table(table, f"comparisons/{name}")
        counts = table["verdict"].value_counts()
        tally = ", ".join(f"{counts[v]:,} {v}" for v in VERDICTS if v in counts)
        sources = " and ".join(table["source"].unique())
        markup = f"<p><b>{len(table):,} checked against {sources}:</b> {tally}.</p>"
        rest = table.drop(columns="source")
        differing = rest["verdict"] == DIFFERS
        if differing.any():
            markup += as_html(abridged(rest[differing]).drop(columns="verdict"))
        if len(rest) > 400:
            rest = rest[rest["verdict"] != REPRODUCED]
        if len(others := rest[rest["verdict"] != DIFFERS]):
            which = "other rows" if len(rest) == len(table) else "rows within rounding"
            markup += (
                f"<details><summary>The {len(others)} {which}</summary>{as_html(others)}</details>"
            )
        show_html(markup)


def gather_ledger() -> pd.DataFrame:
    """Every notebook's comparison: from the latest run here, or else as shipped."""
    latest = Path(os.environ.get(FINISHED_VARIABLE, figures_folder()))
    tables = []
    for notebook in notebook_paths():
        if "Comparison(" not in notebook.read_text(encoding="utf-8"):
            continue
        places = [f / "comparisons" / f"{notebook.stem}.csv" for f in (latest, ROOT / "figures")]
        if not (found := [place for place in places if place.exists()]):
            raise InputError(f"{notebook.stem} has saved no comparison yet: run it first")
        tables.append(pd.read_csv(found[0], dtype=str, keep_default_na=False))
    return pd.concat(tables, ignore_index=True)
