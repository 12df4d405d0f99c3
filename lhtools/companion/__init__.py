"""What a notebook needs to show and save its results, and to check them against the sources."""

from lhtools.analysis.advice import verdict as in_words
from lhtools.analysis.summaries import life_table_summary
from lhtools.companion.comparison import OUTCOMES, Comparison, corners, gather_ledger
from lhtools.companion.mammals import binomials, rebuilt_mammals, yearly_mammals
from lhtools.companion.outputs import save_figure, save_table, saved, say, show
from lhtools.companion.resampling import bootstrap
from lhtools.companion.samples import heppell_sample, oli_dobson_sample

__all__ = [
    "OUTCOMES",
    "Comparison",
    "binomials",
    "bootstrap",
    "corners",
    "gather_ledger",
    "heppell_sample",
    "in_words",
    "life_table_summary",
    "oli_dobson_sample",
    "rebuilt_mammals",
    "save_figure",
    "save_table",
    "saved",
    "say",
    "show",
    "yearly_mammals",
]
