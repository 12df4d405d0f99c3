"""Drop-down lists in which the user says what each column of an uploaded table contains."""

from collections.abc import Callable, Mapping, Sequence

import ipywidgets as widgets

from lhtools.applied.io.layouts.column_roles import assign_roles, best_header, missing_roles
from lhtools.applied.io.layouts.missing_columns import lacks_only_durations
from lhtools.applied.io.layouts.spellings import (
    FERTILITY_ROLES,
    LIFE_TABLE,
    MATRIX,
    RATES,
    STAGES,
    SURVIVAL_ROLES,
)
from lhtools.errors import InputError

# For each kind of table, the roles that it needs (as in --column ROLE=HEADER) and their labels.
ROLE_LABELS = {
    LIFE_TABLE: {"age": "Age", "lx": "Survival", "mx": "Fertility (daughters per female)"},
    STAGES: {
        "duration": "Stage duration",
        "survival": "Annual survival",
        "mx": "Fertility (daughters per female)",
    },
    RATES: {
        "alpha": "Age at first reproduction",
        "omega": "Age at last reproduction",
        "Sj": "Juvenile survival",
        "Sa": "Adult survival",
        "m": "Fertility (daughters per female)",
    },
    MATRIX: {"from": "From class", "to": "To class", "value": "Matrix element"},
}
KINDS = {
    "life table": LIFE_TABLE,
    "table of stages": STAGES,
    "constant rates": RATES,
    "list of matrix elements": MATRIX,
}
SURVIVAL_MEASURE = "That survival is"
SURVIVAL_MEASURES = {
    "choose its meaning…": "",
    "annual survival": "px",
    "survivorship from birth": "lx",
    "annual mortality": "qx",
    "number alive in a cohort": "count",
}
FERTILITY_MEASURES = {
    "daughters per female per year": "",
    "young of both sexes per litter": "litter",
}
_ALTERNATIVE_ROLES = {"lx": SURVIVAL_ROLES, "mx": FERTILITY_ROLES, "m": ("m", "F", "litter")}


def _highlight(choice: widgets.Dropdown, is_needed: bool) -> None:
    (choice.add_class if is_needed else choice.remove_class)("lh-needed")


class ColumnLists(widgets.VBox):
    """A list of the file's headers for each quantity that its kind of table needs.

    Parameters
    ----------
    on_change : callable
        Called whenever the user chooses a column or another kind of table.
    """

    def __init__(self, on_change: Callable[[], None]) -> None:
        super().__init__()
        self._on_change = on_change
        self.headers: Sequence[str] = []
        self.lists: dict[str, widgets.Dropdown] = {}

    def offer(self, headers: Sequence[str]) -> None:
        """Offer these headers, and forget any earlier choices."""
        self.headers, self.lists = headers, {}
        self.children: Sequence[widgets.Widget] = []
        if not headers:
            return
        closest = best_header(list(headers), {})
        kind = closest.kind if len(closest.data_columns) >= 2 else LIFE_TABLE
        kind = STAGES if lacks_only_durations(headers, closest) else kind
        self.kind = widgets.Dropdown(description="Kind of table", options=KINDS, value=kind)
        self.kind.observe(self._kind_chosen, "value")
        self.survival_measure = widgets.Dropdown(
            description=SURVIVAL_MEASURE, options=SURVIVAL_MEASURES
        )
        self.fertility_measure = widgets.Dropdown(
            description="That fertility is", options=FERTILITY_MEASURES
        )
        self._measures = {
            "lx": self.survival_measure,
            "mx": self.fertility_measure,
            "m": self.fertility_measure,
        }
        for measure in (self.survival_measure, self.fertility_measure):
            measure.observe(self._column_chosen, "value")
        self._make_lists()

    def _chosen(self) -> dict[str, str]:
        return {role: choice.value for role, choice in self.lists.items() if choice.value}

    @property
    def columns(self) -> dict[str, str]:
        """The header that the user chose for each role."""
        return {
            (self._measures[role].value or role) if role in self._measures else role: header
            for role, header in self._chosen().items()
        }

    @property
    def needs_survival_measure(self) -> bool:
        """Whether a life table's survival column has been chosen, but not yet its meaning."""
        return "lx" in self._chosen() and not self.survival_measure.value

    @property
    def has_chosen_fertility(self) -> bool:
        """Whether the user has chosen the fertility column, and with it what that column counts."""
        return bool({"mx", "m"} & self._chosen().keys())

    def missing(self, typed_columns: Mapping[str, str]) -> list[str]:
        """Return the labels of the quantities that have no column yet."""
        roles = self._missing_roles(typed_columns)
        return [ROLE_LABELS[self.kind.value][role] for role in roles]

    def _missing_roles(self, typed_columns: Mapping[str, str]) -> list[str]:
        if not self.headers:
            return []
        try:
            columns = assign_roles(
                list(self.headers), self.kind.value, {**self.columns, **typed_columns}
            )
        except InputError:  # reading the file fails in the same way, and reports the cause
            return []
        return missing_roles({meaning.role for meaning in columns.values()}, self.kind.value)

    def _make_lists(self) -> None:
        kind, self.lists = self.kind.value, {}
        recognised = assign_roles(list(self.headers), kind, {})
        missing = self._missing_roles({})
        for role, label in ROLE_LABELS[kind].items():
            roles = _ALTERNATIVE_ROLES.get(role, (role,))
            matches = [self.headers[i] for i, match in recognised.items() if match.role in roles]
            rates = [self.headers[i] for i, match in recognised.items() if match.role != "count"]
            matches = [header for header in matches if header in rates] or matches
            default = f"automatic: {', '.join(matches)}" if matches else "automatic"
            self._add_list(role, label, "choose a column…" if role in missing else default)
        if kind != RATES:
            self._add_list("start", "Today’s counts", "none")
        self._arrange()

    def _add_list(self, role: str, label: str, default: str) -> None:
        options = [(default, ""), *((header, header) for header in self.headers)]
        self.lists[role] = widgets.Dropdown(description=label, options=options)
        self.lists[role].observe(self._column_chosen, "value")

    def _arrange(self) -> None:
        """Highlight the lists that still need a choice, and ask what a chosen rate means."""
        rows, missing = [self.kind], self._missing_roles({})
        for role, choice in self.lists.items():
            _highlight(choice, role in missing)
            rows.append(choice)
            if choice.value and role in self._measures:
                rows.append(self._measures[role])
        _highlight(self.survival_measure, self.needs_survival_measure)
        self.children = rows

    def _kind_chosen(self, _: object) -> None:
        self._make_lists()
        self._on_change()

    def _column_chosen(self, _: object) -> None:
        self._arrange()
        self._on_change()
