"""How models and results show themselves in a notebook."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lhtools.models.checks import Numbers


def html_table(title: str, columns: Mapping[str, Numbers]) -> str:
    arrays = np.broadcast_arrays(*columns.values())
    table = pd.DataFrame({name: np.ravel(a) for name, a in zip(columns, arrays, strict=True)})
    body = table.to_html(
        index=len(table) > 1, max_rows=12, float_format="{:.5g}".format, na_rep="–", border=0
    )
    return f"<b>{title}</b>{body}"


def summary_line(name: str, fields: Mapping[str, Numbers]) -> str:
    """A repr with five digits, which is the same on every processor."""
    formatter = {"float_kind": "{:.5g}".format}
    parts = (
        f"{field}={np.array2string(np.asarray(value), threshold=6, formatter=formatter)}"  # type: ignore[arg-type]
        for field, value in fields.items()
    )
    return f"{name}({', '.join(parts)})"
