"""The controls that choose a population, from the list or from an uploaded file."""

import re
from collections.abc import Callable

import ipywidgets as widgets

from lhtools.applied.explorer import fragments
from lhtools.applied.explorer.catalogue import ListedPopulation, bundled_populations
from lhtools.applied.explorer.controls import set_visible, styled
from lhtools.applied.explorer.upload import Upload


def _searchable(text: str) -> str:
    return text.casefold().replace("'", "’")


class Picker(widgets.VBox):
    """A searchable list of populations, to which an upload adds its own.

    Parameters
    ----------
    on_choice : callable
        Called with each `ListedPopulation` that is chosen.
    on_refusal : callable
        Called with a file's name and the next step to take, if the file cannot be read.
    """

    def __init__(
        self, on_choice: Callable[[ListedPopulation], None], on_refusal: Callable[[str, str], None]
    ) -> None:
        self._on_choice, self._on_refusal = on_choice, on_refusal
        self.entries = {entry.label: entry for entry in bundled_populations()}
        self.label = ""
        self.search = widgets.Text(description="Search", placeholder="Search by name or group")
        self.chooser = widgets.Select(description="Population", rows=3, options=list(self.entries))
        self.reading = Upload(self._add_uploaded, self._withdraw_uploaded)
        self.upload, self.options = self.reading.button, self.reading.options
        self.file_note = self.reading.note
        first_row = widgets.HBox([styled(self.search, "lh-unlabelled"), self.upload])
        self.no_match = styled(widgets.HTML(), "lh-no-match")
        set_visible(self.no_match, False)
        chooser = styled(self.chooser, "lh-unlabelled")
        super().__init__([first_row, chooser, self.no_match, self.reading.box])
        self.search.observe(lambda _: self._refresh_list(), "value")
        self.chooser.observe(self._chosen_from_list, "value")

    def matching(self, query: str) -> list[str]:
        """Return the labels that contain every word. "Row 8" does not match row 87."""
        words = _searchable(query).split()
        patterns = [rf"\b{word}\b" if word.isdigit() else re.escape(word) for word in words]
        return [
            label
            for label, entry in self.entries.items()
            if all(re.search(word, _searchable(f"{label} {entry.keywords}")) for word in patterns)
        ]

    def choose(self, label: str) -> None:
        """Choose the population with this label."""
        self.label = label
        self._refresh_list()
        self._on_choice(self.entries[label])

    def _refresh_list(self) -> None:
        """List the populations that match the search, without choosing any of them."""
        matches = self.matching(self.search.value)
        self.chooser.unobserve(self._chosen_from_list, "value")
        self.chooser.options = matches
        self.chooser.value = self.label if self.label in matches else None
        self.chooser.observe(self._chosen_from_list, "value")
        advice = f"No population matches “{self.search.value}”. Try one word, or upload a file."
        self.no_match.value = "" if matches else fragments.alert(advice)
        set_visible(self.no_match, not matches)
        set_visible(self.chooser, bool(matches))

    def distinction(self, entry: ListedPopulation) -> str:
        """Return the row of a population, as in "(row 87)", if another one has the same name."""
        namesakes = sum(other.name == entry.name for other in self.entries.values())
        return entry.label.removeprefix(entry.name).strip() if namesakes > 1 else ""

    def _chosen_from_list(self, _: object) -> None:
        if self.chooser.value is not None:
            self.label = self.chooser.value
            self.reading.box.toggle.value = False
            self._on_choice(self.entries[self.label])

    def _without_file(self, file_name: str) -> dict[str, ListedPopulation]:
        return {
            label: entry
            for label, entry in self.entries.items()
            if not (entry.file and entry.file.name == file_name)
        }

    def _add_uploaded(self, entries: list[ListedPopulation]) -> None:
        uploaded = {entry.label: entry for entry in entries}
        self.entries = uploaded | self._without_file(entries[0].file.name)  # type: ignore[union-attr]
        self.search.value = ""
        self.choose(self.label if self.label in uploaded else entries[0].label)

    def _withdraw_uploaded(self, file_name: str, next_step: str) -> None:
        self.entries = self._without_file(file_name)
        if self.label in self.entries:  # a population of this file stays chosen for the next try
            self.label = ""
        self._refresh_list()
        self._on_refusal(file_name, next_step)
