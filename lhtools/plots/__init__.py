"""The common style of the figures, the elasticity triangle, and the plots that notebooks share.

The colours are those of Okabe and Ito, which colour-blind readers can tell apart. These constants
keep them the same in every figure:

- `COLORS` is the palette, and `RATE_COLORS` has the colours of fertility, juvenile survival and
  adult survival.
- `INK` and `MUTED` are the colours of text and of secondary lines.
- `GROUPS` has the colour and marker of each group of Appendix 1: "shark", "turtle", "mammal" and
  "bird".
- `ESTIMATES` has the colour, marker and label of the "unbiased" pattern, and of the matrix-element
  sums with a "pre" or "post" census.
- `OPEN` has the keywords of an unfilled marker, and `FAINT` those of a pale reference line.
- `OWN` has the keywords of the marker for your own populations.

Creating a figure replaces your Matplotlib settings with ours. In a notebook, yours return when the
cell ends. In a script, draw inside `matplotlib.rc_context()` to get them back.
"""

from lhtools.plots.annotations import OWN, footnote, label_points, name_key, own_points
from lhtools.plots.areas import stacked_areas
from lhtools.plots.life_cycle import life_cycle_graph, stage_graph
from lhtools.plots.one_population import contribution_bars, elasticity_bars, projection_lines
from lhtools.plots.populations import among_others, by_group, four_groups, overview, ratios_by_group
from lhtools.plots.style import (
    COLORS,
    ESTIMATES,
    FAINT,
    GROUPS,
    INK,
    MUTED,
    OPEN,
    RATE_COLORS,
    category,
    key,
    legible,
    log_axis,
    mosaic,
    panels,
    stamp,
)
from lhtools.plots.triangle import Triangle, triangles

__all__ = [
    "COLORS",
    "ESTIMATES",
    "FAINT",
    "GROUPS",
    "INK",
    "MUTED",
    "OPEN",
    "OWN",
    "RATE_COLORS",
    "Triangle",
    "among_others",
    "by_group",
    "category",
    "contribution_bars",
    "elasticity_bars",
    "footnote",
    "four_groups",
    "key",
    "label_points",
    "legible",
    "life_cycle_graph",
    "log_axis",
    "mosaic",
    "name_key",
    "overview",
    "own_points",
    "panels",
    "projection_lines",
    "ratios_by_group",
    "stacked_areas",
    "stage_graph",
    "stamp",
    "triangles",
]


def __dir__() -> list[str]:
    """Offer only the public names to tab completion."""
    return __all__
