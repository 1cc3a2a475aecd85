"""XLSX, XLS and ODS, and the text that they hold outside their cells."""

import io
import zipfile
from datetime import date

import pytest
import xlwt
from openpyxl import load_workbook
from openpyxl.comments import Comment

from tests.forms import (
    EXPECTED,
    UNIT,
    across,
    as_csv,
    as_ods,
    as_text,
    as_xls,
    as_xlsx,
    asked,
    down,
    openings,
    outcomes,
    refusal,
    scaled,
    survey,
)

every_format = pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
FORM = [["Date", "2026-11-14"], ["Draught aft", 11.2], UNIT, *across()]
NEGATED = across(values=scaled(-1))


def edited(rows, change):
    book = load_workbook(io.BytesIO(as_xlsx({"A": rows})))
    change(book["A"])
    book.save(file := io.BytesIO())
    return file.getvalue()


def old_workbook(rows, style="General", **settings):
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            form = "dd/mm/yyyy" if isinstance(value, date) else style
            sheet.write(r, c, value, xlwt.easyxf(num_format_str=form))
    for name, value in settings.items():
        setattr(sheet, name, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


@every_format
def test_each_format_gives_the_same_survey(save):
    assert survey(save({"A": FORM})) == survey(FORM)


@every_format
def test_a_cover_speaks_for_the_other_worksheets(save):
    cover = [["Engine", "M/E"], ["All readings in microns"], ["Closing is positive"]]
    assert openings(survey(save({"Notes": cover, "A": across(values=scaled(-10))}))) == EXPECTED
    (question,) = asked(save({"A": NEGATED, "Notes": [["Our gauge reads backwards"]]}))
    assert "A1 of worksheet 'Notes'" in question.ask
    assert (
        "--engine aux1"
        in outcomes(save({"A": across(), "Notes": [["Engine", "D/G 1"]]}), others=["aux1"])[
            -1
        ].message
    )


def test_a_cover_dates_the_only_survey_and_gives_its_condition():
    cover = [["Date", "2026-11-14"], ["Draught aft", "9.15"]]
    read = survey(as_xlsx({"Cover": cover, "A": across()}))
    assert (f"{read.time:%F}", read.condition.draught_aft_m) == ("2026-11-14", 9.15)
    named = survey(as_xlsx({"Cover": cover, "A": across()}), name="2026-11-20.xlsx")
    assert f"{named.time:%F}" == "2026-11-20"
    own = [["Date", "2026-11-02"], ["Draught aft", "7"], *across()]
    read = survey(as_xlsx({"Cover": cover, "A": own}))
    assert (f"{read.time:%F}", read.condition.draught_aft_m) == ("2026-11-02", 7)
    for one in outcomes(as_xlsx({"Cover": cover, "A": across(), "B": NEGATED}))[1:]:
        assert "time" not in one.document


def test_a_signature_line_may_date_the_survey():
    read = survey([*across(), ["Taken by 2/E on 14th November 2026"]])
    assert f"{read.time:%F}" == "2026-11-14"


def test_what_one_table_states_puts_a_silent_one_in_doubt():
    stated, silent = outcomes(as_xlsx({"A": [["Closing is positive"], *NEGATED], "B": NEGATED}))
    assert openings(stated.survey) == EXPECTED
    assert silent.questions[0].id.startswith("sign@")


def test_an_answer_for_one_form_leaves_another_alone():
    book = as_xlsx({"A": [["Sag is negative"], *NEGATED], "B": [["Opening is positive"], *down()]})
    answers = {outcomes(book)[0].questions[0].id: "closing"}
    assert [openings(one.survey) for one in outcomes(book, answers=answers)] == [EXPECTED] * 2


def test_comments_headers_and_footers_are_read():
    def comment(sheet):
        sheet["A1"].comment = Comment("C/E:\nclosing is positive", "C/E")

    def header(sheet):
        sheet.oddFooter.center.text = "&BClosing (+)&B  Opening (-)"
        sheet.oddHeader.right.text = "Page &P of &N"

    note = "<office:annotation><text:p>Closing is positive</text:p></office:annotation>"
    corner = f"<table:table-cell>{note}<text:p>Position</text:p></table:table-cell>"
    footer = "<style:footer><text:p>Closing +</text:p></style:footer>"
    for data in (
        edited(NEGATED, comment),
        edited(NEGATED, header),
        old_workbook(NEGATED, header_str=b"&CClosing is positive"),
        as_ods({"A": [[corner, *NEGATED[0][1:]], *NEGATED[1:]]}),
        as_ods({"A": NEGATED}, styles=f"<style:master-page>{footer}</style:master-page>"),
    ):
        assert openings(survey(data)) == EXPECTED


def test_a_text_box_is_read():
    plain, file = zipfile.ZipFile(io.BytesIO(as_xlsx({"A": NEGATED}))), io.BytesIO()
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/drawing"
    link = f'<Relationship Id="r1" Type="{kind}" Target="../drawings/d.xml"/>'
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    with zipfile.ZipFile(file, "w") as archive:
        for name in plain.namelist():
            archive.writestr(name, plain.read(name))
        archive.writestr(
            "xl/worksheets/_rels/sheet1.xml.rels",
            f'<Relationships xmlns="{space}">{link}</Relationships>',
        )
        archive.writestr(
            "xl/drawings/d.xml", '<d xmlns="a"><p><r><t>Closing </t></r><r><t>= +</t></r></p></d>'
        )
    assert openings(survey(file.getvalue())) == EXPECTED


def test_a_comment_on_a_reading_or_on_the_date_is_not_lost():
    def comment(address, text):
        return edited(FORM, lambda sheet: setattr(sheet[address], "comment", Comment(text, "C/E")))

    assert "read twice" in survey(comment("C7", "read twice")).remarks[0]
    assert asked(comment("D7", "this one is negative"))[0].cell == "D7"
    assert asked(comment("B1", "really taken 15 Nov 2026"))[0].id == "date"


@pytest.mark.parametrize("saver", ["xlsx", "xls"])
def test_a_cell_format_may_give_the_unit_or_turn_the_sign(saver):
    def styled(rows, style):
        def change(sheet):
            for cell in (cell for row in sheet.iter_rows() for cell in row):
                cell.number_format = style

        return edited(rows, change) if saver == "xlsx" else old_workbook(rows, style)

    assert openings(survey(styled(across(values=scaled(10)), '0" µm"'))) == EXPECTED
    for harmless in (
        "+0.0;-0.0;0",
        "0.0_);[Red](0.0)",
        "#,##0.00;\\-#,##0.00",
        '_-* #,##0.00_-;-* #,##0.00_-;_-* "-"??_-;_-@_-',
        "0.00E+00",
    ):
        assert openings(survey(styled(across(), harmless))) == EXPECTED
    assert "other sign" in refusal(styled(across(), "-0.0;+0.0"))
    assert "conflict" in refusal(styled([UNIT, *across(values=scaled(0.01))], '0.00" mm"'))


def test_dates_and_hidden_worksheets_in_an_old_workbook():
    assert survey(old_workbook([["Date", date(2026, 4, 3)], *across()])).time.month == 4
    assert "hidden" in refusal(old_workbook(across(), visibility=1))


def test_runs_of_cells_in_ods():
    def run(rows, cell):
        wide = f'<table:table-cell table:number-columns-repeated="16384">{cell}</table:table-cell>'
        return f'<table:table-row table:number-rows-repeated="{rows}">{wide}</table:table-row>'

    zeros = '<table:table-cell table:number-columns-repeated="6" office:value="0">'
    zeros += "<text:p>0,0</text:p></table:table-cell>"
    rows = [across()[0], ["B1", zeros], *across()[2:]]
    assert openings(survey(as_ods({"A": rows}, run(1048000, "")))) == EXPECTED
    assert "size limit" in refusal(as_ods({"A": rows}, run(1048000, "<text:p>x</text:p>")))


@every_format
def test_a_damaged_workbook_is_named(save):
    assert "not a readable" in refusal(save({"A": FORM})[:300])


@pytest.mark.parametrize(
    ("code_page", "labels"),
    [
        ("cp1251", "НМТ 1|ЛБ|ВМТ|ПБ|НМТ 2"),
        ("gbk", "下止点1|左舷|上止点|右舷|下止点2"),
        ("cp932", "ボトム1|左舷|トップ|右舷|ボトム2"),
        ("cp949", "하사점1|좌현|상사점|우현|하사점2"),
    ],
)
def test_the_code_page_is_told_by_the_headings(code_page, labels):
    assert openings(survey(as_text(across(labels.split("|"))).encode(code_page))) == EXPECTED


def test_the_end_of_a_long_cell_is_read():
    assert asked(as_csv([["All well. " * 200 + "Signs are reversed."], *NEGATED]))[0].id == "sign"
