"""What a notebook needs to show and save its results, and to check them against the sources.

`OUTCOMES` lists the verdicts that a `Comparison` can reach. `in_words`, `heppell_sample` and
`oli_dobson_sample` are loaded from outside the core when they are first used. The last two give the
stand-in data that notebooks copied from release 0.1 use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lhtools.companion.comparison import (
    OUTCOMES,
    Comparison,
    corners,
    gather_ledger,
    with_printed_digits,
)
from lhtools.companion.mammals import (
    binomials,
    breeds_implausibly_early,
    five_variables,
    heppells_mammals,
    rebuilt_mammals,
    yearly_mammals,
)
from lhtools.companion.outputs import (
    folded_answer,
    is_published,
    notice,
    save_figure,
    save_table,
    saved,
    say,
    show,
)
from lhtools.companion.own_data import appendix1_with, name_left_out, own_populations
from lhtools.companion.parameters import check_choice, check_file, check_number, check_numbers
from lhtools.companion.replaced_rows import first_ranked, published_rows, show_ranking_changes
from lhtools.companion.resampling import bootstrap
from lhtools.companion.summaries import life_table_summary

if TYPE_CHECKING:
    from lhtools.applied.wording.verdicts import in_words
    from lhtools.companion.figure_widget import FigureWidget
    from lhtools.companion.life_spans import life_span_widget, with_life_spans
    from lhtools.legacy.samples import heppell_sample, oli_dobson_sample

__all__ = [
    "OUTCOMES",
    "Comparison",
    "FigureWidget",
    "appendix1_with",
    "binomials",
    "bootstrap",
    "breeds_implausibly_early",
    "check_choice",
    "check_file",
    "check_number",
    "check_numbers",
    "corners",
    "first_ranked",
    "five_variables",
    "folded_answer",
    "gather_ledger",
    "heppell_sample",
    "heppells_mammals",
    "in_words",
    "is_published",
    "life_span_widget",
    "life_table_summary",
    "name_left_out",
    "notice",
    "oli_dobson_sample",
    "own_populations",
    "published_rows",
    "rebuilt_mammals",
    "save_figure",
    "save_table",
    "saved",
    "say",
    "show",
    "show_ranking_changes",
    "with_life_spans",
    "with_printed_digits",
    "yearly_mammals",
]

_LOADED_ON_FIRST_USE = {
    "FigureWidget": "lhtools.companion.figure_widget",  # ipywidgets is slow to import
    "life_span_widget": "lhtools.companion.life_spans",  # and so is Matplotlib
    "with_life_spans": "lhtools.companion.life_spans",
    "in_words": "lhtools.applied.wording.verdicts",
    "heppell_sample": "lhtools.legacy.samples",
    "oli_dobson_sample": "lhtools.legacy.samples",
}


def __getattr__(name: str) -> object:
    """Load the names that most notebooks do not need when they are first used."""
    if name not in _LOADED_ON_FIRST_USE:
        raise AttributeError(f"module 'lhtools.companion' has no attribute {name!r}")
    return getattr(import_module(_LOADED_ON_FIRST_USE[name]), name)


def __dir__() -> list[str]:
    """Offer only the public names to tab completion."""
    return __all__
