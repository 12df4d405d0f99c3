"""Numbers beside points, and the lines of text that are added under a finished figure."""

import sys
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from lhtools.models.checks import Numbers
from lhtools.plots.style import INK, Look, legible, literal

MOST_NUMBERED = 20  # more of a reader's populations are drawn, but not numbered
OWN: Look = {  # a reader's own population, in the yellow of Okabe and Ito's palette
    "linestyle": "",
    "marker": "D",
    "markersize": 6,
    "markerfacecolor": "#F0E442",
    "markeredgecolor": INK,
    "markeredgewidth": 0.9,
    "zorder": 4,
    "clip_on": False,
    "in_layout": False,
}
NOTE_GREY = "#595959"
_POINTER = {"arrowstyle": "-", "color": INK, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 3}
_DIRECTIONS = np.exp(2j * np.pi * np.arange(24) / 24)


def text_width(text: str, size: float) -> float:
    """Return the width of a line of text in points, for a font of this size in points."""
    font = FontProperties(family="DejaVu Sans", size=size)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]


def _in_points(axes: Axes, pixels: Numbers) -> Numbers:
    """Convert positions in pixels to complex numbers, x + iy, in points."""
    return np.reshape(pixels, (-1, 2)) @ [1, 1j] * 72 / axes.figure.dpi


def _occupied(axes: Axes) -> Numbers:
    """Return the positions of the markers and texts in some axes, which a label must avoid."""
    pixels = [
        line.get_transform().transform(np.asarray(line.get_xydata())[:2000])
        for line in axes.lines
        if line.get_marker() not in ("None", "")
    ]
    for text in axes.texts:
        if not text.get_rotation():
            box = text.get_window_extent()
            middle = np.full(12, (box.y0 + box.y1) / 2)
            pixels.append(np.column_stack([np.linspace(box.x0, box.x1, 12), middle]))
    positions = _in_points(axes, np.vstack(pixels))
    return positions[np.isfinite(positions)]


def _is_inside(axes: Axes, positions: Numbers, margin: float) -> Numbers:
    """Return whether each position is at least `margin` points inside the axes."""
    outline = axes.patch.get_transform().transform_path(axes.patch.get_path())
    around = (positions[:, None] + margin * _DIRECTIONS[::3]) * axes.figure.dpi / 72
    inside = outline.contains_points(np.column_stack([around.real.ravel(), around.imag.ravel()]))
    return inside.reshape(around.shape).all(axis=1)


def label_points(
    axes: Axes, x: Numbers, y: Numbers, labels: Sequence[object], size: float = 8.5
) -> None:
    """Write a short label near each point, where it hides nothing, with a line to the point.

    Call it after everything else has been drawn in the axes, and their limits have been set.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes in which the points have been drawn.
    x, y : array
        The data coordinates of the points.
    labels : sequence
        The label of each point, such as a number.
    size : float, optional
        The size of the labels, in points.
    """
    if not len(labels):
        return
    if axes.figure.get_layout_engine():  # type: ignore[union-attr]
        axes.figure.draw_without_rendering()  # type: ignore[union-attr]
    axes.apply_aspect()
    places = np.column_stack([np.ravel(x), np.ravel(y)]).astype(float)
    points, occupied = _in_points(axes, axes.transData.transform(places)), _occupied(axes)
    offsets = np.outer(size * np.linspace(1.7, 10, 16), _DIRECTIONS).ravel()
    taken = np.array([], complex)
    for place, point, label in zip(places, points, labels, strict=True):
        candidates = point + offsets
        pointers = point + np.outer(offsets, np.linspace(0.1, 1, 19))
        clearance = np.abs(candidates[:, None] - occupied).min(axis=1) / size
        in_the_way = np.append(points[np.abs(points - point) > 0.7 * size], taken)
        crossings = (np.abs(pointers[..., None] - in_the_way) < 0.6 * size).any(axis=1).sum(axis=1)
        score = np.minimum(clearance, 1.55) - 0.03 * np.abs(offsets) / size - 0.6 * crossings
        score -= 5 * (np.abs(candidates[:, None] - taken) < 1.4 * size).any(axis=1)
        score -= 10 * ~_is_inside(axes, candidates, 0.8 * size)
        offset = offsets[score.round(6).argmax()]
        taken = np.append(taken, point + offset)
        occupied = np.append(occupied, point + offset * np.linspace(0.3, 1, 6))
        axes.annotate(
            str(label),
            tuple(place),
            (offset.real, offset.imag),
            xycoords=axes.transData,
            textcoords="offset points",
            arrowprops=_POINTER,
            annotation_clip=False,
            bbox={"boxstyle": "round,pad=0.1", "facecolor": "white", "linewidth": 0},
            **{"ha": "center", "va": "center", "fontsize": size, "weight": "bold", "zorder": 5},
        ).set_in_layout(False)


def own_points(axes: Axes, x: Numbers, y: Numbers, numbers: Sequence[int]) -> None:
    """Draw your own populations as yellow diamonds, and number those numbered 20 or less.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes, in which everything else has been drawn. They may be those of a triangle.
    x, y : array
        The data coordinates of the populations.
    numbers : sequence of int
        The number of each population in `name_key`.
    """
    x, y, numbered = np.ravel(x), np.ravel(y), np.asarray(numbers, int)
    if len(numbered):
        axes.plot(x, y, transform=axes.transData, **OWN)
        named = numbered <= MOST_NUMBERED
        label_points(axes, x[named], y[named], numbered[named].tolist())


def _make_room_below(figure: Figure, inches: float) -> None:
    """Make a figure taller by an empty strip at the bottom. Its layout is fixed from then on."""
    if figure.get_layout_engine():
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
    strip = inches / (figure.get_figheight() + inches)
    lift = Affine2D().scale(1, 1 - strip).translate(0, strip)
    for axes in figure.axes:
        axes.set_position(axes.get_position(original=True).transformed(lift))
    for text in figure.texts:
        text.set_position(tuple(lift.transform(text.get_position())))
    for legend in figure.legends:
        anchor = legend.get_bbox_to_anchor().transformed(figure.transFigure.inverted())
        legend.set_bbox_to_anchor(anchor.transformed(lift).frozen())
    figure.set_figheight(figure.get_figheight() + inches)


def _wrapped(text: str, width: float, size: float) -> list[str]:
    """Break a text into lines that are each at most `width` points wide."""
    for letters in range(len(text), 1, -1):
        if letters <= width / (0.4 * size):  # even narrow letters need this much room
            lines = textwrap.wrap(text, letters)
            if all(text_width(line, size) <= width for line in lines):
                return lines
    return [text]


def _write(figure: Figure, x: float, top: float, lines: Sequence[str], **style: Any) -> None:
    """Write lines of text, with their top left corner `x` and `top` points from the origin."""
    width, height = figure.get_size_inches() * 72
    for row, line in enumerate(lines):
        baseline = top - style["fontsize"] * (1 + 1.3 * row)
        figure.text(x / width, baseline / height, line, parse_math=False, **style)


def footnote(figure: Figure, text: str) -> None:
    """Add a grey note under a finished figure, which grows to hold it.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    text : str
        The note, which is wrapped to the width of the figure.
    """
    size = 8.5 if figure.get_figwidth() > 4.5 else 7
    lines = _wrapped(text, figure.get_figwidth() * 72 - 14, size)
    height = 1.3 * size * len(lines) + 4
    _make_room_below(figure, height / 72)
    _write(figure, 7, height, lines, color=NOTE_GREY, fontsize=size)


def name_key(figure: Figure, names: Sequence[str], numbers: Sequence[int] | None = None) -> None:
    """List the names of numbered markers under a finished figure, which grows to hold them.

    Those numbered 20 or less are named, and the others are counted. Long names are wrapped.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    names : sequence of str
        The name of each marker.
    numbers : sequence of int, optional
        The number of each marker. By default they are numbered from 1.
    """
    numbered = zip(range(1, len(names) + 1) if numbers is None else numbers, names, strict=True)
    entries = sorted(entry for entry in numbered if entry[0] <= MOST_NUMBERED)
    if entries:
        size = 9 if figure.get_figwidth() > 4.5 else 7
        columns = max(2, int(figure.get_figwidth() / 2.8))
        pitch, indent = (figure.get_figwidth() * 72 - 10) / columns, 1.9 * size
        texts = [literal(legible(name, "(see the table)", sys.maxsize)) for _, name in entries]
        blocks = [_wrapped(text, pitch - indent - 4, size) for text in texts]
        heights = np.array([1.3 * size * len(lines) + 1 for lines in blocks])
        above = np.cumsum(heights) - heights
        column = (columns * above / heights.sum() + 1e-9).astype(int)
        above -= above[np.searchsorted(column, column)]  # each column starts at the top
        top = (above + heights).max() + 4
        _make_room_below(figure, (top + 2) / 72)
        for (number, _), lines, x, y in zip(entries, blocks, column, top - above, strict=True):
            left = 7 + x * pitch + indent
            _write(figure, left - 4, y, [str(number)], ha="right", weight="bold", fontsize=size)
            _write(figure, left, y, lines, fontsize=size)
    if unnamed := len(names) - len(entries):
        footnote(figure, f"Drawn without a number: {unnamed:,} more of your populations.")
