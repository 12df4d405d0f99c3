"""The names of the controls, so that a message and the control that it names always agree."""

import re
from collections.abc import Sequence

from lhtools.applied.notes.note import Fix, Option
from lhtools.display import meaning

AGES, CLASSES = "Ages to change", "Classes to change"
AGE_MULTIPLIER = "Multiply their survival by"
TARGET = "Target growth rate λ₁"
YEARS = "Years to project"
FEMALES = "Females today"
COUNTS = "Column of today’s counts"
CENSUS = "Census"
FIRST_YEAR_SURVIVAL = "First-year survival"
FIRST_ADULT = "First adult age or class"
MATRIX_SUMS = "Show the matrix-element sums"
READING = "How the file is read"
READING_OPTIONS = "Reading options"
ADVANCED = "Advanced settings"

CENSUSES = {"": "not known", "post": "post-breeding", "pre": "pre-breeding"}
CONTROL_FOR_FLAG = {
    "--ages": AGES,
    "--census": CENSUS,
    "--first-adult": FIRST_ADULT,
    "--s1": FIRST_YEAR_SURVIVAL,
    "--start": FEMALES,
    "--target-lambda": TARGET,
    "--years": YEARS,
}


def reading_part(fix: Fix) -> Fix:
    """Return the options of a fix that have no control, and so concern how the file is read."""
    return tuple(option for option in fix if option.flag not in CONTROL_FOR_FLAG)


def name_controls(fix: Fix, suggestions: Sequence[Fix]) -> str:
    """Return a fix in terms of the explorer's controls, in place of command-line options.

    `suggestions` are the fixes that have a numbered button in the box for reading a file.
    """
    names = []
    for flag, value in fix:
        if control := CONTROL_FOR_FLAG.get(flag):
            shown = CENSUSES.get(value, value) if control == CENSUS and value else value
            where = f" (under “{ADVANCED}”)" if control == FIRST_ADULT else ""
            setting = f"{control}: {shown}" if shown and not shown.isupper() else control
            names.append(f"“{setting}”{where}")
    if (reading := reading_part(fix)) in suggestions:
        names.append(f"suggestion {suggestions.index(reading) + 1} under “{READING}”")
    elif reading:
        names.append(f"a reading option under “{READING}” (after uploading the file)")
    return " with ".join(names)


def without_flags(text: str) -> str:
    """Return a message with the name of a control in place of each command-line option in it.

    The command's columns of required multipliers, which the explorer lacks, are put into words.
    """
    text = re.sub(r"\bfactor_(m|Sj|Sa|ages)\b", lambda match: f"the {meaning(match[0])}", text)

    def control(match: re.Match[str]) -> str:
        if match[1] in CONTROL_FOR_FLAG:
            return name_controls((Option(match[1], match[2] or ""),), [])
        return f"the option {match[1].removeprefix('--')} under “{READING}”"

    text = re.sub(r"(?<![\w-])(--[a-z][a-z0-9-]*)(?: ([A-Z]{3,}|post|pre)\b)?", control, text)
    return re.sub(
        r"\b([Gg]ive|use) “", lambda match: "Set “" if match[1] == "Give" else "set “", text
    )
