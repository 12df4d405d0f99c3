"""What a notebook needs to save its figure and to check itself against the printed page."""

from lhtools.companion.comparison import Comparison, corners, gather_ledger
from lhtools.companion.outputs import save_figure, save_table, say, show
from lhtools.companion.samples import heppell_sample, oli_dobson_sample

__all__ = [
    "Comparison",
    "corners",
    "gather_ledger",
    "heppell_sample",
    "oli_dobson_sample",
    "save_figure",
    "save_table",
    "say",
    "show",
]
