"""Choosing which sheets of a workbook, or which objects of an R file, to read."""

from lhtools.applied.io.formats.grid import Grid
from lhtools.applied.io.layouts.missing_columns import WHAT_IS_READ
from lhtools.applied.io.layouts.sheet_contents import (
    NothingFound,
    SheetContents,
    combine_sheets,
    find_contents,
)
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.refusals import Refusal, any_of, fixes_of, located, option
from lhtools.errors import SCREENFUL, InputError

MOST_REASONS = 5


def _choose_among(problem: str, choices: list[str]) -> Refusal:
    """Return a refusal that offers each of these values of --sheet."""
    fixes = [option("--sheet", choice) for choice in choices]
    return Refusal(f"{problem}: choose with {any_of(*fixes)}. The option may be repeated", *fixes)


def _search_order(sheets: dict[str, Grid], requested: list[str]) -> list[list[str]]:
    """Return groups of sheets to search in turn. Hidden sheets come after the visible ones."""
    filled = [name for name, grid in sheets.items() if grid.filled.any()]
    if not requested:
        return [
            [name for name in filled if sheets[name].visible == visible]
            for visible in (True, False)
        ]
    name_of = {str(number): name for number, name in enumerate(sheets, 1)}
    name_of |= {name.casefold(): name for name in sheets}
    for name in requested:
        if name.casefold() not in name_of:
            raise _choose_among(f"no sheet is called {name!r}", filled[:SCREENFUL])
    return [[name_of[name.casefold()] for name in requested]]


def chosen_sheets(sheets: dict[str, Grid], options: ReadOptions) -> tuple[list[str], SheetContents]:
    """Return the names and contents of the requested sheets, or of the only one that has data."""
    wants_all = options.sheets == ["all"] and "all" not in map(str.casefold, sheets)
    requested = [] if wants_all else options.sheets
    without_data: dict[str, Refusal] = {}
    for names in _search_order(sheets, requested):
        outcomes: list[tuple[str, SheetContents | InputError]] = []
        for name in names:
            try:
                outcomes.append((name, find_contents(sheets[name], options)))
            except InputError as error:
                if isinstance(error, NothingFound) and not requested:
                    without_data[name] = located(f"sheet {name!r}", error)
                else:
                    outcomes.append((name, located(f"sheet {name!r}", error)))
        skipped = list(without_data)
        notes = [
            name
            for name, outcome in outcomes
            if isinstance(outcome, SheetContents) and outcome.may_be_notes
        ]
        if not requested and len(notes) < len(outcomes):
            outcomes = [(name, outcome) for name, outcome in outcomes if name not in notes]
            skipped += notes
        names = [name for name, _ in outcomes]
        from_one_r_list = len({sheets[name].member_of or name for name in names}) == 1
        if len(outcomes) > 1 and not (options.sheets or from_one_r_list):
            kinds = {getattr(outcome, "kind", None) for _, outcome in outcomes}
            together = ["all"] if len(kinds) == 1 and None not in kinds else []
            raise _choose_among(
                f"the sheets {_quoted(names)} each contain data", names[:SCREENFUL] + together
            )
        if outcomes:
            return names, _combined(outcomes, sheets, skipped)
    reasons = list(without_data.values())[:MOST_REASONS]
    message = "\n  ".join(map(str, reasons)) or f"there is no table in it. {WHAT_IS_READ}"
    raise Refusal(message, *(fix for reason in reasons for fix in fixes_of(reason)))


def _quoted(names: list[str]) -> str:
    return ", ".join(map(repr, names))


def _with_advice_to_skip(error: InputError, readable: list[str]) -> InputError:
    """Add to the refusal of one sheet the options that read only the others."""
    if not readable:
        return error
    fix = sum((option("--sheet", name) for name in readable[:SCREENFUL]), ())
    which = "the other sheets" if len(readable) <= SCREENFUL else "some of the other sheets"
    return Refusal(f"{error}\n  To read only {which}, give {any_of(fix)}", *fixes_of(error), fix)


def _combined(
    outcomes: list[tuple[str, SheetContents | InputError]],
    sheets: dict[str, Grid],
    skipped: list[str],
) -> SheetContents:
    """Combine the sheets, with a remark on which were read and which were not."""
    read, remarks = [], []
    readable = [name for name, outcome in outcomes if isinstance(outcome, SheetContents)]
    for name, outcome in outcomes:
        if isinstance(outcome, InputError):
            raise _with_advice_to_skip(outcome, readable)
        read.append((name, outcome))
        remarks.append(f"sheet {name!r}" if sheets[name].visible else f"hidden sheet {name!r}")
    if skipped:
        remarks.append(f"no table was found in {_quoted(skipped)}")
    hidden = [name for name, grid in sheets.items() if not (grid.visible or name in dict(read))]
    if hidden:
        remarks.append(f"hidden sheets were not read: {_quoted(hidden)}")
    contents = combine_sheets(read)
    return contents._replace(remarks=["; ".join(remarks), *contents.remarks])
