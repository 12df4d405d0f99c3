"""Doing what a warning or a refusal says gets past that message."""

import shlex
from typing import NamedTuple

import pytest

import lhtools as lh
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.io.reader import read_bytes
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import NoteKind, Topic, as_typed, on_topics
from lhtools.applied.refusals import ANY_HEADER, ANY_ROWS, ANY_SURVIVAL, fixes_of, option
from tests import commands

RATES = "alpha,omega,Sj,Sa,m"
STAGES = "stage,duration,survival,fertility\nyoung,2,.5,0\nadult,9,.8,1\n"


class Message(NamedTuple):
    kind: NoteKind | None  # None for a refusal
    text: str
    fixes: list


class Case(NamedTuple):
    """A file, and what only its owner can supply."""

    content: str | bytes
    options: str = ""
    headers: tuple = ()  # for each HEADER in a suggested option
    edit: tuple = ()  # the old and new text, where the advice is to change the file


def with_fix(keywords, fix, headers=()):
    """Return the keyword arguments with these command-line options added."""
    keywords, headers = dict(keywords), iter(headers)
    for flag, value in fix:
        name = flag[2:].replace("-", "_")
        value = {ANY_SURVIVAL: "0.5", ANY_ROWS: "1,2"}.get(value, value)
        if name == "column":
            role, header = value.split("=", 1)
            header = next(headers) if header == ANY_HEADER else header
            keywords["columns"] = {**keywords.get("columns", {}), role: header}
        elif name in ("s1", "step"):
            numerator, _, denominator = value.partition("/")
            keywords[name] = float(numerator) / float(denominator or 1)
        elif name == "fertility_rows":
            keywords[name] = tuple(map(int, value.split(",")))
        else:
            keywords[name] = value or True
    return keywords


def keywords_of(case):
    words = shlex.split(case.options)
    return with_fix({}, sum(map(option, words[::2], words[1::2]), ()))


def messages(content, keywords):
    """Return the refusal of a file, or else its warnings."""
    data = content.encode() if isinstance(content, str) else content
    try:
        populations = read_bytes(data, "file", ReadOptions(**keywords)).populations
    except lh.InputError as error:
        return [Message(None, str(error), fixes_of(error))]
    notes = [note for _, population in populations.each() for note in population.notes]
    return [Message(note.kind, note.text, note.fixes) for note in on_topics(notes, Topic.WARNING)]


def follow(case, keywords, depth=0):
    """Follow every piece of advice, and then the advice that comes next."""
    assert depth < 5, f"the advice goes round in circles: {keywords}"
    for message in messages(case.content, keywords):
        assert message.fixes or case.edit, f"nothing settles: {message.text}"
        for fix in message.fixes:
            assert as_typed(fix) in message.text
            if ANY_HEADER in as_typed(fix) and not case.headers:
                assert case.edit, "this needs a header or an edit"
                continue
            fixed = with_fix(keywords, fix, case.headers)
            later = messages(case.content, fixed)
            assert message.text not in [other.text for other in later], fix
            if fix[0].flag == "--sheet":
                continue  # the sheet may have faults of its own
            assert all(other.kind for other in later), (fix, later[0].text)  # no new refusal
            if all(other.fixes for other in later):
                follow(case, fixed, depth + 1)


def check(case):
    keywords = keywords_of(case)
    follow(case, keywords)
    if case.edit:
        old, new = case.edit
        assert messages(case.content, keywords) and old in case.content
        assert messages(case.content.replace(old, new), keywords) == []


# What the owners of the stored cases would supply. Any other must be settled by options alone.
OWNERS = {
    "last_row_survives.csv": {"edit": ("3,0.93", "3+,0.93")},
    "one_row.csv": {
        "edit": (
            "last_age,lambda1,R0,survivorship_to_alpha,mean_F\nfox,1,9,1.06,1.28,0.31,0.47",
            "omega,Sj,Sa,m\nfox,1,9,0.31,0.63,1.5",
        )
    },
    "percent_mortality.csv": {"edit": ("mortality rate", "mortality rate (%)")},
    "per_pair.csv": {"headers": ("fledglings per pair",)},
    "death_rate_mx.csv": {"edit": ("0.35,0.65", "0,0.65")},
    "lambda_as_r.csv": {"edit": (",0.03", ",1.0305")},
    "last_stage.csv": {"edit": ("adult,1,", "adult,,")},
    "truncated_lx.csv": {"edit": ("\n5,", "\n5+,")},
    "long_header.csv": {
        "headers": ("Mean count of daughters that were weaned by each female ali…",)
    },
}
# These have an error in a cell, which their owners must correct in a spreadsheet.
DAMAGED = {"commented_error.ods", "error_cell.ods", "error_cell.xls", "uncalculated.xlsx"}
# The advice is to rewrite these files, and test_assumptions.py follows it.
REWRITTEN = {
    *("beside_a_fit.RData", "central_death_rate.csv", "matrices_with_key.rda", "person_years.csv"),
    *("stages_no_duration.csv", "stages_plus_minus.csv", "uncalculated.xls"),
}
STORED = [
    path
    for path in sorted(commands.CASES.glob("*/*"))
    if path.suffix not in (".R", ".md") and path.name not in DAMAGED | REWRITTEN
]


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_the_advice_on_a_stored_case_works(path):
    owner = OWNERS.get(path.name, {})
    check(Case(path.read_text("utf-8") if "edit" in owner else path.read_bytes(), **owner))


@pytest.mark.parametrize("name", sorted(DAMAGED))
def test_a_damaged_cell_is_named_and_no_option_is_offered(name):
    [message] = messages(next(commands.CASES.glob(f"*/{name}")).read_bytes(), {})
    assert not message.kind and not message.fixes and ", column " in message.text


REFUSED = [
    Case("age,qx,mx\n0,0,0\n1,.2,2\n2,1,0\n"),
    Case("age,Survie,mx\n0,1,0\n1,.5,2\n2,.4,2\n"),
    Case("age,px,mx\n0,.5,0\n2,.5,2\n5,0,2\n"),
    Case("age,px,mx\n1,.5,0\n2,0,3\n"),
    Case("age,survival,mx\n1,1,0\n2,.5,3\n3,.2,3\n"),
    Case("age,survival,mx\n0,80,0\n1,40,3\n2,20,3\n"),
    Case("age,lx,mx\n0,.5,0\n1,.4,3\n2,0,3\n"),
    Case("age,lx,mx\n0,1,5\n1,.5,2\n"),
    Case("age,lx,px,mx\n0,1,.9,0\n1,.5,.2,2\n2,.4,0,2\n"),
    Case("age,lx,mx,fecundity\n0,1,0,0\n1,.5,2,4\n"),
    Case("age,lx,mx\n0,1,0\n1,.5,2\n2,.4,\n3,.2,2\n"),
    Case("age,lx,eggs\n0,1,0\n1,.5,2\n2,.2,2\n", headers=("eggs",)),
    Case("x,nx,Fx\n0,1000,0\n1,500,3\n"),
    Case("x,px,Fx\n0,.5,0\n1,0,3\n"),
    Case("plot,age,lx,mx\n7,0,1,0\n7,1,.5,2\n8,0,1,0\n8,1,.5,4\n", headers=("plot",)),
    Case("stage,duration,lost,m\nyoung,2,.5,0\nadult,9,.3,1\n", headers=("lost",)),
    Case(f"{RATES},F\n1,5,.5,.6,2,1\n"),
    Case(f"{RATES},Calf survival\n1,1,.5,0,4,.25\n"),
    Case(f'{RATES}\n1,5,1,1,"1,200"\n'),
    Case(f"{RATES}\n1,5,.5,6,2\n1,5,.5,.6,2\n"),
    Case(f"{RATES}\n1,5,.5,.6,2\n", "--encoding klingon"),
    Case("alpha,m,j mortality,a mortality\n3,2,.4,.2\n", headers=("j mortality", "a mortality")),
    Case(".5,0,2\n.25,.5,0\n0,.25,.5\n"),
    Case("0,.5,0\n0,0,.7\n.3,0,.65\n"),
    Case("0,.5,0\n0,0,.7\n3,0,.65\n"),
    Case("0,0,2\n.25,0,3\n0,.5,0\n"),
    Case("0,1,2\n.5,,0\n0,.5,0\n"),
    Case("plot,from,to,value\n7,1,2,.5\n7,2,1,3\n8,1,2,.4\n8,2,1,3\n", headers=("plot",)),
]


@pytest.mark.parametrize("case", REFUSED, ids=lambda case: case.content)
def test_each_option_in_a_refusal_makes_the_file_readable(case):
    [message] = messages(case.content, keywords_of(case))
    assert not message.kind and message.fixes
    check(case)


FALLING = "age,px,mx\n0,1,0\n1,.7,0\n2,.5,1\n3,.3,2\n4,.1,2\n"
WARNED = {
    "LAST_SURVIVAL_IGNORED": Case("age,qx,mx\n0,.5,0\n1,.1,.5\n", edit=("1,.1,", "1,NA,")),
    "LAST_ROW_MAY_BE_OPEN": Case(
        "age,px,mx\n0,1,0\n1,.5,0\n2,.9,.5\n", edit=(".9,.5\n", ".9,.5\n3,0,0\n")
    ),
    "SURVIVORSHIP_ENDS_EARLY": Case(
        "age,lx,mx\n0,1,0\n1,.7,.4\n2,.65,.4\n", edit=(".65,.4\n", ".65,.4\n3,0,0\n")
    ),
    "LAST_STAGE_MAY_BE_OPEN": Case(
        "stage,duration,survival,fertility\nyoung,1,.7,0\nadult,1,.9,.4\n", edit=("1,.9", "1,0")
    ),
    "FERTILITY_COUNTED_ONCE_PER_ROW": Case("age,lx,mx\n0,1,0\n3,.5,1\n6,.2,1\n"),
    "SURVIVORSHIP_MAY_BE_YEARS_LIVED": Case("x,Lx,mx\n0,90,0\n1,50,2\n2,9,2\n", edit=("Lx", "lx")),
    "BLANK_FIRST_YEAR_SURVIVAL_IS_UNLIKELY": Case(
        f"S1,{RATES}\n.05,2,8,.5,.6,9\n,2,8,.5,.6,9\n", edit=("\n,2", "\n.04,2")
    ),
    "ONE_ROW_LIFE_TABLE": Case("age,lx,mx\n2,.3,4\n", edit=("mx\n", "mx\n0,1,0\n1,.5,0\n")),
    "AGE_MAY_BE_SUMMARY": Case("name,last_age,lx,mean_F\nfox,9,.31,.47\nwolf,10,.2,.6\n"),
    "SURVIVAL_FALLS_LIKE_SURVIVORSHIP": Case(FALLING, "--survival into"),
    "SURVIVAL_FALLS_LIKE_SHIFTED_SURVIVORSHIP": Case(
        "age,px,mx\n0,.7,0\n1,.5,0\n2,.3,2\n3,.1,2\n",
        edit=("px,mx\n0,.7,0\n1,.5,0\n2,.3,2\n3,.1", "lx,mx\n0,1,0\n1,.7,0\n2,.5,2\n3,.3"),
    ),
    "ADULT_SURVIVAL_NEAR_ZERO": Case(f"{RATES}\n5,30,.8,.06,1\n", edit=(".06", ".94")),
    "FERTILITY_LIKE_COHORT_BIRTHS": Case("x,nx,B\n0,500,0\n1,200,600\n", "--column mx=B"),
    "FERTILITY_EQUALS_DEATH_RATE": Case(
        "x,lx,mx,young\n0,1,.4,0\n1,.6,.5,2\n2,.3,1,2\n", "--column mx=mx", headers=("young",)
    ),
    "MOTHERS_OLDER_THAN_LAST_AGE": Case("alpha,omega,Abar\n5,10,25\n", edit=("10", "40")),
    "LAMBDA_MAY_BE_R": Case("alpha,omega,Sj,Sa,lambda\n1,2,.5,.2,.05\n", edit=(".05", "1.05")),
    "SURVIVAL_MAY_SPAN_YEARS": Case(
        "alpha,omega,Sj,Sa (over 2 years),m\n2,9,.5,.64,1\n",
        edit=(" (over 2 years),m\n2,9,.5,.64", ",m\n2,9,.5,.8"),
    ),
    "SURVIVAL_MAY_SPAN_STAGE": Case(STAGES.replace("survival", "survival (whole stage)")),
    "SURVIVAL_MAY_BE_TO_MATURITY": Case(
        "alpha,omega,left until maturity,Sa,m\n3,9,.2,.8,1\n", "--column 'Sj=left until maturity'"
    ),
    "SURVIVAL_HEADED_MORTALITY": Case(
        "alpha,omega,Sj,deaths,m\n2,9,.5,.2,1\n",
        "--column Sa=deaths",
    ),
    "FERTILITY_MAY_COUNT_BOTH_SEXES": Case(
        STAGES.replace("fertility", "chicks"), "--column mx=chicks"
    ),
    "FERTILITY_MAY_BE_PER_LITTER": Case("age,lx,m (per birth)\n0,1,0\n1,.5,4\n"),
    "FERTILITY_MAY_BE_LIFETIME": Case(
        f"{RATES} (lifetime)\n2,9,.5,.8,4\n", edit=(" (lifetime)\n2,9,.5,.8,4", "\n2,9,.5,.8,1")
    ),
    "MORTALITY_MAY_BE_FRACTION": Case("alpha,omega,m,natural mortality\n3,15,2,.2\n"),
    "MORTALITY_BY_AGE_MAY_BE_FRACTION": Case(STAGES.replace("survival", "natural mortality")),
    "MORTALITY_MAY_BE_PERCENTAGE": Case(
        "alpha,omega,juvenile mortality rate,Sa,m\n3,15,20,.9,1\n", edit=("rate", "rate (%)")
    ),
    "MORTALITY_MAY_NEED_CONVERTING": Case(
        "alpha,omega,m,mortality rate\n1,4,2,20\n",
        edit=("mortality rate\n1,4,2,20", "Sj,Sa\n1,4,2,.8,.8"),
    ),
    "MORTALITY_MAY_BE_INSTANTANEOUS": Case("age,mortality (natural),mx\n0,.5,0\n1,NA,3\n"),
    "MATURITY_PRECEDES_FIRST_BIRTH": Case("maturity,gestation,omega,Sj,Sa,m\n3,1,15,.6,.8,1\n"),
    "SEX_RATIO_OF_ONE": Case("alpha,omega,Sj,Sa,litter,sex ratio\n3,15,.6,.8,2,1\n"),
    "HEADER_IN_ANOTHER_ENCODING": Case((commands.CASES / "files/greek_header.csv").read_bytes()),
    "LITTERS_PER_YEAR_UNUSED": Case(
        "alpha,omega,Sj,Sa,litter,litters per year\n1,4,.3,.5,4,2\n",
        edit=("litters per year\n1,4,.3,.5,4,2", "cycle\n1,4,.3,.5,4,.5"),
    ),
    "FERTILITY_COMPONENT_UNUSED": Case(
        "alpha,omega,Sj,Sa,young,cycle\n3,15,.6,.8,4,2\n", "--column m=young"
    ),
    "RATES_ASSUMED_ANNUAL": Case("alpha (months),omega (months),Sj,Sa,m\n3,15,.6,.9,1\n"),
    "STEP_DISAGREES_WITH_AGES": Case("age (months),lx,mx\n0,1,0\n3,.5,3\n", "--step 1/12"),
    "NO_LAST_AGE": Case("alpha,Sj,Sa,m\n3,.6,.8,1\n"),
    "LAST_AGE_UNRECOGNISED": Case("alpha,last_age,juvenile survival,Sa,m\n3,15,.6,.8,1\n"),
    "LAMBDA_SET_FIRST_YEAR_SURVIVAL": Case(f"{RATES},lambda\n3,15,.6,.8,1,1.02\n"),
    "LAMBDA_CONTRADICTS_RATES": Case(f"{RATES},lambda\n3,15,.6,.8,1,1.9\n"),
    "FIRST_SURVIVAL_MISSING": Case("age,px,mx\n0,,0\n1,.5,3\n2,.1,3\n", edit=("0,,", "0,.4,")),
    "S1_UNUSED_BY_STAGES": Case(STAGES, "--s1 0.3"),
    "FERTILITY_PERIOD_UNUSED_BY_STAGES": Case(STAGES, "--fertility-per row"),
    "FIRST_ENTRY_TAKEN_AS_SURVIVAL": Case(",egg,adult\negg,.3,2\nadult,.2,.5\n"),
}


def test_every_kind_of_warning_has_a_case():
    kinds = {name: kind for name, kind in vars(reading).items() if isinstance(kind, NoteKind)}
    del kinds["OPTION_UNUSED_BY_MODEL"]  # no file can give it; see test_models_as_sources.py
    del kinds["FORMULAS_WITHOUT_RESULT"]  # only a workbook gives it; see test_assumptions.py
    assert WARNED.keys() == {name for name, kind in kinds.items() if kind.topic == Topic.WARNING}


@pytest.mark.parametrize("name", WARNED)
def test_the_advice_in_a_warning_works(name):
    case, kind = WARNED[name], getattr(reading, name)
    assert [message.kind for message in messages(case.content, keywords_of(case))] == [kind]
    if kind.fixes or case.edit:
        check(case)
    else:  # the advice is to omit the option, which may leave a column unnamed
        renamed = case.content.replace("deaths,m\n2,9,.5,.2", "Sa,m\n2,9,.5,.8")
        assert messages(renamed, {}) == []


def test_a_range_is_suggested_only_if_it_can_be_read():
    beside = "notes,,age,lx,mx\n7,,0,1,0\n,,1,{},2\n\n,,9,9,\n,,9,9,\n,,9,9,\n"
    [readable], [unreadable] = (messages(beside.format(lx), {}) for lx in (0.5, "oops"))
    assert option("--range", "C1:E3") in readable.fixes
    assert "--range" not in unreadable.text


def test_the_numbers_of_a_table_are_not_suggested_as_a_matrix():
    [message] = messages("age,lx,eggs\n0,1,0\n1,.5,.3\n", {})
    [square] = messages("lx,mx\n0,1\n.5,.3\n", {})
    assert "--range" not in message.text + square.text
