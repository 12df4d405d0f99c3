"""A user's own file of mammals, as notebooks copied from release 0.1 read it."""

import pandas as pd

from lhtools.applied.io.reader import read_file
from lhtools.applied.population.populations import Populations
from lhtools.companion.mammals import as_constant_f as as_constant_f
from lhtools.errors import InputError
from lhtools.models.life_table import LifeTable
from lhtools.models.vital_rates import VitalRates


def read_with_orders(data_file: str) -> tuple[Populations, pd.DataFrame]:
    """Return the populations in a file, and a table of their names and taxonomic orders."""
    source = read_file(data_file)
    populations, table = source.populations, source.tables[0] if len(source.tables) == 1 else None
    headers = [header.casefold() for header in table.headers] if table else []
    if table is None or "order" not in headers or not table.columns("name"):
        raise InputError(f"{data_file}: give one table, with the columns name and order")
    orders = pd.Series(table.text(headers.index("order"))).str.capitalize()
    if populations.rates is None:  # life tables in long form
        order_of = orders.groupby(table.text(table.columns("name")[0])).first()
        orders = populations.labels["name"].map(order_of)
    return populations, pd.DataFrame({"name": populations.labels["name"], "order": orders})


def rates_of(populations: Populations, data_file: str) -> VitalRates:
    """Return the constant rates of the populations, and refuse a file of any other kind."""
    if populations.rates is None:
        raise InputError(f"{data_file}: give the columns name, order, alpha, omega, Sj, Sa, F")
    return populations.rates


def as_life_tables(populations: Populations) -> list[LifeTable]:
    """Return the life table of each population."""
    if (rates := populations.rates) is not None:
        return [rates[row].life_table() for row in range(len(populations.labels))]
    return [
        population.model
        for population in populations.listed.values()
        if isinstance(population.model, LifeTable)
    ]
