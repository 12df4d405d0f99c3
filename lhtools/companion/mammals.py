"""The two samples of mammals that notebooks share, or a user's file in their place."""

from pathlib import Path

import pandas as pd

from lhtools import datasets
from lhtools.analysis.summaries import life_table_summary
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
HEPPELLS_MAMMALS = "group == 'mammal' and reference.str.startswith('Heppell')"  # in Appendix 1
SYNONYMS = {  # model-labelled
    "Pathera leo": "Panthera leo",
    "Equus burchelli": "Equus burchellii",
    "Kobus defassa": "Kobus ellipsiprymnus",
}


def binomials(names: pd.Series) -> pd.Series:
    """Genus and species, spelt so that the samples can be matched."""
    return names.str.split().str[:2].str.join(" ").str.capitalize().replace(SYNONYMS)


def heppell_groups(orders: pd.Series) -> pd.Series:
    group_of = {order: group for group, members in HEPPELL_GROUPS.items() for order in members}
    return orders.map(group_of).fillna("other")


def read_with_orders(data_file: str) -> tuple[Populations, pd.DataFrame]:
    """The populations in a file, and their names and orders."""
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


def file_label(data_file: str, count: int) -> str:
    return f"Data: {count} populations from {Path(data_file).name}"


def rates_of(populations: Populations, data_file: str) -> VitalRates:
    if populations.rates is None:
        raise InputError(f"{data_file}: give the columns name, order, alpha, omega, Sj, Sa, F")
    return populations.rates


def as_constant_f(rates: VitalRates) -> ConstantF:
    """One juvenile survival, and the F that keeps λ₁."""
    even = rates.with_even_juvenile_survival()
    return ConstantF.with_growth(
        rates.solve().lambda1, alpha=even.alpha, omega=even.omega, sj=even.sj, sa=even.sa
    )


def as_life_tables(populations: Populations) -> list[LifeTable]:
    if (rates := populations.rates) is not None:
        return [rates[row].life_table() for row in range(len(populations.labels))]
    return [one.model for one in populations.listed.values() if isinstance(one.model, LifeTable)]


def rebuilt_mammals(data_file: str | None = None) -> tuple[pd.DataFrame, str]:
    """A table of name, order, alpha, omega, Sj, Sa and F, and the label for its figures."""
    if not data_file:
        table = datasets.oli_dobson()
        label = f"Data: {len(table)} rebuilt life tables; the original used 142"
        return table[["name", "study", "order", "alpha", "omega", "Sj", "Sa", "F"]], label
    populations, labels = read_with_orders(data_file)
    model = as_constant_f(rates_of(populations, data_file))
    rates = {"alpha": model.alpha, "omega": model.omega, "Sj": model.sj, "Sa": model.sa}
    return labels.assign(**rates, F=model.f), file_label(data_file, len(labels))


def yearly_mammals(data_file: str | None = None) -> tuple[pd.DataFrame, str]:
    """A summary of each life table, and the label for figures.

    `group` is Heppell's group of mammals, and `shared` marks the species that she had too.
    """
    if data_file:
        populations, labels = read_with_orders(data_file)
        table = labels.join(pd.DataFrame(map(life_table_summary, as_life_tables(populations))))
        table["shared"] = False  # a file's species are not known
        label = file_label(data_file, len(table))
    else:
        table = datasets.mammal_life_tables()
        hers = datasets.appendix1().query(HEPPELLS_MAMMALS)["scientific_name"]
        table["shared"] = binomials(table["species"]).isin(binomials(hers))
        label = f"Data: {len(table)} life tables, which overlap the 50 of the original"
    return table.assign(group=heppell_groups(table["order"])), label
