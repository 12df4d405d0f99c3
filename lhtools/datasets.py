"""The bundled populations, and the values that the sources print.

The notes on the data, in data/README.md, give the origin and the columns of each file.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from lhtools.errors import InputError
from lhtools.files import DATA

__all__ = [
    "appendix1",
    "comadre_account",
    "comadre_species",
    "errata",
    "example",
    "mammal_life_tables",
    "mammals_left_out",
    "oli_dobson",
    "printed",
    "red_list",
    "table1",
]

_RATES = ["alpha", "omega", "S1", "Sj", "Sa", "m"]


def _bundled_file(folder: str, name: str, suffix: str = "") -> Path:
    """Return the path of a bundled file, or raise an error that lists the valid names."""
    files = {path.name.removesuffix(suffix): path for path in sorted((DATA / folder).iterdir())}
    if name not in files:
        raise InputError(f"no bundled file is called {name!r}: choose from {', '.join(files)}")
    return files[name]


def printed(name: str) -> pd.DataFrame:
    """Load one of the sources' tables exactly as it is printed, with any misprints.

    Parameters
    ----------
    name : str
        "appendix1", "table1", "table2", "table3" or "fig2" of Mollet (2005), or "comment_table1" of
        Mollet (2004).

    Returns
    -------
    pandas.DataFrame
        The table. Every value is text, so that its last printed digit is known.
    """
    return pd.read_csv(_bundled_file("printed", name, ".csv"), dtype=str, keep_default_na=False)


def example(name: str) -> Path:
    """Locate one of the small example files.

    Parameters
    ----------
    name : str
        The name of the file, such as "rates.csv" or "life_table.csv". The error for an unknown name
        lists them all.

    Returns
    -------
    pathlib.Path
        Its path, which `lhtools.analyze` accepts.
    """
    return _bundled_file("examples", name)


def table1() -> pd.DataFrame:
    """Load the four model species of Table 1 in Mollet (2005).

    Returns
    -------
    pandas.DataFrame
        The columns name, alpha, omega, S1, Sj, Sa and m, which `VitalRates.from_table` and
        `lhtools.analyze` accept.

    Examples
    --------
    >>> import lhtools as lh
    >>> lh.VitalRates.from_table(lh.datasets.table1()).solve().lambda1.round(4).tolist()
    [1.5924, 1.5681, 1.2993, 1.123]
    """
    table = printed("table1")
    names = "Model species, α = " + table["alpha"]
    return table[_RATES].astype(float).assign(name=names)[["name", *_RATES]]


def appendix1() -> pd.DataFrame:
    """Load the 240 populations of Appendix 1 in Mollet (2005).

    Misspelt names are corrected. Shark survival is 0.01^(1/ω), the rule of §2.3, wherever the file
    has that value rounded to four decimals.

    Returns
    -------
    pandas.DataFrame
        The vital rates alpha, omega, S1, Sj, Sa and m, which `VitalRates.from_table` and
        `lhtools.analyze` accept. The other columns are row (counting from 1), name,
        scientific_name, group, habitat, order (for mammals), reference, and demonstration (True if
        marked in Figs. 4 and 5).

    Examples
    --------
    >>> import lhtools as lh
    >>> len(lh.datasets.appendix1())
    240
    """
    table = printed("appendix1").astype({"row": int} | dict.fromkeys(_RATES, float))
    for correction in pd.read_csv(DATA / "corrections.csv").itertuples():
        table.loc[table["row"] == correction.row, correction.column] = correction.corrected
    by_rule = 0.01 ** (1 / table["omega"])  # the survival of sharks, §2.3
    for survival in ("S1", "Sj", "Sa"):  # any other value is an edit, and is kept
        is_rounded_rule = np.isclose(table[survival], by_rule.round(4))
        table.loc[is_rounded_rule & (table["group"] == "shark"), survival] = by_rule
    orders = pd.read_csv(DATA / "mammal_orders.csv").set_index("row")["order"]
    table = table.assign(
        name=table["common_name"],
        order=table["row"].map(orders).fillna(""),
        demonstration=table["demonstration"] == "true",
    )
    labels = ["row", "name", "scientific_name", "group", "habitat", "order"]
    return table[[*labels, *_RATES, "reference", "demonstration"]]


def oli_dobson(*, cottontail: bool = False) -> pd.DataFrame:
    """Load the mammals of Oli and Dobson (2003), as rebuilt from published life tables.

    Their own table is not public. That these life tables are theirs is an inference, which notebook
    25 explains.

    Parameters
    ----------
    cottontail : bool, optional
        True to include the eastern cottontail, which is an outlier.

    Returns
    -------
    pandas.DataFrame
        A row for each population. Its columns include alpha, omega, Sj, Sa and F, which
        `ConstantF.from_table` and `lhtools.analyze` accept. The columns exact_growth and exact_Abar
        are the life table's own λ₁ and Ā, and exact_first_share is the fraction of its newborns
        that have a first-time mother. The column clean marks the strictly yearly tables, and
        lx_rises marks those in which survivorship rises with age.
    """
    table = pd.read_csv(DATA / "mammals" / "oli_dobson.csv")
    kept = cottontail | (table["species"] != "Sylvilagus floridanus")
    return table[kept].reset_index(drop=True)


def mammal_life_tables() -> pd.DataFrame:
    """Load statistics of the yearly life tables of mammals in Jiang et al. (2022).

    Returns
    -------
    pandas.DataFrame
        A row for each life table, with its name, species, study and order, and the measures of
        `companion.life_table_summary`.
    """
    return pd.read_csv(DATA / "mammals" / "yearly_life_tables.csv")


def mammals_left_out() -> pd.DataFrame:
    """List the life tables that `oli_dobson` or `mammal_life_tables` leaves out.

    Returns
    -------
    pandas.DataFrame
        The name, species, study and order of each, the sample that lacks it, and the reason.
    """
    return pd.read_csv(DATA / "mammals" / "left_out.csv")


def comadre_species() -> pd.DataFrame:
    """Load the bias of the matrix-element sums for each species in COMADRE 4.23.3.1.

    Returns
    -------
    pandas.DataFrame
        A row for each species, census, range of α and kind of matrix. The column matrices counts
        the matrices, and the columns after it are sums over them. Notebook 50 defines each.
    """
    return pd.read_csv(DATA / "comadre" / "species.csv")


def comadre_account() -> pd.DataFrame:
    """Count the matrices of COMADRE 4.23.3.1 that were used, and those that were left out.

    Returns
    -------
    pandas.DataFrame
        The number of matrices for each fate and census. The fate gives the reason for leaving a
        matrix out.
    """
    return pd.read_csv(DATA / "comadre" / "account.csv")


def red_list(name: str) -> pd.DataFrame:
    """Load statistics on the generation lengths that the IUCN Red List uses.

    Parameters
    ----------
    name : str
        "scores", "fertility", "orders", "formulas" or "birds".

    Returns
    -------
    pandas.DataFrame
        The table, which notebook 51 explains.
    """
    return pd.read_csv(_bundled_file("red_list", name, ".csv"))


def errata() -> pd.DataFrame:
    """List the causes of the differences between printed and computed values.

    Returns
    -------
    pandas.DataFrame
        Each cause, what is wrong, and whether it changes a conclusion.
    """
    return pd.read_csv(DATA / "errata.csv")


def __dir__() -> list[str]:
    """Offer only the public names to tab completion."""
    return __all__
