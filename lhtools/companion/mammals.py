"""The samples of mammals that notebooks share, or a user's file in their place."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from lhtools import datasets
from lhtools.companion.own_data import DataFile, name_each_left_out, own_populations, paths_in
from lhtools.companion.summaries import life_table_summary
from lhtools.errors import InputError, plural
from lhtools.models.constant_f import ConstantF
from lhtools.models.life_table import LifeTable
from lhtools.models.vital_rates import VitalRates

NO_ORDER = "Order not given"
HEPPELL_GROUPS = {
    "ungulates": ("Artiodactyla", "Perissodactyla", "Proboscidea"),
    "carnivores": ("Carnivora", "Chiroptera"),
    "rodents": ("Rodentia", "Lagomorpha"),
    "primates": ("Primates",),
    "marine": ("Cetacea", "Pinnipedia", "Sirenia"),
}
HEPPELLS_MAMMALS = "group == 'mammal' and reference.str.startswith('Heppell')"  # in Appendix 1
SYNONYMS = {  # matched by a language model (model-labelled)
    "Pathera leo": "Panthera leo",
    "Equus burchelli": "Equus burchellii",
    "Kobus defassa": "Kobus ellipsiprymnus",
}


def binomials(names: pd.Series) -> pd.Series:
    """Reduce scientific names to genus and species, so that samples can be matched.

    Parameters
    ----------
    names : pandas.Series of str
        The scientific names, which may include a subspecies.

    Returns
    -------
    pandas.Series of str
        The binomials, with three known variants replaced by one spelling each.

    Examples
    --------
    >>> import pandas as pd
    >>> from lhtools.companion import binomials
    >>> binomials(pd.Series(["Ursus arctos horribilis"])).tolist()
    ['Ursus arctos']
    """
    return names.str.split().str[:2].str.join(" ").str.capitalize().replace(SYNONYMS)


def heppell_groups(orders: pd.Series) -> pd.Series:
    """Assign orders of mammals to the groups of Heppell et al. (2000)."""
    group_of = {order: group for group, members in HEPPELL_GROUPS.items() for order in members}
    return orders.map(group_of).fillna("other")


def file_label(data_file: DataFile, count: int) -> str:
    """Describe a user's data for the line under a figure."""
    files = ", ".join(Path(path).name for path in paths_in(data_file))
    return f"Data: {count} {plural(count, 'population')} from {files}"


def as_constant_f(rates: VitalRates) -> ConstantF:
    """Return Oli and Dobson's model, with one juvenile survival and the F that keeps λ₁."""
    even = rates.with_even_juvenile_survival()
    return ConstantF.with_growth(
        rates.solve().lambda1, alpha=even.alpha, omega=even.omega, sj=even.sj, sa=even.sa
    )


def five_variables(model: VitalRates | LifeTable) -> dict[str, float]:
    """Reduce one population to the five variables of Oli and Dobson's model.

    Parameters
    ----------
    model : VitalRates or LifeTable
        Constant rates get the F that keeps their λ₁. A life table is averaged by
        `ConstantF.from_life_table`.

    Returns
    -------
    dict
        The values of alpha, omega, Sj, Sa and F. For a life table, it also has three results of
        the whole table: exact_growth (λ₁), exact_Abar, and exact_first_share (the fraction of
        newborns that have a first-time mother).

    Raises
    ------
    InputError
        If adult survival is 0.
    """
    is_table = isinstance(model, LifeTable)
    reduced = ConstantF.from_life_table(model) if is_table else as_constant_f(model)  # type: ignore[arg-type]
    if reduced.sa == 0:
        raise InputError("its females breed only once, so α and ω have no separate elasticities")
    variables = {"alpha": reduced.alpha, "omega": reduced.omega, "Sj": reduced.sj}
    variables |= {"Sa": reduced.sa, "F": reduced.f}
    if is_table:
        exact = model.solve()
        variables |= {"exact_growth": exact.lambda1, "exact_Abar": exact.Abar}
        variables["exact_first_share"] = exact.first_share
    return {name: float(value) for name, value in variables.items()}


def _yearly_summary(model: VitalRates | LifeTable) -> dict[str, float]:
    """Summarise a life table, or the life table that constant rates imply."""
    return life_table_summary(model if isinstance(model, LifeTable) else model.life_table())


def _own_mammals(
    data_file: DataFile,
    options: Mapping[str, Any] | None,
    describe: Callable[[VitalRates | LifeTable], dict[str, float]],
) -> pd.DataFrame:
    """Describe each population in a user's file, and name those that cannot be described."""
    rows, left_out = [], []
    own = own_populations(data_file, options)
    for name, order, model, step in own[["name", "order", "model", "step"]].to_numpy():
        try:
            if not isinstance(model, VitalRates | LifeTable):
                raise InputError("the data are neither a life table nor a full set of vital rates")
            if step != 1 and describe is _yearly_summary:
                raise InputError("the time step is not one year")
            rows.append({"name": name, "order": order.capitalize() or NO_ORDER} | describe(model))
        except InputError as error:
            left_out.append((name, str(error)))
    name_each_left_out(left_out, any_left=bool(rows))
    return pd.DataFrame(rows)


def rebuilt_mammals(
    data_file: DataFile = None, options: Mapping[str, Any] | None = None
) -> tuple[pd.DataFrame, str]:
    """Load mammals in the form of Oli and Dobson's model.

    Parameters
    ----------
    data_file : str or list of str, optional
        Your own vital rates or life tables, to use in place of the bundled sample. A column called
        order may give the taxonomic orders. A notice names any population that cannot be used.
    options : mapping, optional
        The options of `analyze` that describe the file, as for `own_populations`.

    Returns
    -------
    table
        pandas.DataFrame: A row for each population, with the columns name, order, alpha, omega, Sj,
        Sa and F. `ConstantF.from_table` accepts it. The bundled sample also has the column study,
        and your life tables have the further columns of `five_variables`.
    label
        str: A description of the data, for `plots.stamp`.
    """
    if not paths_in(data_file):
        table = datasets.oli_dobson()
        label = f"Data: {len(table)} rebuilt life tables; the original used 142"
        return table[["name", "study", "order", "alpha", "omega", "Sj", "Sa", "F"]], label
    table = _own_mammals(data_file, options, five_variables)
    return table, file_label(data_file, len(table))


def yearly_mammals(
    data_file: DataFile = None, options: Mapping[str, Any] | None = None
) -> tuple[pd.DataFrame, str]:
    """Load summaries of the yearly life tables of mammals.

    Parameters
    ----------
    data_file : str or list of str, optional
        Your own vital rates or life tables, to use in place of the bundled sample. A column called
        order may give the taxonomic orders. A notice names any population that cannot be used.
    options : mapping, optional
        The options of `analyze` that describe the file, as for `own_populations`.

    Returns
    -------
    table
        pandas.DataFrame: A row for each population, with its name, its order and the measures of
        `life_table_summary`. The column group is its group in Heppell et al. (2000), and shared is
        True if their sample has the same species.
    label
        str: A description of the data, for `plots.stamp`.
    """
    if paths_in(data_file):
        table = _own_mammals(data_file, options, _yearly_summary)
        table["shared"] = False  # a file's species are not known
        label = file_label(data_file, len(table))
    else:
        table = datasets.mammal_life_tables()
        heppells_species = datasets.appendix1().query(HEPPELLS_MAMMALS)["scientific_name"]
        table["shared"] = binomials(table["species"]).isin(binomials(heppells_species))
        label = f"Data: {len(table)} life tables, which overlap the 50 of the original"
    return table.assign(group=heppell_groups(table["order"])), label


def heppells_mammals() -> tuple[pd.DataFrame, str]:
    """Load the 50 populations of Heppell et al. (2000), as constant rates from Mollet (2005).

    Returns
    -------
    table
        pandas.DataFrame: The columns of `yearly_mammals`, and the row of Appendix 1. The column
        discussed is True for the four species that Heppell and colleagues name in their results.
    label
        str: A description of the data, for `plots.stamp`.
    """
    rows = datasets.appendix1().query(HEPPELLS_MAMMALS).reset_index(drop=True)
    summaries = [_yearly_summary(VitalRates.from_table(row)) for _, row in rows.iterrows()]
    table = rows[["row", "name", "scientific_name", "order"]].join(pd.DataFrame(summaries))
    table = table.rename(columns={"scientific_name": "species"})
    discussed = ["African elephant", "Hippopotamus", "Reindeer", "Yellow-bellied marmot"]
    table["group"], table["discussed"] = (
        heppell_groups(table["order"]),
        table["name"].isin(discussed),
    )
    return table, f"Data: the original {len(table)} populations, as constant rates (Mollet 2005)"


def breeds_implausibly_early(mammals: pd.DataFrame) -> pd.Series:
    """Find the monkeys and seals whose life tables have births at age 1.

    No seal, monkey or ape gives birth so young, but the bundled tables are kept as they were
    published. Some lemurs do, so the rule is meant for the bundled samples.

    Parameters
    ----------
    mammals : pandas.DataFrame
        Populations with the columns order and alpha.

    Returns
    -------
    pandas.Series of bool
        True for each such population.
    """
    return mammals["order"].isin(["Primates", "Pinnipedia"]) & (mammals["alpha"] <= 1)
