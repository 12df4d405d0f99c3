"""Showing and saving results, rounded so that every processor writes the same text."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lhtools.display import escaped, html_table, symbol
from lhtools.errors import InputError
from lhtools.files import ROOT, to_csv, write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURES_VARIABLE = "LHTOOLS_FIGURES"  # where notebooks write
FINISHED_VARIABLE = "LHTOOLS_FINISHED"  # where the audits find what they wrote
PUBLISHING_VARIABLE = "LHTOOLS_PUBLISHING"  # "1" in the build that writes the shipped figures
DESTINATION_VARIABLE = "LHTOOLS_DESTINATION"  # the folder to name as the place of saved files
SHIPPED = ROOT / "figures"
DPI = 150
NOISE = 1e-12  # what is left of an exact 0
REDRAWN_LINE = "Redrawn with lhtools from other values or data. The numbers are not as published."
REDRAWN_NOTICE = (
    "**This figure was redrawn from your values or data.** The caption below, and the prose around "
    "it, describe the published figure and may not be true of yours."
)
_folded: list[list[str]] = []  # the HTML of each `folded_answer` that is being collected


def figures_folder() -> Path:
    """Choose the folder in which a notebook saves its figures and tables.

    Only a build writes to the shipped figures, because a notebook that is run by hand may have been
    changed.

    The environment variable LHTOOLS_FIGURES overrides the choice.
    """
    if FIGURES_VARIABLE in os.environ:
        return Path(os.environ[FIGURES_VARIABLE])
    folder = Path("../figures" if Path.cwd().name == "notebooks" else "figures")
    return ROOT / "my-figures" if folder.resolve() == SHIPPED.resolve() else folder


def saved(name: str, **reading: Any) -> pd.DataFrame:
    """Read a table that a notebook has saved.

    It comes from the build that is running, or otherwise from the tables shipped with lhtools.

    Parameters
    ----------
    name : str
        The name of the table, without ".csv".
    **reading
        Further arguments of `pandas.read_csv`.

    Returns
    -------
    pandas.DataFrame
        The table.

    Raises
    ------
    InputError
        If no notebook has saved a table of that name.

    Examples
    --------
    >>> from lhtools.companion import saved
    >>> saved("13_fig3_bias_triangles").columns.tolist()
    ['alpha', 'scenario', 'fertility', 'juvenile', 'adult']
    """
    for folder in (Path(os.environ.get(FINISHED_VARIABLE, SHIPPED)), SHIPPED):
        if (path := folder / f"{name}.csv").exists():
            return pd.read_csv(path, **reading)
    raise InputError(f"no notebook has saved {name}.csv: check the name, or run lhtools build")


def steady(value: float, digits: int = 6) -> float:
    """Round a number so that every processor gives the same digits.

    It is rounded to ten digits first, so that an error in the last bit cannot decide an exact half.

    A magnitude below `NOISE` becomes 0.
    """
    return (
        0.0 if abs(value) < NOISE else float(f"{float(f'{value:.{max(digits, 10)}g}'):.{digits}g}")
    )


def _write(name: str, content: bytes) -> None:
    """Write one file in the folder of figures."""
    path = figures_folder() / name
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, content)


def _as_csv(table: pd.DataFrame) -> str:
    """Return a table as CSV, with its numbers rounded."""
    rounded = table.copy()
    for column in table.select_dtypes("float"):
        rounded[column] = table[column].map(lambda x: steady(round(steady(x, 10), 8)))
    return to_csv(rounded)


def is_published(table: pd.DataFrame, name: str) -> bool:
    """Tell whether a table has the same contents as the one that is shipped with lhtools.

    Numbers may differ by one part in 10,000. In the build that writes the shipped tables, the
    answer is always True.

    Parameters
    ----------
    table : pandas.DataFrame
        The table, as it would be given to `save_table`.
    name : str
        The name of the shipped table, without ".csv".

    Returns
    -------
    bool
        False if any value differs, or if no table of that name is shipped.
    """
    if os.environ.get(PUBLISHING_VARIABLE) == "1":
        return True
    if not (path := SHIPPED / f"{name}.csv").exists():
        return False
    ours, shipped = pd.read_csv(io.StringIO(_as_csv(table))), pd.read_csv(path)
    try:
        pd.testing.assert_frame_equal(ours, shipped, check_dtype=False, rtol=1e-4, atol=1e-7)
    except AssertionError:
        return False
    return True


def _say_where(files: str) -> None:
    """Say in which folder some files were saved. The published notebooks name no folder."""
    if folder := os.environ.get(DESTINATION_VARIABLE, str(figures_folder().resolve())):
        show_html(f"<p><small>{escaped(f'Saved {files} in {folder}')}</small></p>")


def save_table(table: pd.DataFrame, name: str) -> None:
    """Save a table as CSV in the folder of figures.

    Parameters
    ----------
    table : pandas.DataFrame
        The table. Its index is not saved. Numbers keep six significant digits, and at most eight
        decimals.
    name : str
        The name of the file, without ".csv".
    """
    _write(f"{name}.csv", _as_csv(table).encode())
    _say_where(f"{name}.csv")


def as_png(figure: Figure, dpi: float = DPI) -> bytes:
    """Render a figure as a PNG image."""
    from lhtools.plots.style import our_style

    buffer = io.BytesIO()
    with our_style():
        figure.savefig(buffer, format="png", dpi=dpi, metadata={"Software": None})
    return buffer.getvalue()


def save_figure(
    figure: Figure, name: str, numbers: pd.DataFrame, alt: str = "", *, mark_changes: bool = False
) -> None:
    """Display a figure, and save it as PNG and PDF beside a CSV of the numbers behind it.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    name : str
        The name of the three files in the folder of figures, without a suffix.
    numbers : pandas.DataFrame
        The values that the figure shows, which `save_table` writes.
    alt : str, optional
        A description of the figure, for readers who cannot see it.
    mark_changes : bool, optional
        True to compare the numbers with the published ones, by `is_published`. If they differ, the
        figure gains a line that says so, and a notice follows it.
    """
    from IPython.display import Image, display

    from lhtools.plots.annotations import footnote
    from lhtools.plots.style import our_style

    if redrawn := mark_changes and not is_published(numbers, name):
        footnote(figure, REDRAWN_LINE)
        alt = f"The figure {name}, redrawn from other values or data than the published ones."
    png, pdf = as_png(figure), io.BytesIO()
    figure.set_layout_engine("none")  # laid out once, the same in both
    with our_style():
        undated = dict.fromkeys(["CreationDate", "Producer", "Creator"])
        figure.savefig(pdf, format="pdf", metadata=undated)
    _write(f"{name}.csv", _as_csv(numbers).encode())
    _write(f"{name}.png", png)
    _write(f"{name}.pdf", pdf.getvalue())
    _say_where(f"{name}.png, .pdf and .csv")
    display(Image(png, width=round(96 * figure.get_figwidth()), alt=alt or name))
    if redrawn:
        notice(REDRAWN_NOTICE)


def as_html(table: pd.DataFrame, digits: int = 4) -> str:
    """Format a whole table as HTML, with symbols such as λ₁ in its headers.

    The index is included if it has a name, or if it is not whole numbers.
    """
    if table.index.name or table.index.dtype.kind not in "iu":
        names = [name or " " for name in table.index.names]
        table = table.reset_index(names=names, allow_duplicates=True)

    def number(value: float) -> str:
        """Format one cell, with a dash for NaN."""
        return (
            "–"
            if np.isnan(value)
            else f"{steady(value, digits):.{max(digits, 6)}g}".replace("inf", "∞")
        )

    levels = (name if isinstance(name, tuple) else [name] for name in table.columns)
    header = [" ".join(str(symbol(level)) for level in name) for name in levels]
    return html_table(header, table.itertuples(index=False), number)


def show_html(markup: str) -> None:
    """Display HTML in the notebook."""
    from IPython.display import display

    if _folded:
        _folded[-1].append(markup)
    else:
        display({"text/html": markup}, raw=True)


@contextmanager
def folded_answer() -> Iterator[None]:
    """Fold away what `say` and `show` display in a `with` block, until the reader opens it.

    JupyterLab unfolds the output of a cell whenever it runs, so an answer must fold itself.

    Yields
    ------
    None
        The answer is displayed when the block ends.
    """
    _folded.append([])
    try:
        yield
    finally:
        answer = "".join(_folded.pop())
    show_html(f"<details><summary>Show the answer</summary>{answer}</details>")


def show(table: pd.DataFrame, digits: int = 4) -> None:
    """Display every row and column of a table, with symbols such as λ₁ in its headers.

    Parameters
    ----------
    table : pandas.DataFrame
        The table. Its index is shown if it has a name, or if it is not whole numbers.
    digits : int, optional
        The number of significant digits, 1 or more.
    """
    show_html(as_html(table, digits))


def with_bold(text: str) -> str:
    """Convert plain text to HTML, in which words between double asterisks are bold."""
    return re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escaped(text))


def say(text: str) -> None:
    """Display a paragraph, usually one that quotes computed results.

    Parameters
    ----------
    text : str
        Plain text, in which words between double asterisks become bold.
    """
    show_html(f"<p>{with_bold(text)}</p>")


def notice(text: str) -> None:
    """Display a paragraph that the reader must not overlook, with a coloured bar beside it.

    Parameters
    ----------
    text : str
        Plain text, in which words between double asterisks become bold.
    """
    style = "border-left: 4px solid #E69F00; padding: 0.3em 0.8em"
    show_html(f'<p role="note" style="{style}">{with_bold(text)}</p>')
