"""The symbols, number formats and HTML tables that all displays of results share."""

import html
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

MOST_SHOWN = 12
# A column's symbol, and what it means.
LABELS = {
    "alpha": ("α", "age at first reproduction"),
    "omega": ("ω", "age at last reproduction"),
    "S1": ("S₁", "first-year survival"),
    "Sj": ("Sj", "juvenile survival"),
    "Sa": ("Sa", "adult survival"),
    "m": ("m", "daughters a year"),
    "lambda1": ("λ₁", "population growth rate"),
    "lambda1_before": ("λ₁ before", "population growth rate without the plan"),
    "r": ("r", "intrinsic rate of increase, ln λ₁"),
    "R0": ("R₀", "net reproductive rate"),
    "Abar": ("Ā", "mean age of mothers"),
    "mu1": ("μ₁", "mean age of mothers in a cohort"),
    "T": ("T", "generation time, ln R₀/r"),
    "E_alpha": ("E(α)", "elasticity of the age at first reproduction"),
    "E_omega": ("E(ω)", "elasticity of the age at last reproduction"),
    "damping_ratio": ("damping ratio", "rate of convergence to the stable distribution"),
    "P_decline": ("chance of decline", "fraction of draws in which the population declines"),
    "factor_ages": ("multiplier at the ages", "required multiplier of survival at the chosen ages"),
}
RATES = {"m": "fertility", "Sj": "juvenile survival", "Sa": "adult survival"}
for _symbol, _rate in RATES.items():
    LABELS[f"E_{_symbol}"] = (f"E({_symbol})", f"elasticity of {_rate}")
    LABELS[f"En_{_symbol}"] = (f"En({_symbol})", f"normalised elasticity of {_rate}")
    LABELS[f"Eb_{_symbol}"] = (f"Eb({_symbol})", f"matrix-element sum for {_rate}")
    LABELS[f"factor_{_symbol}"] = (f"multiplier of {_symbol}", f"required multiplier of {_rate}")
    LABELS[f"P_{_symbol}_largest"] = (
        f"{_symbol} ranks first",
        f"fraction of draws in which {_rate} ranks first",
    )
for _column, (_symbol, _) in list(LABELS.items()):
    LABELS[f"{_column}_lo"] = (f"{_symbol} from", "lower end of its 95 % interval")
    LABELS[f"{_column}_hi"] = (f"{_symbol} to", "upper end of its 95 % interval")
    LABELS[f"{_column}_out_of_reach"] = (
        "out of reach",
        "fraction of draws with no such multiplier",
    )


def symbol(column: str) -> str:
    """Look up the symbol of a column of results."""
    return LABELS[column][0] if column in LABELS else column


def meaning(column: str) -> str:
    """Look up the meaning of a column of results."""
    return LABELS[column][1] if column in LABELS else ""


def printable(text: str) -> str:
    """Remove the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def readable(value: float, digits: int = 4) -> str:
    """Format a number for people to read, without an exponent.

    NaN becomes a dash, and a magnitude below a millionth becomes "almost 0".

    Examples
    --------
    >>> from lhtools.display import readable
    >>> readable(1.59243), readable(12345.6)
    ('1.592', '12,346')
    """
    if np.isnan(value):
        return "–"
    if np.isinf(value):
        return "∞" if value > 0 else "-∞"
    if 0 < abs(value) < 1e-6:
        return "almost 0"
    if value == round(value) or abs(value) >= 10 ** (digits - 1):
        return f"{value + 0:,.0f}"
    return f"{value:.{digits - 1 - int(np.floor(np.log10(abs(value))))}f}"


def escaped(text: object) -> str:
    """Make text safe to include in a notebook's HTML.

    Neither a tag nor a dollar sign keeps its special meaning.
    """
    return html.escape(str(text)).replace("$", "<span>$</span>")  # not the start of LaTeX


def html_table(
    header: Sequence[object],
    rows: Iterable[Iterable[object]],
    number: Callable[[float], str] = readable,
) -> str:
    """Build an HTML table, with its text escaped and its text columns aligned to the left."""
    body = [list(row) for row in rows]
    is_text = [all(isinstance(row[i], str) for row in body) for i in range(len(header))]

    def line(tag: str, values: Sequence[object]) -> str:
        """Return one row of the table, whose cells have the given tag."""
        cells = []
        for value, left in zip(values, is_text, strict=True):
            text = number(float(value)) if isinstance(value, float | np.floating) else value
            side = ' style="text-align:left"' if left else ""
            lines = escaped(text).replace("\n", " <br>")
            cells.append(f"<{tag}{side}>{lines}</{tag}>")
        return f"<tr>{''.join(cells)}</tr>"

    lines = "\n".join(line("td", row) for row in body)
    return f"<table><thead>{line('th', header)}</thead><tbody>\n{lines}\n</tbody></table>"


def preview(title: str, columns: Mapping[str, ArrayLike]) -> str:
    """Build the table with which a model displays itself in a notebook."""
    arrays = [np.ravel(array) for array in np.broadcast_arrays(*columns.values())]
    rows = zip(*(array[:MOST_SHOWN].tolist() for array in arrays[:MOST_SHOWN]), strict=True)
    header = [symbol(name) for name in columns][:MOST_SHOWN]
    if max(len(arrays), len(arrays[0])) > MOST_SHOWN:
        title += f" (the start of {len(arrays[0]):,} rows)"
    return f"<b>{title}</b>" + html_table(header, rows, lambda value: readable(value, 5))


def summary_line(name: str, fields: Mapping[str, ArrayLike]) -> str:
    """Build a repr with five significant digits, which is the same on every processor."""
    formatter = {"float_kind": "{:.5g}".format}
    parts = (
        f"{field}={np.array2string(np.asarray(value), threshold=6, formatter=formatter)}"  # type: ignore[arg-type]
        for field, value in fields.items()
    )
    return f"{name}({', '.join(parts)})"
