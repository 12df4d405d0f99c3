"""The refusal of a table whose headers are only partly recognised."""

from collections.abc import Mapping, Sequence

from lhtools.applied.io.formats.grid import quoted
from lhtools.applied.io.layouts.column_roles import (
    Header,
    assign_roles,
    columns_named,
    missing_roles,
)
from lhtools.applied.io.layouts.spellings import RATES, STAGES
from lhtools.applied.refusals import Refusal, any_of, column_option

WHAT_IS_READ = (
    "Give constant rates (alpha, omega, Sj, Sa, m), a life table (age, lx, mx), stages "
    "(duration, survival, fertility) or a square matrix; --column ROLE=HEADER names a column "
    "whose header is not recognised"
)
_MORTALITY = "qx for yearly mortality, Z for instantaneous mortality"
_LITTER = "for daughters per female, litter for young of both sexes"
# How to describe a missing role, and the other roles that would serve in its place.
_ALTERNATIVES = {
    "lx": (
        "survival (the role is lx for survivorship, count for numbers alive, px for yearly "
        f"survival, {_MORTALITY})",
        ["count", "px", "qx", "Z"],
    ),
    "survival": (f"survival (the role is survival for yearly survival, {_MORTALITY})", ["qx", "Z"]),
    "mx": (f"fertility (the role is mx {_LITTER})", ["litter"]),
    "m": (f"fertility (the role is m {_LITTER})", ["litter"]),
}


def lacks_only_durations(texts: Sequence[str], header: Header) -> bool:
    """Return whether the headers name stages and their rates, but give no ages or durations."""
    as_stages = Header(STAGES, assign_roles(list(texts), STAGES, {}))
    lacks_time = header.missing_roles in (["age"], ["duration"])
    return lacks_time and "stage" in as_stages.roles and as_stages.missing_roles == ["duration"]


def _refuse_missing_durations(where: str, present: str, has_other_columns: bool) -> Refusal:
    message = (
        f"{where} looks like a table of stages but has no column for duration. It has {present}: "
        "add a column headed duration, with the years that an animal spends in each stage, and "
        "leave it blank for a last stage that has no end"
    )
    if not has_other_columns:
        return Refusal(message)
    fixes = [column_option("duration"), column_option("age")]
    advice = f"If another column gives the durations or the ages, name it with {any_of(*fixes)}"
    return Refusal(f"{message}. {advice}", *fixes)


def refuse_missing_columns(
    where: str, texts: Sequence[str], header: Header, named: Mapping[str, str]
) -> Refusal:
    """Return a refusal that lists the missing columns, and the options that can supply them."""
    present = ", ".join(quoted(text) for text in texts[:20] if text)
    for role, name in named.items():
        if name and role != "start" and not columns_named(name, texts):
            fix = column_option(role)
            return Refusal(
                f"no header in {where} matches {quoted(name)}. It has {present}: name one of "
                f"them with {any_of(fix)}",
                fix,
            )
    if lacks_only_durations(texts, header):
        has_other_columns = sum(map(bool, texts)) > 3
        return _refuse_missing_durations(where, present, has_other_columns)
    missing = missing_roles(header.roles | {"omega"}, header.kind)
    needed = ", ".join(_ALTERNATIVES.get(role, (role, []))[0] for role in missing)
    all_headers = " ".join(texts).lower()
    has_mortality = "mortal" in all_headers and bool({"Sj", "Sa"} & set(missing))
    if has_mortality:
        missing = [{"Sj": "Zj", "Sa": "Za"}.get(role, role) for role in missing]
    first, *rest = missing
    other_options = sum(map(column_option, rest), ())
    choices = [first, *_ALTERNATIVES.get(first, ("", []))[1]]
    fixes = [column_option(role) + other_options for role in choices]

    advice = f"add what is missing, or name its column with {any_of(*fixes)}"
    if has_mortality:
        advice = (
            f"name an instantaneous mortality with {any_of(*fixes)}; if it is the fraction that "
            "dies in a year, add a column of survival, which is 1 minus that fraction"
        )
    if first == "age" and "duration" in all_headers:
        advice += ". A table of stages needs the columns duration, survival and fertility"
    kind = header.kind if header.kind == RATES else f"a {header.kind}"
    return Refusal(
        f"{where} looks like {kind} but has no column for {needed}. It has {present}: {advice}",
        *fixes,
    )
