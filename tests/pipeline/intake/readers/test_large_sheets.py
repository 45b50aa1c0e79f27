"""A large xlsx sheet is read as arrays. Its cells must be those that calamine gives one by one."""

import io
import random
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest

from pipeline.intake.readers import xlsx, xlsx_cells
from pipeline.intake.readers.opening import open_sheets
from pipeline.intake.readers.sheet import MOMENT, NUMBER, letters
from schemas import limits
from schemas.messages import InputError

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
FORMATS = ["General", "dd/mm/yyyy", "yyyy-mm-dd hh:mm", "[h]:mm", "hh:mm", "0.0%", "0000000", '0.00" days"', "@"]
TEXTS = [
    "<t>pump</t>",
    "<t>manutenção &amp; inspeção &lt;c r=&quot;A1&quot;&gt;</t>",
    '<t xml:space="preserve"> two\r\nlines_x000D_ </t>',
    "<t> padded </t>",
    "<t/>",
    '<r><rPr><b/><color rgb="FFFF0000"/><charset val="1"/></rPr><t>rich</t></r><r><t> text</t></r>',
    '<t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh>',
]
EDGES = "0 -0 0.5 1 59 60 60.5 61 62 -3.25 1E-3 0.00001 1e21 4000012345 123456789012345678 2958465.5 3000000 007 1.50"


def workbook(rows, tail="", from_1904=False):
    """A workbook with this XML for its rows, the styles of FORMATS and the shared strings of TEXTS."""
    book = openpyxl.Workbook()
    book.epoch = datetime(1904, 1, 1) if from_1904 else book.epoch
    for n, code in enumerate(FORMATS, 1):
        book.active.cell(n, 1, 1).number_format = code
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(made := io.BytesIO(), "w") as target:
        parts = {name: source.read(name) for name in source.namelist()}
        parts["xl/worksheets/sheet1.xml"] = f"<worksheet {MAIN}><sheetData>{rows}</sheetData>{tail}</worksheet>"
        parts["xl/sharedStrings.xml"] = f"<sst {MAIN}>{''.join(f'<si>{text}</si>' for text in TEXTS)}</sst>"
        for name, content in parts.items():
            target.writestr(name, content)
    return made.getvalue()


def any_content(draw):
    style = draw.choice(["", *(f' s="{n}"' for n in range(len(FORMATS)))])
    day = draw.randrange(30_000, 50_000)
    value = draw.choice(
        [
            day,
            day + draw.randrange(1440) / 1440,
            f"{day + draw.randrange(86_400) / 86_400:.15g}",
            day + draw.randrange(86_400) / 86_400 + draw.uniform(-1e-8, 1e-8),
            day + draw.choice([1e-10, -1e-10, draw.random()]),
            f"{draw.uniform(-1e-6, 1) * 10 ** draw.randrange(-6, 14):.17g}",
            draw.choice(EDGES.split()),
        ]
    )
    if abs(float(value)) > 1e8 and style == f' s="{FORMATS.index("[h]:mm")}"':  # calamine stops at so long a duration
        style = ""
    return style + draw.choice(
        [
            *[f"><v>{value}</v></c>", f' t="n"><v>{value}</v></c>'] * 4,
            f' t="s"><v>{draw.randrange(len(TEXTS))}</v></c>',
            f' t="inlineStr"><is>{draw.choice(TEXTS)}</is></c>',
            f"><f>A1&lt;{day}</f><v>{value}</v></c>",
            draw.choice(["/>", " />", "></c>", "><v/></c>", ' t="b"><v>1</v></c>', ' t="e"><v>#REF!</v></c>']),
            draw.choice(["><f>A1</f></c>", '><f t="shared" si="0"/><v></v></c>', ' t="str"><f>A1</f><v></v></c>']),
            draw.choice([' t="str"><f>A1</f><v>done</v></c>', ' t="d"><v>2024-03-15T08:00:00</v></c>']),
        ]
    )


def any_rows(draw):
    gap = draw.choice(["", "", "\n  "])
    for row in sorted(draw.sample(range(2, 1200), 150)):
        cells = [f'<c r="{letters(n)}{row}"{any_content(draw)}' for n in sorted(draw.sample(range(1, 30), 12))]
        yield f'<row r="{row}"/>' if draw.random() < 0.05 else gap.join([f'<row r="{row}">', *cells, "</row>"])


@pytest.fixture
def cells_of(tmp_path, monkeypatch):
    """Gives a workbook's filled cells, read as arrays or one by one, and whether arrays it was."""
    grids, read_grid = [], xlsx.read_grid
    monkeypatch.setattr(xlsx, "read_grid", lambda *given: grids.append(read_grid(*given)) or grids[-1])
    monkeypatch.setattr(xlsx_cells, "pieces", lambda file: iter(lambda: file.read(5000), b""))

    def read(content, as_arrays):
        monkeypatch.setattr(xlsx, "LARGE_SHEET_BYTES", 0 if as_arrays else 10**12)
        (tmp_path / "book.xlsx").write_bytes(content)
        grids.clear()
        cells = {
            (int(number), column): text
            for sheet in open_sheets(tmp_path / "book.xlsx")
            for rows in sheet.chunks()
            for column, texts in enumerate(rows.columns)
            for number, text in zip(rows.numbers, texts.to_pylist(), strict=True)
            if text
        }
        return cells, bool(grids)

    return read


@pytest.mark.parametrize("seed", range(6))
def test_every_kind_of_cell_reads_as_it_does_one_by_one(cells_of, seed):
    draw = random.Random(seed)
    merged = '<mergeCells><mergeCell ref="B2:B300"/><mergeCell ref="D400:F900"/><mergeCell ref="H5:K5"/></mergeCells>'
    content = workbook("".join(any_rows(draw)), merged, from_1904=seed % 2)
    expected, _ = cells_of(content, as_arrays=False)
    assert len(expected) > 1000
    assert cells_of(content, as_arrays=True) == (expected, True)


def test_what_openpyxl_wrote_is_read_back(cells_of, write):
    times = [datetime(2020, 1, 1, 0, 0, 1) + timedelta(seconds=7919 * n) for n in range(300)]
    cells, as_arrays = cells_of(write.xlsx([[f"P-{n}", time, n / 8] for n, time in enumerate(times)]), True)
    assert as_arrays
    assert [cells[n + 1, 1] for n in range(300)] == [f"{MOMENT}{time}" for time in times]
    assert [cells[300, 0], cells[300, 2]] == ["P-299", f"{NUMBER}37.375"]


@pytest.mark.parametrize(
    "cell",
    [
        "<c><v>2</v></c>",
        '<c s="0" r="B1"><v>2</v></c>',
        "<c r='B1'><v>2</v></c>",
        '<c r="b1"><v>2</v></c>',
        '<c r="B1"><v>2</v></c><!-- <c r="C1"><v>3</v></c> -->',
        f'<x:c {MAIN.replace("xmlns", "xmlns:x")} r="B1"><x:v>2</x:v></x:c>',
    ],
)
def test_unusual_markup_is_read_cell_by_cell(cells_of, cell):
    content = workbook(f'<row r="1"><c r="A1"><v>1</v></c>{cell}</row>')
    assert cells_of(content, as_arrays=True) == ({(1, 0): f"{NUMBER}1", (1, 1): f"{NUMBER}2"}, False)


def test_a_stray_value_far_out_is_refused_and_a_stray_format_is_not(cells_of):
    rows = '<row r="1"><c r="A1"><v>1</v></c></row><row r="1000000"><c r="ZZ1000000"{}</row>'
    assert cells_of(workbook(rows.format(' s="1"/>')), as_arrays=True) == ({(1, 0): f"{NUMBER}1"}, True)
    with pytest.raises(InputError, match="reaches cell ZZ1000000"):
        cells_of(workbook(rows.format("><v>1</v></c>")), as_arrays=True)


def test_repeats_of_a_shared_text_count_towards_the_limit(cells_of, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_TEXT_BYTES", 1000)
    rows = "".join(f'<row r="{n}"><c r="A{n}" t="s"><v>0</v></c></row>' for n in range(1, 300))
    with pytest.raises(InputError, match="unpacks to more"):
        cells_of(workbook(rows), as_arrays=True)


@pytest.mark.parametrize("rows", [3, 3000], ids=["small", "large"])
def test_a_sheet_that_fails_its_checksum_refuses_the_whole_file(read, rows):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("more")):
        sheet.append(["asset_id", "event_type", "start"])
        for n in range(rows):
            sheet.append([f"{sheet.title}-{n}", "failure", "2024-01-02"])
    book.save(packed := io.BytesIO())
    with zipfile.ZipFile(packed) as parts, zipfile.ZipFile(stored := io.BytesIO(), "w") as copy:
        for name in parts.namelist():
            copy.writestr(name, parts.read(name))
    whole = stored.getvalue()
    assert read(whole).problem is None
    at = whole.rindex(b'<c r="A3"')  # in the second sheet
    assert "damaged" in read(whole[:at] + b'<c r="D3"' + whole[at + 9 :]).problem


def durations(days, code, rows):
    """A log whose last row has this duration in this format."""
    book = openpyxl.Workbook()
    book.active.append(["asset_id", "event_type", "start", "duration"])
    for n, value in enumerate([0.125] * (rows - 1) + [days]):
        book.active.append([f"A{n}", "failure", datetime(2024, 1, 2), value])
        book.active.cell(n + 2, 4).number_format = code
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(("code", "rows"), [("h:mm", 3), ("hh:mm:ss", 3), ("[h]:mm", 3), ("hh:mm", 1000)])
def test_a_negative_time_is_not_wrapped_round_the_clock(read, code, rows):
    found = read(durations(-0.1, code, rows))
    assert found["duration_h"] == [3] * (rows - 1) + [None]
    assert "duration" in found.warnings


@pytest.mark.parametrize("rows", [3, 1000], ids=["small", "large"])
def test_an_order_number_in_a_cell_for_durations_is_named_by_its_row(read, rows):
    assert f"Row {rows + 1} has a number far too large" in read(durations(4_000_123_456, "[h]:mm", rows)).problem
