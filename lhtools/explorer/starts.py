"""The populations that the explorer can start from."""

from typing import NamedTuple

import numpy as np

from lhtools import datasets
from lhtools.errors import InputError
from lhtools.io.options import ReadOptions
from lhtools.io.reader import read_bytes
from lhtools.models.life_table import LifeTable
from lhtools.models.vital_rates import VitalRates

MOST_UPLOADED = 1000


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


def uploaded_starts(data: bytes, file_name: str) -> tuple[list[Start], str]:
    """The populations in a file, and how it was read."""
    read = read_bytes(data, file_name, ReadOptions())
    populations, account = read.populations, read.account(file_name)
    if len(populations.labels) > MOST_UPLOADED:
        raise InputError(f"{file_name}: the list takes {MOST_UPLOADED:,} populations; upload fewer")
    if populations.rates is not None:
        rates = [populations.rates[row] for row in range(len(populations.labels))]
    else:
        tables = [m for m in populations.models.values() if isinstance(m, LifeTable)]
        if not tables:
            raise InputError(
                f"{file_name} holds matrices, whose entries mix the rates that the sliders move: "
                "upload constant rates or a life table, or use lhtools analyze"
            )
        rates = [constant_rates(table) for table in tables]
        account += "\nThe sliders show constant rates with the same α, ω and λ₁; Ā may differ."
    names = populations.labels["name"]
    starts = [
        Start(f"{name} ({file_name}, {number})", name, "", one)
        for number, (name, one) in enumerate(zip(names, rates, strict=True), 1)
    ]
    return starts, account
