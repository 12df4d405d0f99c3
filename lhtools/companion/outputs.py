"""Showing and saving results, rounded so that every processor writes the same text."""

from __future__ import annotations

import html
import io
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lhtools.errors import InputError
from lhtools.io.bundled import ROOT
from lhtools.io.output import to_csv, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURES_VARIABLE = "LHTOOLS_FIGURES"  # where notebooks write
FINISHED_VARIABLE = "LHTOOLS_FINISHED"  # where the audits find what they wrote
SHIPPED = ROOT / "figures"
DPI = 150
NOISE = 1e-12  # what is left of an exact 0

SYMBOLS = {
    "alpha": "α", "omega": "ω", "S1": "S₁", "lambda1": "λ₁", "R0": "R₀", "Abar": "Ā", "mu1": "μ₁",
    "E_m": "E(m)", "E_Sj": "E(Sj)", "E_Sa": "E(Sa)", "E_alpha": "E(α)", "E_omega": "E(ω)",
    "En_m": "En(m)", "En_Sj": "En(Sj)", "En_Sa": "En(Sa)",
    "Eb_m": "plain sum, m", "Eb_Sj": "plain sum, Sj", "Eb_Sa": "plain sum, Sa",
    "factor_m": "factor on m", "factor_Sj": "factor on Sj", "factor_Sa": "factor on Sa",
    "lambda1_lo": "λ₁ from", "lambda1_hi": "λ₁ to",
    "En_Sa_lo": "En(Sa) from", "En_Sa_hi": "En(Sa) to",
    "P_m_largest": "m leads", "P_Sj_largest": "Sj leads", "P_Sa_largest": "Sa leads",
}  # fmt: skip


def figures_folder() -> Path:
    """Only a build writes to the shipped figures, since a notebook run by hand may be changed."""
    if FIGURES_VARIABLE in os.environ:
        return Path(os.environ[FIGURES_VARIABLE])
    folder = Path("../figures" if Path.cwd().name == "notebooks" else "figures")
    return ROOT / "my-figures" if folder.resolve() == SHIPPED.resolve() else folder


def saved(name: str, **reading: Any) -> pd.DataFrame:
    """The numbers behind a figure: from the build that is running, or else as shipped."""
    for folder in (Path(os.environ.get(FINISHED_VARIABLE, SHIPPED)), SHIPPED):
        if (path := folder / f"{name}.csv").exists():
            return pd.read_csv(path, **reading)
    raise InputError(f"no notebook has saved {name}.csv: check the name, or run lhtools build")


def steady(value: float, digits: int = 6) -> float:
    """Rounded in two steps, so that noise in the last bit cannot tip an exact half."""
    return 0.0 if abs(value) < NOISE else float(f"{float(f'{value:.10g}'):.{digits}g}")


def _write(name: str, content: bytes) -> None:
    path = figures_folder() / name
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, content)


def save_table(table: pd.DataFrame, name: str) -> None:
    """Write NAME.csv, with six significant digits and at most eight decimals."""
    floats = {
        str(c): table[c].map(lambda x: steady(round(steady(x, 10), 8)))
        for c in table.select_dtypes("float")
    }
    _write(f"{name}.csv", to_csv(table.assign(**floats)).encode())


def as_png(figure: Figure, dpi: float = DPI) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi, metadata={"Software": None})
    return buffer.getvalue()


def save_figure(figure: Figure, name: str, numbers: pd.DataFrame, alt: str = "") -> None:
    """Write NAME as PNG and PDF with the CSV behind it, and show it. `alt` describes it."""
    from IPython.display import Image, display

    png, pdf = as_png(figure), io.BytesIO()
    figure.set_layout_engine("none")  # laid out once, the same in both
    figure.savefig(
        pdf, format="pdf", metadata=dict.fromkeys(["CreationDate", "Producer", "Creator"])
    )
    save_table(numbers, name)
    _write(f"{name}.png", png)
    _write(f"{name}.pdf", pdf.getvalue())
    display(Image(png, width=round(96 * figure.get_figwidth()), alt=alt or name))


def _cell(value: Any, digits: int) -> str:
    if not isinstance(value, float | np.floating):
        return html.escape(str(value)).replace("$", "<span>$</span>")  # not the start of LaTeX
    return "–" if np.isnan(value) else f"{steady(float(value), digits):g}".replace("inf", "∞")


def as_html(table: pd.DataFrame, digits: int = 4) -> str:
    """Every row and column, with symbols for headers. An index that is not numbers is shown."""
    if table.index.name or table.index.dtype.kind not in "iu":
        table = table.reset_index(names=[name or " " for name in table.index.names])
    sides = ["right" if dtype.kind in "fiu" else "left" for dtype in table.dtypes]
    head = "".join(
        f'<th style="text-align:{side}">{_cell(SYMBOLS.get(name, name), digits)}</th>'
        for name, side in zip(table.columns, sides, strict=True)
    )
    opening = ['<td style="text-align:left">' if side == "left" else "<td>" for side in sides]
    rows = (
        "".join(f"{td}{_cell(v, digits)}</td>" for td, v in zip(opening, row, strict=True))
        for row in table.itertuples(index=False)
    )
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"


def show_html(markup: str) -> None:
    from IPython.display import display

    display({"text/html": markup}, raw=True)


def show(table: pd.DataFrame, digits: int = 4) -> None:
    """Display a whole table, rounded to significant digits."""
    show_html(as_html(table, digits))


def say(text: str) -> None:
    """Display a paragraph that quotes computed results. It is plain text, apart from **bold**."""
    show_html("<p>" + re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", _cell(text, 0)) + "</p>")
