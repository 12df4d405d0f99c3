"""Mammals for the two sources whose own data are not printed: a user's file, or stand-ins."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lhtools import datasets
from lhtools.companion.comparison import Comparison
from lhtools.companion.outputs import show
from lhtools.errors import InputError
from lhtools.io.reader import read_file
from lhtools.models.constant_f import ConstantF
from lhtools.models.life_table import LifeTable
from lhtools.models.populations import Populations
from lhtools.models.vital_rates import VitalRates

HEPPELL_GROUPS = {
    "ungulates": ("Artiodactyla", "Perissodactyla", "Proboscidea"),
    "carnivores": ("Carnivora", "Chiroptera"),
    "rodents": ("Rodentia", "Lagomorpha"),
    "primates": ("Primates",),
    "marine": ("Cetacea", "Pinnipedia", "Sirenia"),
}
UNPRINTED = "the data are not printed"


@dataclass(frozen=True)
class Sample:
    table: pd.DataFrame  # a row for each population; its `data` column repeats the caption
    caption: str
    stand_in: bool

    def compare(
        self, check: Comparison, quantity: str, printed: str, computed: Any, parts: str = ""
    ) -> None:
        """Printed results of the original data. Stand-ins can neither confirm nor refute them."""
        if self.stand_in:
            texts, names = printed.split(), parts.split(", ")
            for text, name, value in zip(texts, names, np.ravel(computed), strict=True):
                check.no_data(f"{quantity}: {name}" if name else quantity, text, UNPRINTED, value)
        else:
            cause = "Computed from the file supplied."
            check.numbers(quantity, printed, np.ravel(computed), parts, cause)

    def conclusions(self, check: Comparison, *findings: tuple[str, Any, str]) -> None:
        """Show and record (conclusion, whether it holds here, the evidence)."""
        rows = []
        for text, holds, evidence in findings:
            rows.append((text, "holds" if holds else "does not hold", evidence))
            if self.stand_in:
                check.no_data("claim", text, f"on stand-in data it {rows[-1][1]}: {evidence}")
            else:
                check.claim(text, holds, cause=evidence)
        where = "on stand-in data" if self.stand_in else "on these data"
        show(pd.DataFrame(rows, columns=["the source's conclusion", where, "evidence"]))


def _from_file(data_file: str) -> tuple[Populations, pd.DataFrame]:
    read = read_file(data_file)
    populations, table = read.populations, read.tables[0] if len(read.tables) == 1 else None
    headers = [header.casefold() for header in table.headers] if table else []
    if table is None or "order" not in headers or not table.columns("name"):
        raise InputError(f"{data_file}: give one table, with the columns name and order")
    orders = pd.Series(table.text(headers.index("order"))).str.capitalize()
    if populations.rates is None:  # life tables in long form
        first = orders.groupby(table.text(table.columns("name")[0])).first()
        orders = populations.labels["name"].map(first)
    return populations, pd.DataFrame({"name": populations.labels["name"], "order": orders})


def _sample(labels: pd.DataFrame, data_file: str | None, stand_ins: str) -> Sample:
    caption = f"stand-in data: {stand_ins}"
    if data_file:
        caption = f"data: {len(labels)} populations from {Path(data_file).name}"
    return Sample(labels.reset_index(drop=True).assign(data=caption), caption, not data_file)


def oli_dobson_sample(data_file: str | None = None) -> tuple[Sample, ConstantF]:
    """From a file of name, order, alpha, omega, Sj, Sa, F; else Appendix 1's mammals."""
    if data_file:
        populations, labels = _from_file(data_file)
        if populations.rates is None:
            raise InputError(f"{data_file}: give the columns name, order, alpha, omega, Sj, Sa, F")
        rates = populations.rates
    else:
        mammals = datasets.appendix1().query("group == 'mammal'")
        rates, labels = VitalRates.from_table(mammals), mammals[["name", "order"]]
    even = rates.with_even_juvenile_survival()
    model = ConstantF.with_growth(
        rates.solve().lambda1, alpha=even.alpha, omega=even.omega, sj=even.sj, sa=even.sa
    )
    stand_ins = f"the {len(labels)} mammals of Mollet (2005), not Oli and Dobson's 142"
    return _sample(labels, data_file, stand_ins), model


def heppell_sample(data_file: str | None = None) -> tuple[Sample, list[LifeTable]]:
    """From a file of name, order, age, lx, mx (or constant rates); else Appendix 1's versions."""
    tables: list[Any]
    if data_file:
        populations, labels = _from_file(data_file)
        rates, tables = populations.rates, list(populations.models.values())
    else:
        mammals = datasets.appendix1().query("group == 'mammal'")
        mammals = mammals[mammals["reference"].str.startswith("Heppell")]
        rates, labels = VitalRates.from_table(mammals), mammals[["name", "order"]]
    if rates is not None:
        tables = [rates[row].life_table() for row in range(len(labels))]
    group_of = {order: group for group, orders in HEPPELL_GROUPS.items() for order in orders}
    solved = [table.solve() for table in tables]
    labels = labels.assign(
        group=labels["order"].map(group_of).fillna("other"),
        **{
            name: [getattr(s, name) for s in solved] for name in ("alpha", "lambda1", "Abar", "mu1")
        },
    )
    published = np.array([s.biased_pattern("pre") for s in solved])
    labels[["e_F", "e_J", "e_A"]] = published
    labels[["En_m", "En_Sj", "En_Sa"]] = np.array([s.pattern for s in solved])
    stand_ins = f"constant-rate versions of Heppell's {len(labels)} life tables, from Mollet (2005)"
    return _sample(labels, data_file, stand_ins), tables
