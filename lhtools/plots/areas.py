"""Patterns as stacked areas, as Heppell and colleagues drew them."""

from matplotlib.axes import Axes

from lhtools.models.checks import Numbers
from lhtools.models.pattern import RATE_NAMES, ElasticityPattern
from lhtools.plots.style import RATE_COLORS


def stacked_areas(axes: Axes, x: Numbers, pattern: ElasticityPattern) -> None:
    """Fertility at the bottom, adult survival on top; a hatch tells the middle band apart."""
    bands = axes.stackplot(x, *pattern, colors=RATE_COLORS, labels=RATE_NAMES, edgecolor="white")
    bands[1].set_hatch("///")
    for band in bands:
        band.set_linewidth(0.5)
    axes.set_ylim(0, 1)
    axes.margins(x=0)
