"""The colours, markers and fonts of the figures. Each meaningful colour also has a marker."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import matplotlib as mpl
import numpy as np
from matplotlib import style
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.rcsetup import cycler

Look: TypeAlias = dict[str, Any]  # keywords for Matplotlib

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, PINK, RED, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "#56B4E9",
)
INK, MUTED = "#222222", "#777777"
COLORS = (BLUE, ORANGE, GREEN, PINK, RED, SKY)
MARKERS = "os^DvP"
RATE_COLORS = (ORANGE, SKY, BLUE)  # fertility, juvenile survival, adult survival
FAINT = {"color": "#cccccc", "linewidth": 0.8, "zorder": 0}  # a line to read points against
# An open marker, which does not hide its neighbours.
OPEN: Look = {
    "linestyle": "",
    "markerfacecolor": "none",
    "markeredgewidth": 0.9,
}


def category(number: int) -> dict[str, Any]:
    """Choose the colour and marker of one group in a figure.

    Parameters
    ----------
    number : int
        The number of the group, counting from 0. The styles repeat after six groups.

    Returns
    -------
    dict
        The keywords `color` and `marker`, for Matplotlib.
    """
    return {"color": COLORS[number % len(COLORS)], "marker": MARKERS[number % len(MARKERS)]}


GROUPS = {group: category(n) for n, group in enumerate(("shark", "turtle", "mammal", "bird"))}
ESTIMATES: dict[str, dict[str, Any]] = {
    "unbiased": {"color": BLUE, "marker": "o", "label": "unbiased pattern"},
    "post": {"color": RED, "marker": "s", "label": "matrix-element sums, post-breeding"},
    "pre": {"color": GREEN, "marker": "^", "label": "matrix-element sums, pre-breeding"},
}

_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # comes with matplotlib, so every machine draws the same
    "font.size": 9.5,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLORS),
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.08,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
}


def _apply_style() -> dict[Any, Any]:
    """Replace the user's Matplotlib settings with ours, and return those that were replaced."""
    names = [name for name in mpl.rcParams if name != "backend"]  # reading that one loads pyplot
    before = {name: mpl.rcParams[name] for name in names}
    style.use(["default", _SETTINGS])
    return {name: value for name, value in before.items() if mpl.rcParams[name] != value}


@contextmanager
def our_style() -> Iterator[None]:
    """Use our style within a block, and give the user her own settings back afterwards."""
    replaced = _apply_style()
    try:
        yield
    finally:
        mpl.rcParams.update(replaced)


def _apply_style_until_cell_ends() -> None:
    """Use our style while a notebook's cell goes on adding to its figure."""
    replaced = _apply_style()
    if replaced and "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):

        def restore() -> None:
            shell.events.unregister("post_execute", restore)
            mpl.rcParams.update(replaced)

        shell.events.register("post_execute", restore)


def new_figure(width: float, height: float, **options: Any) -> Figure:
    """Create an empty figure of a size in inches, in the common style and without using pyplot."""
    _apply_style_until_cell_ends()
    figure = Figure((width, height), **options)
    FigureCanvasAgg(figure)
    return figure


def panels(
    rows: int = 1, columns: int = 1, *, size: tuple[float, float] = (4.4, 3.3), **options: Any
) -> tuple[Figure, Any]:
    """Create a figure with a grid of panels, in the common style.

    Parameters
    ----------
    rows, columns : int, optional
        The number of rows and of columns of panels.
    size : (float, float), optional
        The width and height of one panel, in inches.
    **options
        Further arguments of `Figure.subplots`, such as `sharey`.

    Returns
    -------
    figure
        matplotlib.figure.Figure: The figure.
    axes
        array of matplotlib.axes.Axes: The panels in reading order. It is an array even if there is
        only one.

    Examples
    --------
    >>> from lhtools import plots
    >>> figure, (left, right) = plots.panels(1, 2, size=(4, 3))
    >>> figure.get_size_inches().tolist()
    [8.0, 3.0]
    """
    figure = new_figure(size[0] * columns, size[1] * rows, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def mosaic(layout: str, *, size: tuple[float, float], **options: Any) -> tuple[Figure, Any]:
    """Create a figure whose panels differ in size, in the common style.

    Parameters
    ----------
    layout : str
        A letter for each cell of a grid, with semicolons between rows, as in "AA;BC".
    size : (float, float)
        The width and height of the whole figure, in inches.
    **options
        Further arguments of `Figure.subplot_mosaic`.

    Returns
    -------
    figure
        matplotlib.figure.Figure: The figure.
    axes
        dict of str to matplotlib.axes.Axes: The panels, by letter.
    """
    figure = new_figure(*size, layout="constrained")
    return figure, figure.subplot_mosaic(layout, **options)


def key(figure: Figure, columns: int = 6, *, size: float = 9) -> None:
    """Add one legend under a figure, with an entry for each distinct label in its panels.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    columns : int, optional
        The greatest number of entries in one row of the legend.
    size : float, optional
        The size of its text, in points.
    """
    entries: Look = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    location: Any = "outside lower center" if figure.get_layout_engine() else "lower center"
    spacing: Look = {"columnspacing": 1.4, "fontsize": size}
    if figure.get_figwidth() < 4.5:
        spacing |= {"columnspacing": 0.8, "handletextpad": 0.1}
    figure.legend(entries.values(), entries, loc=location, ncols=columns, **spacing)


def stamp(figure: Figure, text: str) -> None:
    """Add a grey line under a figure that says which data it shows. Call it after `key`.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    text : str
        The description of the data.
    """
    margin = 0.22 / figure.get_figheight()
    figure.text(0.01, 0.3 * margin, text, color="#595959", fontsize=8.5, parse_math=False)
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, 0.8 * margin, 1, 1))
        margin += legend.get_window_extent().height / figure.bbox.height
    if engine := figure.get_layout_engine():
        engine.set(rect=(0, margin, 1, 1 - margin))  # type: ignore[call-arg]


def legible(name: str, otherwise: str, longest: int = 30) -> str:
    """Turn a user's name for something into a label that fits on one line.

    Parameters
    ----------
    name : str
        The name, which may contain any characters.
    otherwise : str
        The label to use if the font lacks a character of the name.
    longest : int, optional
        The greatest number of characters. A longer name is cut, and ends with an ellipsis.

    Returns
    -------
    str
        The label, in which any dollar sign is escaped for Matplotlib.

    Examples
    --------
    >>> from lhtools import plots
    >>> plots.legible("Loggerhead sea turtle", "species 1", longest=11)
    'Loggerhead…'
    """
    glyphs = get_font(findfont("DejaVu Sans")).get_charmap()
    text = " ".join(name.split())
    if not all(ord(character) in glyphs for character in text):
        return otherwise
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    text = text.replace("$", r"\$")  # or Matplotlib would read a formula between two of them
    return "\u200b" + text if text.startswith("_") else text  # a legend hides labels that start so


def literal(label: str) -> str:
    """Undo the escapes of `legible`, for text that is wrapped and then drawn with no formulas."""
    return label.replace(r"\$", "$")


def log_axis(axis: Axis, ticks: Sequence[float]) -> None:
    """Make an axis logarithmic, and label it with ordinary numbers.

    Parameters
    ----------
    axis : matplotlib.axis.Axis
        The axis, such as `axes.xaxis`.
    ticks : sequence of float
        The values to label, all above 0. If the data that have been drawn reach much further,
        the values 1, 3, 10, 30 and so on are added.
    """
    axis.axes.set(**{"xscale" if axis is axis.axes.xaxis else "yscale": "log"})
    lowest, highest = axis.get_data_interval()
    further = np.outer(10.0 ** np.arange(-12, 12), [1, 3]).ravel()
    further = further[(lowest <= further) & (further <= highest) & (lowest > 0)]
    further = further[:: 2 if len(further) > 8 else 1]
    ticks = [*further[further < min(ticks) / 2], *ticks, *further[further > 2 * max(ticks)]]
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_ticks([], minor=True)
