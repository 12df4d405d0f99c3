"""The controls that upload a file and settle how it is read."""

import shlex
from collections.abc import Callable, Iterable
from dataclasses import replace

import ipywidgets as widgets

from lhtools.applied.explorer import fragments, labels
from lhtools.applied.explorer.catalogue import (
    MAX_MEGABYTES,
    File,
    ListedPopulation,
    read_populations,
)
from lhtools.applied.explorer.column_lists import SURVIVAL_MEASURE, ColumnLists
from lhtools.applied.explorer.controls import Fold, set_visible, styled, text_box
from lhtools.applied.explorer.file_headers import headers_in
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import Fix, as_typed, quoted
from lhtools.applied.refusals import ANY_HEADER, ANY_ROWS, ANY_SURVIVAL, fixes_of
from lhtools.applied.terminal.options import parse_reading
from lhtools.errors import InputError, plural

_ON_FERTILITY = (reading.FERTILITY_MAY_COUNT_BOTH_SEXES, reading.FERTILITY_MAY_BE_PER_LITTER)


def _placeholder_in(fix: Fix) -> str:
    """Return the word that stands for a value which only the user knows, if a fix has one."""
    values = (option.value.rpartition("=")[2] for option in fix)
    return next((value for value in values if value in (ANY_HEADER, ANY_ROWS, ANY_SURVIVAL)), "")


def _with_fix(typed: str, fix: Fix) -> str:
    """Return the typed options with a fix added. It replaces any earlier value of its options."""
    replaced = {option.flag for option in fix} - {"--column"}
    try:
        words = shlex.split(typed)
    except ValueError:  # an unclosed quotation mark
        words = []
    kept, keeping = [], True
    for word in words:
        if word.startswith("--"):
            keeping = word.partition("=")[0] not in replaced
        if keeping:
            kept.append(word)
    return " ".join([*map(quoted, kept), as_typed(fix)])


class Upload:
    """An upload button, and a folded box that says how the file is read.

    Parameters
    ----------
    on_read : callable
        Called with the file's populations whenever it has been read.
    on_refusal : callable
        Called with the file's name and the next step to take, whenever it cannot be read.

    Attributes
    ----------
    file : File or None
        The latest upload.
    suggestions : list of Fix
        The reading options that the current warnings suggest. Each has a numbered button.
    """

    def __init__(
        self,
        on_read: Callable[[list[ListedPopulation]], None],
        on_refusal: Callable[[str, str], None],
    ) -> None:
        self._on_read, self._on_refusal = on_read, on_refusal
        self.file: File | None = None
        self.suggestions: list[Fix] = []
        tooltip = f"A spreadsheet, text file or R data file of up to {MAX_MEGABYTES} MB"
        self.button = widgets.FileUpload(description="Upload a file", tooltip=tooltip)
        self.columns = ColumnLists(self._read)
        self.options = text_box(labels.READING_OPTIONS, "--sheet 2 --range B4:F20")
        self.note, self.suggestion_buttons = widgets.HTML(), widgets.VBox()
        self.box = Fold(
            labels.READING, [self.columns, self.note, self.suggestion_buttons, self.options]
        )
        set_visible(self.box, False)
        self.button.observe(self._file_arrived, "value")
        self.options.observe(lambda _: self._read(), "value")

    def suggest(self, fixes: Iterable[Fix]) -> None:
        """Offer a button for each of these reading options."""
        suggestions = list(dict.fromkeys(filter(None, fixes)))
        if suggestions != self.suggestions:
            self.suggestions = suggestions
            self.suggestion_buttons.children = [
                self._suggestion_widget(number, fix) for number, fix in enumerate(suggestions, 1)
            ]

    def _suggestion_widget(self, number: int, fix: Fix) -> widgets.Widget:
        """Return a button that applies a fix, or an instruction if the fix needs a value."""
        if placeholder := _placeholder_in(fix):
            instruction = (
                f"Suggestion {number}: type {as_typed(fix)} under “{labels.READING_OPTIONS}”, "
                f"with your own value in place of {placeholder}."
            )
            return widgets.HTML(fragments.element("p", instruction))

        def apply(_: object) -> None:
            self.options.value = _with_fix(self.options.value, fix)

        button = widgets.Button(description=f"Apply suggestion {number}: {as_typed(fix)}")
        button.on_click(apply)
        return styled(button, "lh-suggestion")

    def _file_arrived(self, _: object) -> None:
        # The button is emptied, because it reports only a file that differs from the one it holds.
        uploads, self.button.value = self.button.value, ()
        for upload in uploads:
            self.box.toggle.value = False
            # The choices that were made for one file must not be applied to the next.
            self.file, self.options.value = None, ""
            self.columns.offer([])
            self.file = File(upload["name"], bytes(upload["content"]))
            self._read()

    def _read(self) -> None:
        if self.file is None:
            return
        set_visible(self.box, True)
        missing = []
        try:
            typed = ReadOptions.of(parse_reading(self.options.value))
            if (headers := headers_in(self.file, typed)) != self.columns.headers:
                self.columns.offer(headers)
            missing = self.columns.missing(typed.columns)
            if self.columns.needs_survival_measure:
                self._ask_what_survival_means(self.file)
                return
            options = replace(typed, columns={**self.columns.columns, **typed.columns})
            entries, description = read_populations(self.file, options)
        except InputError as error:
            self._refuse(self.file, error, missing)
            return
        self.note.value = fragments.paragraphs(description.splitlines(), "lh-hint")
        set_visible(self.columns, not missing)  # the labels of a matrix are not column headers
        self._on_read([self._without_settled_warnings(entry) for entry in entries])

    def _without_settled_warnings(self, entry: ListedPopulation) -> ListedPopulation:
        """Drop any doubt about a fertility whose meaning the user has chosen from a list."""
        if not self.columns.has_chosen_fertility:
            return entry
        notes = tuple(note for note in entry.population.notes if note.kind not in _ON_FERTILITY)
        return replace(entry, population=replace(entry.population, notes=notes))

    def _ask_what_survival_means(self, file: File) -> None:
        self.suggest([])
        self.note.value = ""
        next_step = (
            f"Say what the survival column contains, in the highlighted list “{SURVIVAL_MEASURE}” "
            f"under “{labels.READING}”."
        )
        self._on_refusal(file.name, next_step)

    def _refuse(self, file: File, error: InputError, missing: list[str]) -> None:
        # The lists of headers take the place of any suggestion to name a column.
        self.suggest(
            fix for fix in fixes_of(error) if not missing or _placeholder_in(fix) != ANY_HEADER
        )
        set_visible(self.columns, True)
        self.box.toggle.value = True
        if missing:
            # A suggestion makes sense only beside the message that explains it.
            self.note.value = (
                fragments.alert(error)
                if self.suggestions
                else fragments.folded("The full message", error)
            )
            alternative = ", or apply a suggestion there" if self.suggestions else ""
            quantities = ", ".join(f"“{label}”" for label in missing)
            next_step = (
                f"No column was recognised for {quantities}. Choose from the highlighted "
                f"{plural(len(missing), 'list')} under “{labels.READING}”{alternative}."
            )
        else:
            self.note.value = fragments.alert(error)
            next_step = f"The cause, and what to do about it, are given under “{labels.READING}”."
        self._on_refusal(file.name, next_step)
