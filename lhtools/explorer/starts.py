"""The populations that the explorer can start from."""

from typing import Any, NamedTuple

import numpy as np

from lhtools import datasets
from lhtools.errors import InputError
from lhtools.io.options import ReadOptions
from lhtools.io.reader import read_bytes
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData
from lhtools.models.vital_rates import VitalRates

MOST_UPLOADED = 1000


class HoldsMatrices(InputError):
    """The file is sound, but belongs in the other view."""


class Start(NamedTuple):
    label: str  # in the list
    name: str
    group: str
    rates: VitalRates
    keywords: str = ""


def bundled_starts() -> list[Start]:
    starts = [
        Start(f"{row['name']} (Table 1)", row["name"], "", VitalRates.from_table(row))
        for row in datasets.table1().to_dict("records")
    ]
    for row in datasets.appendix1().to_dict("records"):
        label = f"{row['name']} (row {row['row']})"
        keywords = " ".join(row[c] for c in ("scientific_name", "group", "habitat", "order"))
        starts.append(Start(label, row["name"], row["group"], VitalRates.from_table(row), keywords))
    return starts


def constant_rates(table: LifeTable) -> VitalRates:
    """The constant rates with the table's α, ω, survivorship to both, and λ₁."""
    ages, solved = table.schedule.age, table.solve()
    alpha, omega = ages[0], ages[-1]
    if not alpha:
        raise InputError("the sliders cannot show births at age 0: use lhtools analyze")
    first, last = np.interp([alpha, omega], table.age, table.lx)
    s1 = sj = first ** (1 / alpha)
    if alpha > 1 and 1 in table.age:
        s1 = table.lx[table.age == 1][0]
        sj = (first / s1) ** (1 / (alpha - 1))
    sa = (last / first) ** (1 / (omega - alpha)) if omega > alpha else 0.0
    if table.schedule.open_survival:
        omega, sa = np.inf, np.exp(table.schedule.log_sa)
    return VitalRates(alpha=alpha, omega=omega, s1=s1, sj=sj, sa=sa, m=1).with_growth(
        solved.lambda1
    )


def read_upload(data: bytes, file_name: str) -> tuple[list[tuple[str, str, Any]], str]:
    """Each population's label for a list, name and model; and how the file was read."""
    read = read_bytes(data, file_name, ReadOptions())
    names = read.populations.labels["name"].tolist()
    if len(names) > MOST_UPLOADED:
        raise InputError(f"{file_name}: the list takes {MOST_UPLOADED:,} populations; upload fewer")
    found = [
        (f"{names[row]} ({file_name}, {row + 1})", names[row], model)
        for row, model in read.populations.each()
        if not isinstance(model, MinimalData)
    ]
    if not found:
        raise InputError(f"{file_name} lacks fertility: type its numbers into the Minimal data tab")
    left = len(names) - len(found)
    return found, read.account(file_name) + f"\n{left} with too few rates were left out." * bool(
        left
    )


def uploaded_starts(data: bytes, file_name: str) -> tuple[list[Start], str]:
    """The populations in a file, as constant rates, and how it was read."""
    found, account = read_upload(data, file_name)
    if any(isinstance(model, ProjectionMatrix) for _, _, model in found):
        raise HoldsMatrices(
            f"{file_name} holds matrices, whose entries mix the rates that the sliders move: "
            "upload it in the explorer's tab for stages, or use lhtools analyze"
        )
    if any(isinstance(model, LifeTable) for _, _, model in found):
        account += "\nThe sliders show constant rates with the same α, ω and λ₁; Ā may differ."
    return [
        Start(label, name, "", constant_rates(model) if isinstance(model, LifeTable) else model)
        for label, name, model in found
    ], account
