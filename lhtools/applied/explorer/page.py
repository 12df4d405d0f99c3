"""The explorer's screen, whose controls follow the population that was chosen."""

from collections import deque
from collections.abc import Callable

import ipywidgets as widgets
import numpy as np

from lhtools.applied.explorer import fragments, labels, readout
from lhtools.applied.explorer.catalogue import ListedPopulation
from lhtools.applied.explorer.controls import (
    GROWTH_RATES,
    MULTIPLIERS,
    Dial,
    Fold,
    group,
    page_setup,
    set_visible,
    styled,
    text_box,
)
from lhtools.applied.explorer.downloads import ReportButton, scenario_link
from lhtools.applied.explorer.live_triangle import LiveTriangle
from lhtools.applied.explorer.picker import Picker
from lhtools.applied.explorer.rate_sliders import RateSliders
from lhtools.applied.explorer.scenario import Scenario, Settings, assess_scenario
from lhtools.applied.explorer.scenario_file import scenario_file
from lhtools.applied.explorer.scenario_report import scenario_report
from lhtools.applied.io.formats.numbers import to_number
from lhtools.applied.notes.note import Topic
from lhtools.companion.figure_widget import WithStill
from lhtools.errors import InputError
from lhtools.models.pattern import ElasticityPattern

LONGEST_TRAIL = 300  # earlier positions that the triangle joins with a line


class Explorer(WithStill, widgets.VBox):
    """A widget that shows how a population responds when its vital rates change.

    Parameters
    ----------
    start : str, default "row 87"
        Words that find the first population, as in the search box: "killer whale", "row 87".

    Attributes
    ----------
    start : ListedPopulation
        The chosen population, before any change. ``start.name`` is its name.
    rates : VitalRates, LifeTable, ProjectionMatrix, MinimalData or TwoAges
        Its model, with the rates that the sliders set. Multipliers are not included.
    dials : dict of str to Dial
        The population's sliders. ``dials["sa"].box.value = "0.9"`` sets adult survival.
    canvas : LiveTriangle
        The elasticity triangle. ``canvas.still()`` returns it as a Matplotlib figure.
    scenario : Scenario
        The results on show. `before`, `now` and `aimed` are its three assessments.

    Raises
    ------
    InputError
        If no population matches `start`.
    """

    def __init__(self, start: str = "row 87") -> None:
        self._paused = False  # while several controls are being set together
        self._trail: deque[ElasticityPattern] = deque(maxlen=LONGEST_TRAIL)
        self._make_controls()
        self._make_displays()
        self._screen = styled(
            widgets.Box([self._headline, self._arrange_controls(), self._results]), "lh-screen"
        )
        super().__init__([page_setup(), self._screen])
        self.add_class("lhtools")
        self.full = self.minimal = self.stages = self  # the tabs of earlier releases
        if not (matches := self.picker.matching(str(start))):
            raise InputError(
                f"start = {start!r}: no population matches it. Try a name, or 'row 1' to 'row 240'"
            )
        self.picker.choose(matches[0])

    def _make_controls(self) -> None:
        self.picker = Picker(self._population_chosen, self._show_refusal)
        self.search, self.chooser = self.picker.search, self.picker.chooser
        self.upload, self.file_note = self.picker.upload, self.picker.file_note

        self.ages = text_box(labels.AGES, "all, or such as 1-6 or 7-")
        self.factor = Dial(labels.AGE_MULTIPLIER, MULTIPLIERS, self.update, 1)
        self.target = Dial(labels.TARGET, GROWTH_RATES, self.update, 1)
        self.years = Dial(labels.YEARS, range(5, 101, 5), self.update, 20)
        self.females = text_box(labels.FEMALES, "such as 250, or adults=70")
        self.counts = widgets.Dropdown(description=labels.COUNTS, options=[("none", "")])
        censuses = [(name, census) for census, name in labels.CENSUSES.items()]
        self.census = widgets.Dropdown(description=labels.CENSUS, options=censuses)
        self.first_year_survival = text_box(labels.FIRST_YEAR_SURVIVAL, "if known, such as 0.6")
        self.first_adult = text_box(labels.FIRST_ADULT, "where reproduction begins")
        self.biased = widgets.Checkbox(description=labels.MATRIX_SUMS, indent=False)
        self._inputs = [
            self.ages,
            self.females,
            self.counts,
            self.census,
            self.first_year_survival,
            self.first_adult,
            self.biased,
        ]
        for control in self._inputs:
            control.observe(lambda _: self.update(), "value")

        self.report = ReportButton(lambda: scenario_report(self.scenario))
        self.reset = widgets.Button(description="Reset")
        self.reset.on_click(lambda _: self.begin(self.start))

    def _arrange_controls(self) -> widgets.VBox:
        self._rate_sliders, self._multipliers = widgets.VBox(), widgets.VBox()
        self._rates_group = group(
            "Its vital rates", [self.census, self.first_year_survival, self._rate_sliders]
        )
        self._change_group = group(
            "The change to try", [self._multipliers, self.ages, self.factor, self.target]
        )
        self._projection_group = group("The projection", [self.years, self.females, self.counts])
        self.advanced = Fold(labels.ADVANCED, [self.first_adult, self.biased])
        self._what_if_controls = styled(
            widgets.VBox(
                [
                    self._rates_group,
                    self._change_group,
                    self._projection_group,
                    styled(widgets.HBox([self.report, self.reset]), "lh-actions"),
                    self.advanced,
                ]
            ),
            "lh-stack",
        )
        population_group = group("The population", [self.picker])
        return styled(widgets.VBox([population_group, self._what_if_controls]), "lh-controls")

    def _make_displays(self) -> None:
        self.answer = styled(widgets.HTML(), "lh-verdict")
        self.warnings, self.message = widgets.HTML(), widgets.HTML()
        notices = styled(widgets.Box([self.warnings, self.message]), "lh-notices")
        offline = styled(widgets.HTML(fragments.alert(readout.DISCONNECTED)), "lh-disconnection")
        self._headline = styled(widgets.VBox([self.answer, notices, offline]), "lh-headline")

        self.canvas = LiveTriangle()
        self.image = self.canvas.image
        self.required = styled(widgets.HTML(), "lh-required")
        self.projection, self.numbers = widgets.HTML(), widgets.HTML()
        panels = [
            self.required,
            styled(group("Projected number of females", [self.projection]), "lh-projection"),
            styled(group("Elasticity pattern", [self.image, self.canvas.key]), "lh-triangle"),
            styled(group("Details", [self.numbers]), "lh-details"),
        ]
        self._results = styled(widgets.Box(panels), "lh-results")

    def _population_chosen(self, entry: ListedPopulation) -> None:
        """Begin afresh, unless the same file has only been read again with other options."""
        previous = getattr(self, "start", entry)
        is_same_file = entry.file is not None and entry.file is previous.file
        is_same_kind = entry.population.is_matrix == previous.population.is_matrix
        is_read_again = is_same_file and entry.read_options is not previous.read_options
        self.begin(entry, keep_settings=is_read_again and is_same_kind)

    def begin(self, start: ListedPopulation, keep_settings: bool = False) -> None:
        """Show a population, with every control at its initial value unless `keep_settings`."""
        self.start, self._paused = start, True
        sliders = RateSliders(start.population, self.update)
        if keep_settings:
            sliders.keep_changes(self.panel)
        else:
            for control in self._inputs:
                control.value = type(control.value)()
            for dial in (self.factor, self.target, self.years):
                dial.reset()
        self.panel: RateSliders = sliders
        self.dials = sliders.dials
        headers = start.count_headers
        chosen_header = start.read_options.columns.get("start") or self.counts.value
        self.counts.options = [("none", ""), *((header, header) for header in headers)]
        self.counts.value = chosen_header if chosen_header in headers else ""
        self._show_relevant_controls()
        self._trail.clear()
        self._clear_results()
        self.answer.value = fragments.element("h2", start.name)
        self._paused = False
        self.update()

    def _show_relevant_controls(self) -> None:
        population, multiplied = self.start.population, self.panel.are_multipliers
        self._rate_sliders.children = [] if multiplied else [self.panel]
        self._multipliers.children = [self.panel] if multiplied else []
        set_visible(self._what_if_controls, True)
        set_visible(self._rates_group, population.is_matrix or not multiplied)
        self.ages.description = labels.CLASSES if population.is_matrix else labels.AGES
        set_visible(self.required, not population.is_minimal)
        set_visible(self.census, population.is_matrix)
        set_visible(self.counts, len(self.counts.options) > 1)
        for control in (self._change_group, self._projection_group, self.first_adult):
            set_visible(control, not population.is_minimal)

    def _clear_results(self) -> None:
        set_visible(self._results, False)
        self.report.outdate()
        for display in (self.warnings, self.message, self.required, self.projection, self.numbers):
            display.value = ""

    def _show_refusal(self, file_name: str, next_step: str) -> None:
        """Withdraw the previous population's results, which could be taken for the new file's."""
        self._clear_results()
        self._paused = True
        self._screen.remove_class("lh-outdated")
        set_visible(self._what_if_controls, False)
        self.answer.value = (
            fragments.element("h2", file_name)
            + fragments.element("p", "This file cannot be read yet.", "lh-trend")
            + fragments.element("p", next_step)
        )

    def _hides_first_year(self) -> bool:
        """Return whether first-year survival may be part of this matrix's fertility entries."""
        return self.start.population.is_matrix and self.census.value != "post"

    def _first_year_survival(self) -> float | None:
        text = self.first_year_survival.value.strip()
        if not (text and self._hides_first_year()):
            return None
        if not 0 < (survival := to_number(text.replace(",", "."))) <= 1:
            raise InputError(f"“{labels.FIRST_YEAR_SURVIVAL}” needs a number above 0, up to 1")
        return survival

    def _settings(self) -> Settings:
        ages = self.ages.value.strip()
        means_every_age = ages.casefold() == "all" and ages not in self.start.population.stages
        return Settings(
            ages="" if means_every_age else ages,
            age_multiplier=self.factor.number,
            target=self.target.number,
            years=self.years.number,
            females=self.counts.value or self.females.value.strip(),
            census=self.census.value,
            first_adult=self.first_adult.value.strip(),
            first_year_survival=self._first_year_survival(),
        )

    def update(self) -> None:
        """Redraw the results. If the settings are impossible, say why and dim the last results."""
        if self._paused:
            return
        set_visible(self.first_year_survival, self._hides_first_year())
        self.females.disabled = bool(self.counts.value)
        self.report.outdate()
        try:
            self._show(assess_scenario(self.start, self.panel, self._settings()))
        except InputError as error:
            self.message.value = readout.impossible_setting(error)
            self._screen.add_class("lh-outdated")
        else:
            self.message.value = ""
            self._screen.remove_class("lh-outdated")
        self.report.button.disabled = bool(self.message.value)
        set_visible(self.warnings, not self.message.value)

    def _show(self, scenario: Scenario) -> None:
        warnings = readout.notes(scenario, Topic.WARNING)
        upload = self.picker.reading
        is_latest_upload = upload.file is not None and upload.file is self.start.file
        set_visible(upload.box, is_latest_upload)
        fixes = [fix for note in warnings for fix in note.fixes if is_latest_upload]
        upload.suggest(map(labels.reading_part, fixes))
        hint = self.panel.disable_unused(scenario.edited.model)
        file = scenario_file(scenario)
        # Everything is worded before anything is shown, so that a failure changes no display.
        contents = {
            self.answer: readout.verdict(scenario, self.picker.distinction(self.start)),
            self.warnings: readout.warning_strip(warnings, upload.suggestions, hint),
            self.required: readout.required_changes(scenario, bool(self.start.count_headers)),
            self.projection: readout.projection(scenario),
            self.numbers: scenario_link(file) + readout.details(scenario, upload.suggestions),
        }
        self._draw_triangle(scenario)
        self.scenario, self.rates = scenario, scenario.edited.model
        self.before, self.now, self.aimed = (  # the names in earlier releases
            scenario.unchanged,
            scenario.changed,
            scenario.for_target,
        )
        self.csv = file.text
        for display, content in contents.items():
            display.value = content
        set_visible(self._results, True)

    def _draw_triangle(self, scenario: Scenario) -> None:
        """Mark the patterns. A matrix with an unknown census has one for each census."""
        before, now = scenario.unchanged.main.patterns, scenario.changed.main.patterns
        markers = {
            name: ElasticityPattern(*np.transpose(list(patterns.values())))
            for name, patterns in {"start": before, "now": now}.items()
            if patterns
        }
        if "" in before and "" in now:
            self._trail.append(now[""])
            markers["trail"] = ElasticityPattern(*np.transpose([before[""], *self._trail]))
        if self.biased.value:
            markers |= scenario.changed.main.matrix_sums
        self.canvas.show(self.start.group, **markers)

    def _still_png(self) -> bytes:
        return self.canvas.encoded("png")

    def __repr__(self) -> str:
        return "The explorer appears here when the notebook runs."


class RatesView(Explorer):
    """The explorer under the name that earlier releases used.

    Parameters
    ----------
    start : str
        Words that find the first population.
    on_matrices : callable, optional
        Ignored, because the explorer now shows matrices itself.
    """

    def __init__(self, start: str, on_matrices: Callable[[bytes, str], None] | None = None) -> None:
        super().__init__(start)
