"""The elasticity triangle: fertility to the left, juvenile survival right, adult survival up."""

from collections.abc import Sequence
from typing import Any, cast

import mpltern  # noqa: F401  (registers the projection)
import numpy as np
from matplotlib.figure import Figure

from lhtools.models.checks import Numbers
from lhtools.models.pattern import ElasticityPattern
from lhtools.plots.annotations import label_points, own_points, text_width
from lhtools.plots.style import INK, MUTED, Look, legible, new_figure

_LEFT_CORNER = -1 / np.sqrt(3)  # mpltern puts x = 0 under the apex
STAR: Look = {  # open, so that it hides no neighbour
    "marker": "*",
    "markersize": 12,
    "markerfacecolor": "none",
    "markeredgecolor": INK,
    "markeredgewidth": 0.9,
}
SCALE_GREY = "#4d4d4d"
_TICKS = [0.2, 0.4, 0.6, 0.8]
_ROW = 13  # points from one row of labels under the base to the next
_NARROW = 4.7  # inches: a narrower triangle needs a row of its own for the names of two corners


def position(pattern: ElasticityPattern) -> tuple[Numbers, Numbers]:
    """Locate elasticity patterns in the data coordinates of a triangle's axes.

    The apex is at (0, 1), and the base is at y = 0.
    """
    x, y = pattern.xy()
    return x + _LEFT_CORNER, y


class Triangle:
    """One elasticity triangle in a figure (Mollet 2005, §2.2).

    Each point is a normalised elasticity pattern. The nearer it is to a corner, the larger is the
    elasticity of that corner's vital rate. `triangles` is the usual way to create one.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure in which to draw.
    box : sequence of float
        The left, bottom, width and height of the triangle and its labels, as fractions of the
        figure.
    title : str, optional
        The title, at the top left.

    Attributes
    ----------
    axes : mpltern.TernaryAxes
        The axes, for any further drawing.
    """

    def __init__(self, figure: Figure, box: Sequence[float], title: str = "") -> None:
        left, bottom, width, height = box
        inches = width * figure.get_figwidth()
        self._name_size = min(1.48 * inches, 9)  # points: 26 letters fit in the left half
        self._label_size = min(max(7 + 0.55 * inches, 9), 10.5)  # so that no text is below 7 pt
        self._point = -2 * _LEFT_CORNER / (0.86 * inches * 72)  # one point, in data coordinates
        inner = (left + 0.07 * width, bottom + 0.12 * height, 0.86 * width, 0.755 * height)
        self.axes = cast(Any, figure.add_axes(inner, projection="ternary"))
        for axis in (self.axes.taxis, self.axes.laxis, self.axes.raxis):
            axis.set_ticks(_TICKS)
            axis.set_label_coords(0, 0)
        # We place title and labels ourselves. Left automatic, they take most of the drawing time.
        self.axes.set_title("", y=1)
        ticks = {"labelsize": 8, "length": 5} if inches > 4 else {"labelsize": 7, "length": 3}
        self.axes.tick_params(labelrotation="horizontal", color=MUTED, pad=2, **ticks)
        self.axes.grid(color="#ececec", linewidth=0.6)
        self.axes.set_axisbelow(True)
        self._label_corners_and_scales(is_narrow=inches < _NARROW)
        figure.text(
            left + 0.03 * width, bottom + 0.96 * height, title, weight="bold", fontsize=10.5
        )

    def _label_corners_and_scales(self, *, is_narrow: bool) -> None:
        """Name the three corners and the three scales."""
        corner = {"fontsize": self._label_size, "color": INK}
        scale = {"fontsize": self._label_size - 2, "color": SCALE_GREY}
        self._text(0, 1 + max(0.045, 9 * self._point), "Adult survival", **corner)
        title_y = -(10 + _ROW) * self._point
        corner_y, title_x = (title_y - _ROW * self._point, 0) if is_narrow else (title_y, -0.08)
        self._under_base = [
            self._text(title_x, title_y, "normalised elasticity of juvenile survival →", **scale),
            self._text(-0.63, corner_y, "Fertility", ha="left", **corner),
            self._text(0.63, corner_y, "Juvenile survival", ha="right", **corner),
        ]
        self._has_alpha_labels = False
        outward = max(0.14, 28 * self._point)  # from the middle of a side, past its numbers
        x, y = -_LEFT_CORNER / 2 + 0.866 * outward, 0.5 + 0.5 * outward
        self._text(x, y, "← normalised elasticity of adult survival", rotation=-60, **scale)
        self._text(-x, y, "← normalised elasticity of fertility", rotation=60, **scale)

    def _text(self, x: float, y: float, text: str, **style: Any) -> Any:
        """Write centred text at a position in the triangle's data coordinates."""
        style = {"ha": "center", "va": "center"} | style
        return self.axes.text(x, y, text, transform=self.axes.transData, clip_on=False, **style)

    def line(self, pattern: ElasticityPattern, **style: Any) -> Any:
        """Draw a line through some patterns, in order.

        Parameters
        ----------
        pattern : ElasticityPattern
            The patterns, which need not be normalised.
        **style
            Properties of a Matplotlib line, such as `color`, `marker` and `label`.

        Returns
        -------
        matplotlib.lines.Line2D
            The line.
        """
        x, y = np.broadcast_arrays(*position(pattern))
        return self.axes.plot(x, y, transform=self.axes.transData, **style)[0]

    def points(self, pattern: ElasticityPattern, **style: Any) -> Any:
        """Draw a marker for each pattern.

        Parameters
        ----------
        pattern : ElasticityPattern
            One pattern or an array of them, which need not be normalised.
        **style
            Properties of a Matplotlib line, such as `color`, `marker` and `label`.

        Returns
        -------
        matplotlib.lines.Line2D
            The markers.
        """
        defaults: Look = {
            "marker": "o",
            "markeredgecolor": "white",
            "markeredgewidth": 0.4,
            "markersize": 5.5,
        }
        if style.get("markerfacecolor") == "none":
            defaults["markeredgecolor"] = style.get("color", INK)
        return self.line(
            pattern, **({"linestyle": "", "clip_on": False, "zorder": 3} | defaults | style)
        )

    def links(self, start: ElasticityPattern, end: ElasticityPattern, **style: Any) -> None:
        """Draw a separate line from each starting pattern to the corresponding final pattern.

        Parameters
        ----------
        start, end : ElasticityPattern
            The two ends of each line. Both have the same number of populations.
        **style
            Properties of a Matplotlib line, such as `color`, `marker` and `label`.
        """
        segments = (
            np.column_stack([a, b, np.full(np.size(a), np.nan)]).ravel()
            for a, b in zip(start.normalized(), end.normalized(), strict=True)
        )
        self.line(ElasticityPattern(*segments), **({"color": "#aaaaaa", "linewidth": 0.7} | style))

    def alpha_contours(self, alphas: Sequence[float] = (1, 2, 5, 15), lost_years: int = 0) -> None:
        """Draw contours of the age at first reproduction, which run from the apex to the base.

        On each contour, E(Sj)/E(m) = α − `lost_years`. Their labels go under the scale along the
        base. A label that would collide with the one before it is left out.

        Parameters
        ----------
        alphas : sequence of float, optional
            The ages at first reproduction, in years.
        lost_years : int, optional
            The number of juvenile years that the plotted patterns omit. Use 1 for the
            matrix-element sums of a pre-breeding matrix.
        """
        for label in [] if self._has_alpha_labels else self._under_base:
            label.set_y(label.get_position()[1] - _ROW * self._point)
        self._has_alpha_labels = True
        size, labelled_to = self._label_size - 1, -np.inf
        for number, alpha in enumerate(sorted(alphas)):
            x, _ = position(ElasticityPattern(1, alpha - lost_years, 0))
            style = {"color": MUTED, "linewidth": 0.6, "transform": self.axes.transData}
            self.axes.plot([0, x, x], [1, 0, -16 * self._point], clip_on=False, zorder=1, **style)
            text = f"{alpha:.3g}" if number else f"α = {alpha:.3g}"
            half_width = (text_width(text, size) / 2 + 1.5) * self._point
            centre = max(x, labelled_to + half_width)
            if centre - x < 0.7 * half_width:  # any further, and it would leave its contour
                self._text(centre, -(10 + _ROW) * self._point, text, color=SCALE_GREY, size=size)
                labelled_to = centre + half_width

    def ratio_contours(
        self, ratios: Sequence[float] = (2,), symbol: str = "Ā/α", *, whole: bool = False
    ) -> None:
        """Draw dashed contours of Ā/α, on which E(Sa)/E(Sj) = Ā/α − 1 (eq. A2.13).

        Parameters
        ----------
        ratios : sequence of float, optional
            The values of Ā/α, each 1 or more. Above the contour for 2, adult survival has a larger
            elasticity than juvenile survival.
        symbol : str, optional
            The name of the ratio in the labels.
        whole : bool, optional
            True to cross the entire triangle. By default the contours cross its right half, where α
            is at least 1.
        """
        for ratio in ratios:
            ends = ElasticityPattern(np.array([1, 0]), 1, ratio - 1)
            x, y = position(ends)
            label, size = f"{symbol} = {ratio:g}", self._label_size - 1
            if whole:
                ends = ElasticityPattern(np.array([1e9, 0]), 1, ratio - 1)
                self._text(x[0] - 0.42, 0.27 * y[0] + 0.03, label, rotation=30, fontsize=size)
            else:
                self._text(x[0] - 0.035, y[0], label, ha="right", fontsize=size)
            self.line(ends, color=INK, linewidth=0.9 if ratio == 2 else 0.6, linestyle="--")

    def span_contours(self, spans: Sequence[float]) -> None:
        """Draw dotted contours of Ā − α, which equals E(Sa)/E(m).

        Parameters
        ----------
        spans : sequence of float
            The values of Ā − α, in years.
        """
        for span in spans:
            ends = ElasticityPattern(np.array([1, 0]), 1, np.array([span, 0]))
            self.line(ends, color=INK, linewidth=0.9 if span == 1 else 0.6, linestyle=":")
            x, y = position(ends)
            self._text(x[0] - 0.02, y[0], f"Ā − α = {span:g}", ha="right", fontsize=8)

    def stars(
        self,
        pattern: ElasticityPattern,
        names: Sequence[str] = (),
        *,
        labels: Sequence[object] = (),
        **style: Any,
    ) -> None:
        """Mark some patterns with numbered stars.

        Parameters
        ----------
        pattern : ElasticityPattern
            The patterns, which are numbered from 1.
        names : sequence of str, optional
            The name of each, for a list in the left half of the triangle. There is room for four
            short names; `name_key` lists more, under the figure.
        labels : sequence, optional
            What to write in place of the numbers, such as "abcd".
        **style
            Properties of a Matplotlib line, such as `color`, `marker` and `label`.
        """
        self.points(pattern, **(STAR | {"zorder": 4} | style))
        x, y = np.atleast_1d(*position(pattern))
        labels = (labels or range(1, len(x) + 1))[: len(x)]
        for row, (label, name) in enumerate(zip(labels, names, strict=False)):
            height = 0.033 + 0.043 * (len(names) - 1 - row)
            entry = f"{label}  {legible(name, '(see the table)')}"
            self._text(-0.455, height, entry, ha="left", fontsize=self._name_size)
        label_points(self.axes, x, y, labels, min(self._label_size - 1.5, 8.5))

    def own_points(self, pattern: ElasticityPattern, numbers: Sequence[int]) -> None:
        """Draw your own populations as numbered yellow diamonds. Draw everything else first.

        Parameters
        ----------
        pattern : ElasticityPattern
            The pattern of each population.
        numbers : sequence of int
            The number of each population in `name_key`. Numbers above 20 are not written.
        """
        own_points(self.axes, *position(pattern), numbers)


def triangles(
    titles: Sequence[str],
    columns: int = 2,
    *,
    size: float = 4.6,
    key_rows: int = 1,
    **figure_options: Any,
) -> tuple[Figure, list[Triangle]]:
    """Create a figure of empty elasticity triangles, with room below for a legend.

    Parameters
    ----------
    titles : sequence of str
        The title of each triangle, which may be empty.
    columns : int, optional
        The greatest number of triangles in one row.
    size : float, optional
        The width of one triangle with its labels, in inches.
    key_rows : int, optional
        The number of rows to leave for the legend that `key` adds.
    **figure_options
        Further arguments of `matplotlib.figure.Figure`.

    Returns
    -------
    figure
        matplotlib.figure.Figure: The figure.
    triangles
        list of Triangle: The triangles, in reading order.

    Examples
    --------
    >>> import lhtools as lh
    >>> from lhtools import plots
    >>> solved = lh.VitalRates.from_table(lh.datasets.table1()).solve()
    >>> figure, (triangle,) = plots.triangles(["Four model species"])
    >>> triangle.alpha_contours()
    >>> markers = triangle.points(solved.pattern, **plots.ESTIMATES["unbiased"])
    >>> triangle.links(solved.pattern, solved.biased_pattern("post"))
    >>> plots.key(figure)
    """
    columns = min(columns, len(titles))
    rows = -(-len(titles) // columns)
    panel, below, above = 0.95 * size, 0.35 + 0.22 * key_rows, 0.1
    labels = (16 + _ROW * (3 if size < _NARROW else 2)) / 72  # their depth under the base
    overhang = max(labels - 0.12 * panel, 0)
    height = rows * (panel + overhang) + below + above
    figure = new_figure(columns * size, height, **figure_options)
    created = []
    for number, title in enumerate(titles):
        row, column = divmod(number, columns)
        bottom = (below + overhang + (rows - 1 - row) * (panel + overhang)) / height
        created.append(
            Triangle(figure, (column / columns, bottom, 1 / columns, panel / height), title)
        )
    return figure, created
