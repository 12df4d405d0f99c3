"""Comparing the rows of Appendix 1 that a reader has replaced with the published ones."""

import numpy as np
import pandas as pd

from lhtools.companion.outputs import notice, save_table, show
from lhtools.companion.own_data import appendix1_with
from lhtools.errors import plural
from lhtools.models.pattern import ElasticityPattern

_RATES = np.array(["fertility", "juvenile survival", "adult survival"])


def first_ranked(pattern: ElasticityPattern) -> list[str]:
    """Name the vital rate that has the largest elasticity in each population.

    Parameters
    ----------
    pattern : ElasticityPattern
        The patterns of one or more populations.

    Returns
    -------
    list of str
        The name of the rate, or the names of tied rates joined by "and".

    Examples
    --------
    >>> import lhtools as lh
    >>> from lhtools.companion import first_ranked
    >>> first_ranked(lh.ElasticityPattern(0.4, 0.4, 0.2))
    ['fertility and juvenile survival']
    """
    return [" and ".join(_RATES[shares > 0]) for shares in pattern.largest().reshape(3, -1).T]


def published_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Put the published values back in the rows of Appendix 1 that you have replaced.

    Parameters
    ----------
    table : pandas.DataFrame
        Rows from `appendix1_with`.

    Returns
    -------
    pandas.DataFrame
        The columns name, alpha, lambda1, Abar and mu1, with the same index. A population that you
        have added keeps its own values.
    """
    columns = ["name", "alpha", "lambda1", "Abar", "mu1"]
    published = appendix1_with().set_index("row")[columns].reindex(table["row"].astype(float))
    return published.set_axis(table.index).fillna(table[columns])


def show_ranking_changes(table: pd.DataFrame, mean_age: str, name: str) -> None:
    """Show and save which rate ranks first in each replaced row, before and after.

    It does nothing if no row of Appendix 1 was replaced.

    Parameters
    ----------
    table : pandas.DataFrame
        Rows from `appendix1_with`.
    mean_age : {"Abar", "mu1"}
        The mean age of mothers from which to calculate the elasticities.
    name : str
        The name of the saved file, without ".csv".
    """
    yours = table.dropna(subset=["row", "number"])
    if yours.empty:
        return
    ratio = {"Abar": "Ā/α", "mu1": "μ₁/α"}[mean_age]
    changes = yours[["number", "row", "name"]].copy()
    for version, rows in {"published": published_rows(yours), "yours": yours}.items():
        pattern = ElasticityPattern.from_ages(rows["alpha"], rows[mean_age] - rows["alpha"])
        changes[f"{ratio}, {version}"] = rows[mean_age] / rows["alpha"]
        changes[f"ranks first, {version}"] = first_ranked(pattern)
    changed = changes["ranks first, published"] != changes["ranks first, yours"]
    changes["ranking changed"] = np.where(changed, "yes", "no")
    notice(
        f"You replaced {len(yours)} {plural(len(yours), 'row')} of Appendix 1. Judged by {ratio}, "
        f"the rate that ranks first changes in **{changed.sum()}**."
    )
    show(changes.sort_values("number"), digits=3)
    save_table(changes.sort_values("number"), name)
