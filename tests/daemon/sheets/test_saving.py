"""A file gives the same survey however it was saved, or a clear refusal."""

import io
import json
import zipfile
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from crankwatch.sheets import MOST_BYTES, read_file
from crankwatch.sheets.decoding.formats import MOST_TEXT_BYTES
from tests import ships
from tests.forms import (
    EXPECTED,
    VALUES,
    across,
    as_csv,
    as_text,
    as_xlsx,
    down,
    log,
    openings,
    outcomes,
    refusal,
    scaled,
    ship,
    survey,
)

HEAD = [["Date", "2026-11-14"], ["Engine temperature (°C)", 58], ["Readings in µm"]]
FORM = [*HEAD, *across(values=scaled(10))]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1250", "cp1251", "gbk"],
)
@pytest.mark.parametrize("delimiter", ",;\t|")
def test_encodings_and_delimiters(encoding, delimiter):
    read = survey(
        as_text(FORM, delimiter).replace("µ", "u" if encoding == "gbk" else "µ").encode(encoding)
    )
    assert read == survey(FORM) == survey(as_xlsx({"Sheet1": FORM}))
    assert (openings(read), read.condition.engine_temperature_c) == (EXPECTED, 58)


def test_a_named_code_page():
    data = as_text([["Remarks", "в балласте"], *across()]).encode("cp1251")
    assert survey(data, encoding="cp1251").note == "в балласте"
    assert "--encoding" in refusal(data, encoding="klingon")
    assert "--encoding" in refusal(data, encoding="utf-8")


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\r\n", "\n"),
        lambda text: text.replace("\r\n", "\r"),
        lambda text: text.replace("\r\n", ",,,\r\n"),
        lambda text: text.replace(",", " , "),
        lambda text: "sep=;\r\n" + text.replace(",", ";"),
        lambda text: '"Checked by 2/E\r\n' + text,
        lambda text: text.replace("µm", "microns").upper(),
        str.lower,
    ],
)
def test_line_ends_spaces_case_and_a_stray_quote(change):
    assert survey(change(as_text(FORM)).encode()) == survey(FORM)


@pytest.mark.parametrize("layout", [across, down, log])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "spell",
    [
        lambda value: f"{value:.3f}".replace(".", ","),
        lambda value: f"{value:+}".replace("-", "−"),
        lambda value: f"{value:+}".replace("-", "– ").replace("+0.0", "+.0") if value else "±0",
        lambda value: f"{value:.2E}",
        lambda value: f"{value} mm",
        lambda value: f"'{value:+}",
    ],
)
def test_number_spellings(layout, delimiter, spell):
    values = [[spell(value) for value in row] for row in scaled(0.01)]
    data = as_csv(layout(values=values), delimiter)
    assert openings(survey(data, {"gauge": {"unit": "mm"}})) == EXPECTED


@pytest.mark.parametrize("layout", [across, down, log])
def test_decimal_commas_that_split_the_values_are_refused(layout):
    assert "semicolons" in refusal(as_text(layout()).replace(".", ",").encode())


@pytest.mark.parametrize("value", ["1O", "3-", "(3)", "1.2.3", "nan", "inf", "±3", "#REF!", "=A1"])
@pytest.mark.parametrize("save", [as_csv, lambda rows: as_xlsx({"A": rows})])
def test_a_value_that_is_no_number_is_refused(value, save):
    rows = across()
    rows[3][2] = value
    assert "cell C4" in refusal(save(rows))


def test_a_cell_in_the_far_corner_of_a_workbook():
    book = load_workbook(io.BytesIO(as_xlsx({"A": across()})))
    book["A"]["XFD1048576"] = "x"
    book.save(file := io.BytesIO())
    assert openings(survey(file.getvalue())) == EXPECTED


def test_size_limits_count_a_workbook_unpacked():
    assert "limit of 8 MiB" in refusal(as_csv(across()).ljust(MOST_TEXT_BYTES + 1, b"\n"))
    file = io.BytesIO(as_xlsx({"A": across()}))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/image1.bmp", bytes(MOST_BYTES))
    assert len(file.getvalue()) < 100_000
    assert "limit of 32 MiB" in refusal(file.getvalue())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"Dear Chief,\nsee attached.", "no table"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "XLS"),
        (b"%PDF-1.7", "PDF"),
        (as_xlsx({"A": across()})[:900], "not a readable XLSX"),
        (as_csv(across(values=[[""] * 6] * 5)), "no readings"),
        (b'{"readings": [', "not JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_without_a_survey(data, cause):
    assert cause in refusal(data)


def test_json_needs_a_unit_and_takes_the_flags():
    data, no_unit = ships.survey_payload([0.05]), {"gauge": {}}
    assert "--unit" in refusal(data, no_unit)
    day = datetime(2026, 1, 5, tzinfo=UTC)
    plain = survey(data.decode().encode("utf-16"), no_unit, unit="mm")
    turned = survey(data, no_unit, unit="mm", closing_positive=True, date=day)
    assert (openings(turned)[1, 0], turned.time) == (-openings(plain)[1, 0], day)
    assert "--overrule" in refusal(ships.survey_payload([0.05], unit="mm"), unit="um")


def test_json_from_an_unset_clock_takes_the_date_that_is_answered():
    data = ships.survey_payload([0.05], unit="mm", time="1970-01-01T00:10:00Z")
    (undated,) = read_file("a.json", data, ship(), for_history=True)
    read = survey(data, answers={undated.questions[0].id: "2026-01-05"})
    assert (read.dated, read.time) == (True, datetime(2026, 1, 5, tzinfo=UTC))


def test_json_values_too_large_for_their_unit_are_queried():
    assert "Check the unit" in survey(ships.survey_payload([3], unit="mm")).remarks[0]


def test_the_payload_keeps_what_was_written():
    (sheet,) = outcomes(FORM)
    document = json.loads(sheet.payload)
    assert (document["unit"], document["time"]) == ("um", "2026-11-14")
    assert {"throw": 2, "position": "T", "value": 10 * VALUES[2][1]} in document["readings"]
    (undated,) = read_file("a.csv", as_csv(across()), ship(), for_history=True)
    assert "--date" in undated.message


WORDS = (
    "|1|2|0|90|270|-1,5|1e99|99999|T|B|B1|C|Top|T-B|(B1+B2)/0|Cyl 1|throw|position|value|unit|mm|"
    "1/100 mm|Date|Time|2026-02-30|03/04/26|25:61|Draught aft|3' 4\"|Temp|Hours|1.2,3|Survey"
)


@settings(max_examples=300)
@given(
    st.sampled_from([across, down, log]),
    st.lists(
        st.tuples(
            st.integers(0, 11),
            st.integers(0, 8),
            st.sampled_from(WORDS.split("|")) | st.text(max_size=6),
        ),
        max_size=12,
    ),
)
def test_any_damage_gives_a_survey_or_a_message(layout, edits):
    rows = [[*row, *[""] * 9] for row in [*HEAD, [], *layout(values=scaled(10)), [], []]]
    for row, column, text in edits:
        rows[row][column] = text
    found = outcomes(rows)
    assert found
    assert all(hasattr(one, "survey") or one.message.startswith("sheet.csv") for one in found)
