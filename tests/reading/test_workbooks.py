"""Workbooks."""

import datetime
import re
import sys
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from wcrte import InputError, Sample, read_sample

ROWS = [["Time", "Removals"], [0.19, 0], [1.234, 3], [1234.5, 0]]
EXPECTED = Sample([0.19, 1.234, 1234.5], [0, 3, 0])


@pytest.fixture
def save(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def edit_sheet(path, pattern, replacement):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = "xl/worksheets/sheet1.xml"
    members[name], count = re.subn(pattern, replacement, members[name])
    assert count == 1
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        ROWS[1:],
        [
            ["Fluid at 34 kV"],
            [],
            *([None, *row] for row in ROWS[:2]),
            [],
            *([None, *r] for r in ROWS[2:]),
        ],
        [ROWS[0], ["0,19", "0"], ["1,234", "3"], ["1.234,5", "0"]],
    ],
)
def test_layouts(save, rows):
    assert read_sample(save(notes=[["See the next sheet"]], data=rows)) == EXPECTED


def test_several_sheets_with_numbers_need_a_choice(save):
    path = save(first=[[1], [2]], second=ROWS)
    with pytest.raises(InputError, match=r"'first', 'second'.*`sheet`"):
        read_sample(path)
    assert read_sample(path, sheet="Second") == read_sample(path, sheet=2) == EXPECTED
    with pytest.raises(InputError, match="`sheet` is 3"):
        read_sample(path, sheet=3)


@pytest.mark.parametrize("cell", ["#DIV/0!", "n/a", True, datetime.date(2024, 5, 1), "=A2*2"])
def test_a_cell_that_is_not_a_time_names_its_row(save, cell):
    with pytest.raises(InputError, match="sheet 'data', row 5"):
        read_sample(save(data=[["time"], [1], [], [2], [cell]]))


def test_a_formula_gives_its_saved_result(save):
    path = save(data=[["time"], [1.5], ["=A2*2"]])
    edit_sheet(path, rb"</f><v\s*(/>|></v>)", b"</f><v>3</v>")
    assert read_sample(path) == Sample([1.5, 3])


def test_rows_beyond_the_recorded_range_are_read(save):
    path = save(data=ROWS)
    edit_sheet(path, rb'dimension ref="A1:B4"', b'dimension ref="A1:B3"')
    assert read_sample(path) == EXPECTED


def test_a_damaged_workbook(save):
    path = save(data=ROWS)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="damaged"):
        read_sample(path)


def test_without_openpyxl(save, monkeypatch):
    path = save(data=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="pip install openpyxl"):
        read_sample(path)


@pytest.mark.parametrize("above", [[], [["time"], [1]]])
def test_an_array_formula_without_a_saved_result_names_the_cause(save, above):
    place = f"A{len(above) + 1}"
    path = save(data=[*above, [ArrayFormula(place, "=SUM(B1:B2 * 2)")], [2], [3]])
    with pytest.raises(InputError, match=r"the formula '=SUM\(B1:B2\*2\)' has no saved result"):
        read_sample(path)


def test_a_table_across_a_sheet(save):
    assert read_sample(save(data=list(zip(*ROWS, strict=True)))) == EXPECTED


def test_the_parser_s_warnings_are_silenced_in_the_reading_thread_alone(save, monkeypatch):
    path = save(data=ROWS)
    extension = b'<extLst><ext uri="{CCE6A557-97BC-4B89-ADB6-D9C93CAAB3DF}"/></extLst>'
    edit_sheet(path, rb"</worksheet>", extension + b"</worksheet>")
    load, others = openpyxl.load_workbook, []

    def load_while_another_thread_does(*arguments, **options):
        with ThreadPoolExecutor(1) as pool:
            others.append(pool.submit(load, path).exception())
        return load(*arguments, **options)

    monkeypatch.setattr(openpyxl, "load_workbook", load_while_another_thread_does)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert read_sample(path) == EXPECTED
        assert isinstance(others[0], UserWarning)
        with pytest.raises(UserWarning, match="extension"):
            load(path)
