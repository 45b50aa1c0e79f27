import json
from datetime import datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from pipeline.intake.readers import text
from pipeline.intake.readers.opening import open_sheets
from pipeline.intake.readers.sheet import MOMENT

HEADER = ["asset_id", "event_type", "start", "duration_h"]
MARCH = datetime(2024, 3, 4, 8, 30)
ROWS = [HEADER, ["0042", "failure", MARCH, 1.0685], ["Ação", "planned", MARCH, 2]]
CSV = "asset_id,event_type,start,cause\nA,failure,2024-03-04,{}\nB,failure,2024-03-05,last\n"


@pytest.mark.parametrize("kind", ["xlsx", "xls", "xlsb", "ods", "html", "xml", "framed", "parquet"])
def test_every_container_is_known_by_its_content(read, write, kind):
    found = read(getattr(write, kind)(ROWS))
    assert found["asset_id"] == ["0042", "Ação"]
    assert found["start"] == [MARCH] * 2
    assert found["duration_h"] == pytest.approx([1.0685, 2], abs=2e-4)
    assert found["source_row"] == ([4, 5] if kind == "framed" else [2, 3])


@pytest.mark.parametrize("kind", ["xlsx", "xls", "xlsb"])
def test_a_time_before_excels_first_day_is_no_time_of_day(write, tmp_path, kind):
    (path := tmp_path / "log").write_bytes(getattr(write, kind)([[datetime(1899, 12, 29, 22)]]))
    [[cell]] = [rows.column(0).to_pylist() for sheet in open_sheets(path) for rows in sheet.chunks()]
    assert cell in (f"{MOMENT}-2:00:00", f"{MOMENT}-26:00:00")  # the writers differ on which day is zero


def test_a_web_archive_is_read(read, write):
    head = b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html\n\n'
    assert read(head + write.html(ROWS) + b"\n--b--\n")["asset_id"] == ["0042", "Ação"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_is_read_in_any_encoding_with_any_line_end(read, encoding, line_end):
    found = read(CSV.format("óleo – “x”").replace("\n", line_end).encode(encoding))
    assert found["cause"] == ["óleo – “x”", "last"]


def test_another_code_page_is_noticed_and_can_be_set(read):
    data = CSV.format("proteção").encode("cp850")
    assert "another code page" in read(data).warnings
    assert read(data, 'encoding = "cp850"')["cause"][0] == "proteção"


def test_a_quoted_line_break_is_one_row_as_in_a_spreadsheet(read):
    found = read(CSV.format('"two\nlines, ""quoted"""'))
    assert found["cause"] == ['two\nlines, "quoted"', "last"]
    assert found["source_row"] == [2, 3]


def test_a_quote_that_is_never_closed_swallows_no_rows(read):
    assert read(CSV.format('"2 inch pipe'))["asset_id"] == ["A", "B"]


def test_a_sep_line_settles_the_delimiter_and_takes_no_row(read):
    found = read("sep=;\n" + CSV.replace(",", ";").format("a,b,c,d,e,f,g,h,i,j,k,l"))
    assert found["source_row"] == [2, 3]


def test_rows_keep_their_numbers_across_blocks(read, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 100)
    lines = [f'A{n},failure,2024-03-04,"a\nb"' if n % 7 == 0 else f"A{n},failure,2024-03-04,c" for n in range(2, 40)]
    found = read("asset_id,event_type,start,cause\n" + "\n".join(lines))
    assert found["asset_id"] == [f"A{row}" for row in found["source_row"]] == [f"A{n}" for n in range(2, 40)]


def test_a_shifted_row_is_rejected_with_all_its_cells(read):
    found = read(CSV.format('won,t "go"\\'))
    assert "more cells than the header" in found.rejected[2]
    assert json.loads(found.cells[2])["column E"] == 't "go"\\'
    assert found["asset_id"] == ["B"]


def test_a_file_that_stops_in_a_row_loses_only_that_row(read):
    found = read(CSV.format("x") + "C,failure,2024-03-1")
    assert "partly copied" in found.rejected[4]
    assert found["asset_id"] == ["A", "B"]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "xlsb", "ods", "html", "xml", "parquet"])
def test_a_half_copied_file_is_named_as_such(read, write, kind):
    data = getattr(write, kind)(ROWS)
    assert "partly copied" in read(data[: len(data) * 2 // 3]).problem


def test_a_password_is_named(read, write):
    wrapped = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "EncryptedPackage".encode("utf-16-le")
    locked = write.unzipped(write.ods(ROWS)) | {"META-INF/manifest.xml": "<m><manifest:encryption-data/></m>"}
    assert "password" in read(wrapped).problem
    assert "password" in read(write.zipped(locked)).problem


@pytest.mark.parametrize(
    ("content", "words"), [(b"", "empty"), (b"%PDF-1.7 ...", "not a spreadsheet"), (bytes(500), "damaged")]
)
def test_what_is_no_table_says_so(read, content, words):
    assert words in read(content).problem


def test_errors_and_unsaved_formulas_are_not_blanks(read, write):
    found = read(write.xlsx([HEADER, ["A", "failure", MARCH, "#DIV/0!"], ["B", "failure", MARCH, "=1+1"], ROWS[1]]))
    assert "#DIV/0!" in found.warnings
    assert "no saved value" in found.warnings
    assert found["asset_id"] == ["A", "B", "0042"]
    assert "no saved value" in read(write.xlsx([HEADER, ["A", "failure", "=1+1"]])).rejected[2]
    assert "#DIV/0!" in read(write.xlsb([HEADER, ["A", "failure", ZeroDivisionError()]])).rejected[2]


def test_an_error_in_free_text_costs_no_row(read):
    found = read(CSV.format("#N/A"))
    assert found["cause"] == [None, "last"]
    assert "“#N/A” in “cause” cannot be used" in found.warnings


def test_number_formats_that_change_the_meaning_are_honoured(read, write):
    def formats(sheet):
        sheet["B2"].number_format, sheet["D2"].number_format = "0000", "0.0%"

    found = read(
        write.xlsx([["system", "unit", "capacity_mw", "FOR (%)"], ["s", 42, 10, 0.04], ["s", 7.0, 10, 4]], formats)
    )
    assert found["asset_id"] == ["0042", "7"]
    assert found["forced_outage_rate"] == pytest.approx([0.04, 0.04])


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_and_durations_in_both_date_systems(read, write, from_1904):
    def adjust(sheet):
        if from_1904:
            sheet.parent.epoch = CALENDAR_MAC_1904
        sheet["D4"].number_format = "h:mm"

    number = write.serial(MARCH) - 1462 * from_1904
    rows = [
        ["A", "failure", MARCH, timedelta(hours=255)],
        ["A", "failure", number, time(2, 30)],
        ["A", "failure", MARCH, 1.5],
    ]
    found = read(write.xlsx([HEADER, *rows], adjust))
    assert found["start"] == [MARCH] * 3
    assert found["duration_h"] == [255, 2.5, 36]


def test_merged_cells_hold_for_each_of_their_rows(read, write):
    rows = [HEADER, ["A", "failure", MARCH, 1], [None, "failure", MARCH, 2], [None, "failure", MARCH, 3]]
    found = read(write.xlsx(rows, lambda sheet: sheet.merge_cells("A2:A3")))
    assert found["asset_id"] == ["A", "A"]
    assert list(found.rejected) == [4]
