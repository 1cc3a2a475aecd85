import io
import json
import zipfile
from dataclasses import fields

import openpyxl
import pytest

from crankwatch.sheets import SheetOptions
from crankwatch.web import upload
from crankwatch.web.queries import SheetQuery
from crankwatch.web.receipt import without_flags
from tests import ships

FAULTS = ships.DATA / "sheets" / "faults"
EXPECTED = json.loads((FAULTS / "expected.json").read_text())
ANSWERS = {"micron-dial.csv": {"unit": "um"}, "mm-on-hundredths-form.csv": {"scale": "mm"}}
NO_UNIT = {"gauge": {}}


def rows(date, top=5):
    values = {"B1": 0, "P": 2, "T": top, "S": 3, "B2": 0}
    body = [[label, *[value] * 6] for label, value in values.items()]
    return [["Date", date], [], ["Position", *range(1, 7)], *body]


def text(date):
    return "\n".join(",".join(map(str, row)) for row in rows(date)).encode()


def workbook(*dates):
    book = openpyxl.Workbook()
    book.active.append(["Deflection records"])
    for top, date in enumerate(dates, 4):
        sheet = book.create_sheet()
        for row in rows(date, top):
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


async def send(client, data, engine="main", **query):
    response = await client.post(f"/api/engines/{engine}/sheets", data=data, params=query)
    assert response.status == 200, await response.text()
    return await response.json()


def stored(keeper):
    with keeper.monitor() as monitor:
        return list(monitor.history.assessments())


async def test_a_ships_form_is_stored_once_with_its_slip_pointed_out(serve):
    keeper, client = await serve()
    form = (ships.DATA / "sheets" / "form.csv").read_bytes()
    (first,) = (await send(client, form, name="form.csv"))["surveys"]
    (again,) = (await send(client, form, name="copy.csv"))["surveys"]
    assert (first["change"], again["change"]) == ("new", "known")
    assert "throw 4" in first["remarks"][0]
    (assessment,) = stored(keeper)
    verticals = [100 * throw.vertical_mm for throw in assessment.throws]
    assert verticals == pytest.approx([1, -6, 5, 6, -6, 1])


async def test_a_sheet_sent_again_with_other_settings_corrects_or_is_refused(serve):
    keeper, client = await serve()
    sheet = text("03/04/2026")
    await send(client, sheet, date_order="dmy", unit="0.01mm")
    again = await send(client, sheet, date_order="dmy", unit="0.01mm", closing_positive="true")
    (fault,) = (await send(client, sheet, date_order="mdy", unit="0.01mm"))["faults"]
    (only,) = stored(keeper)
    assert again["surveys"][0]["change"] == "correction"
    assert only.throws[0].vertical_mm == pytest.approx(-0.05)
    assert f"withdraw {only.survey}" in fault["message"]


async def test_open_questions_name_the_parameters_that_settle_them(serve):
    keeper, client = await serve(NO_UNIT)
    answers, left = {}, {"unit": "0.01mm", "date_order": "dmy"}
    while faults := (await send(client, text("03/04/2026"), **answers))["faults"]:
        assert not stored(keeper)
        (name,) = left.keys() & faults[0]["options"]
        answers[name] = left.pop(name)
    (assessment,) = stored(keeper)
    assert not left
    assert (assessment.time.month, assessment.throws[0].vertical_mm) == (4, 0.05)


async def test_a_workbook_gives_what_it_can_and_tells_of_the_rest(serve):
    keeper, client = await serve(NO_UNIT)
    receipt = await send(client, workbook("2025-01-20", "03/04/2026"), unit="0.01mm")
    assert [len(receipt[part]) for part in ("surveys", "faults", "skipped")] == [1, 1, 1]
    assert [one.time.year for one in stored(keeper)] == [2025]


def packed(size):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * size)
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"PK\x03\x04 cut short", "workbook"),
        (b"1," * upload.MOST_TEXT_BYTES, "256 KiB"),
        (packed(upload.MOST_UNPACKED_BYTES + 1), "2 MiB unpacked"),
    ],
    ids=["empty", "damaged", "long", "packed"],
)
async def test_an_unusable_file_gets_a_reason(serve, data, words):
    _, client = await serve()
    (fault,) = (await send(client, data))["faults"]
    assert words in fault["message"]


async def test_of_too_many_surveys_none_is_stored(serve, monkeypatch):
    monkeypatch.setattr(upload, "MOST_SURVEYS", 2)
    keeper, client = await serve(NO_UNIT)
    receipt = await send(client, workbook("2023-01-20", "2024-01-20", "2025-01-20"), unit="0.01mm")
    assert "crankwatch import" in receipt["faults"][0]["message"]
    assert not stored(keeper)


def test_every_sheet_option_can_be_given():
    assert SheetQuery.model_fields.keys() - {"name", "preview", "remember"} == {
        f.name for f in fields(SheetOptions)
    }


@pytest.mark.parametrize("name", EXPECTED)
async def test_a_form_that_is_easily_misread_is_read_right_or_stopped(serve, name):
    expected, data = EXPECTED[name], (FAULTS / name).read_bytes()
    ids = expected.get("engines", ["main"])
    engine = ships.SLOW6 | {"gauge": {"unit": expected.get("config_unit")}}
    keeper, client = await serve(vessel="testship", engines=dict.fromkeys(ids, engine))
    preview = await send(client, data, ids[0], name=name, preview="true")
    assert not stored(keeper)
    for fault in preview["faults"]:
        assert expected["may_ask"]
        assert "--" not in json.dumps([fault["words"], fault["questions"]])
        assert ANSWERS.get(name, {}).keys() <= {question["id"] for question in fault["questions"]}

    answers = json.dumps(ANSWERS.get(name, {}))
    receipt = await send(client, data, ids[0], name=name, answers=answers)
    if expected["vertical_mm"] is None or name == "bare-decimal-comma.csv":
        assert (len(receipt["faults"]), stored(keeper)) == (1, [])
        return
    (result,) = stored(keeper)
    assert [throw.vertical_mm for throw in result.throws] == pytest.approx(expected["vertical_mm"])
    assert result.engine == ids[0]
    assert result.time.isoformat().startswith(expected.get("date", "2026-11"))
    for key, value in expected.get("condition", {}).items():
        assert getattr(result.condition, key) == value
    (account,) = (one["account"] for one in receipt["surveys"])
    assert expected.get("remark", "") in " ".join(account["warnings"])
    assert {"unit", "sign", "numbered_from", "date"} <= {one["key"] for one in account["settings"]}


@pytest.mark.parametrize("answers", ["unit=mm", "[]", '{"unit": 5}'])
async def test_garbled_answers_are_refused(serve, answers):
    _, client = await serve()
    response = await client.post("/api/engines/main/sheets", data=b"1", params={"answers": answers})
    assert (response.status, "answers" in await response.text()) == (400, True)


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("no date; write one in, or add --date YYYY-MM-DD", "no date; write one in"),
        ("no unit; add --unit with one of mm, um", "no unit"),
        ("A1 says mm but --unit says um", "A1 says mm but the unit that you gave says um"),
        ("known; to undo, run `crankwatch withdraw a`", "known; to undo, withdraw survey a"),
        ("B2 holds '--; x, or y'; mend it", "B2 holds '--; x, or y'; mend it"),
    ],
)
def test_the_page_is_offered_no_flags(message, words):
    assert without_flags(message) == words
