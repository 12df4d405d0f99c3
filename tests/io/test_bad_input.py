import contextlib
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lhtools as lh
from lhtools.applied.analysis.options import AnalysisOptions
from lhtools.applied.analysis.result_table import results_of
from lhtools.applied.io import output
from lhtools.applied.io.limits import MOST_BYTES, MOST_UNPACKED_BYTES
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.io.reader import read_bytes
from lhtools.applied.terminal import texts
from tests.io import test_forms, test_life_tables, test_matrices

HEADER = "name,alpha,omega,Sj,Sa,m\n"
GOOD = "a,1,5,.5,.6,2\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "nothing in it"),
        (HEADER, "row 1 is a header with no data"),
        ("some words\nand more\n", "no table was found"),
        (HEADER + "a,1,5,.5,60,2\n", r"row 2, column E: Sa = 60: .*write 80 % as 0\.8"),
        (HEADER + "a,6,5,.5,.6,2\n", "row 2, column C: omega = 5"),
        (HEADER + "a,1,5,.5,.6,two\n", "row 2, column F: m = 'two'"),
        (HEADER + "a,1,5,.5,.6,1_0\n", "m = '1_0'"),
        (HEADER + GOOD + "b,1,5,.5,,2\n", "row 3, column E.*empty"),
        (HEADER + GOOD + "b,NA,NA,NA,NA,NA\n", "row 3"),
        (HEADER + GOOD + "b,x,x,x,x,x\n", "row 3"),
        (HEADER + "a,1,5,.5,.6,2,5\n", "row 2 has more cells"),
        (HEADER + '"a,1,5,.5,.6,2\n' + GOOD, 'stray " mark'),
        ("alpha,omega,Sj,Sa,m,F\n1,5,.5,.6,2,1\n", "--column m=m or --column F=F"),
        ("alpha,omega,Sj,Sa,m,fecundity\n1,5,.5,.6,2,4\n", "could both be m"),
        ("alpha (years),omega (years),Sj (monthly),Sa,m\n12,15,.5,.6,2\n", "units of time"),
        ("alpha,omega,Sj,Sa (%),m\n1,5,.5,.6,2\n", "says percent"),
        ("age,lx,mx\n0,1,0,,age,lx,mx\n1,.5,2,,0,1,0\n", "row 2, column E starts a second table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a table in text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged or locked"),
        (b"PK\x03\x04broken", "damaged or locked"),
        (gzip.compress(GOOD.encode(), mtime=0)[:-6], "damaged or cut short"),
    ],
)
def test_the_message_names_the_file_the_place_and_the_cause(content, message, file):
    with pytest.raises(lh.InputError, match=r"data\.csv: .*" + message):
        lh.analyze(file(content))


def test_all_bad_rows_are_listed_up_to_a_screenful(file):
    with pytest.raises(lh.InputError) as error:
        lh.analyze(file(HEADER + "a,1,5,.5,2,2\n" * 50 + GOOD))
    lines = str(error.value).splitlines()
    assert "50 problems" in lines[0] and "row 21," in lines[20] and "30 more" in lines[21]


def test_skipping_keeps_each_bad_row_with_its_reason(file):
    results = lh.analyze(file(HEADER + "bad,1,5,.5,2,0\n" + GOOD), skip_invalid=True)
    assert list(results["name"]) == ["bad", "a"]
    assert "Sa = 2" in results["note"][0] and "m = 0" in results["note"][0]
    assert np.isnan(results["lambda1"][0]) and round(results["lambda1"][1], 4) == 1.5924


def test_a_dataframe_is_faulted_by_its_own_index():
    frame = lh.datasets.table1().set_axis(list("wxyz"))
    frame.loc["y", "Sa"] = np.nan
    with pytest.raises(lh.InputError, match=r"row y.*Sa = .?nan"):
        lh.analyze(frame)


def test_limits_are_refused_by_name(file, tmp_path):
    with pytest.raises(lh.InputError, match="more than 1,000,000 rows"):
        lh.analyze(file(HEADER + GOOD * 1_100_000))
    with pytest.raises(lh.InputError, match="2,001 classes"):
        lh.analyze(file(("0," * 2000 + "1\n") * 2001))
    with pytest.raises(lh.InputError, match="columns"):
        lh.analyze(file("1," * 20_000))
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(MOST_BYTES + 1)
    with pytest.raises(lh.InputError, match="larger than 256 MB"):
        lh.analyze(tmp_path / "huge.csv")
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(MOST_UNPACKED_BYTES // 2**24 + 1):
            part.write(bytes(2**24))
    with pytest.raises(lh.InputError, match="unpacks to more than 512 MB"):
        lh.analyze(file(packed.getvalue(), "book.xlsx"))


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@x", "'=x", 'a "b", c', "a\nb", "NA", "007"])
def test_a_name_is_text_in_a_csv_and_reads_back(name, file):
    text = output.to_csv(lh.datasets.table1()[:1].assign(name=name))
    assert not pd.read_csv(io.StringIO(text), dtype=str, na_filter=False)["name"][0].startswith(
        tuple("=+-@")
    )
    assert lh.analyze(file(text))["name"][0] == name


SAMPLES = [
    sample if isinstance(sample, bytes) else sample.encode()
    for sample in (
        *test_forms.FORMS.values(),
        *test_life_tables.FORMS.values(),
        *test_life_tables.PAIRS.values(),
        test_forms.workbook(Data=test_forms.ROWS),
        test_matrices.POST,
        test_matrices.labelled(",1,2,3\n", 1, 2, 3),
        *(path.read_bytes() for path in sorted(lh.datasets.example("rates.csv").parent.iterdir())),
    )
]
PIECES = [
    b"",
    b",",
    b"\n",
    b'"',
    b"0",
    b"-",
    b"+",
    b"%",
    b" ",
    b"e999",
    b"e-320",
    b"inf",
    b"NA",
    b"\xff",
]
EDITS = st.tuples(
    st.floats(0, 1), st.integers(0, 9), st.sampled_from(PIECES) | st.binary(max_size=3)
)


@settings(max_examples=1500)
@given(
    st.sampled_from(SAMPLES),
    st.lists(EDITS, max_size=4),
    st.just(1) | st.floats(0, 1),
    st.booleans(),
)
@pytest.mark.slow
def test_a_damaged_file_gives_a_result_or_our_own_error(data, edits, kept, skip):
    for place, length, piece in edits:
        at = int(place * len(data))
        data = data[:at] + piece + data[at + length :]
    with contextlib.suppress(lh.InputError):
        read = read_bytes(data[: int(kept * len(data))], "x", ReadOptions(skip_invalid=skip))
        analysis = results_of(read.populations, AnalysisOptions(census="post"))
        results = analysis.table
        assert (results["r"].notna() | (results["note"] != "")).all()
        assert texts.of_results(read.populations, analysis, 80).detail
        assert output.to_json(results) and output.to_csv(results)
