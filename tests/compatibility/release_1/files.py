"""The files that the programs read. Each needs some of the reader's options."""

from pathlib import Path

import openpyxl

from tests.compatibility.shell import write_fluid_files

_TEXTS = {
    "uniforms.csv": "time\n0.04\n0.11\n0.19\n0.27\n0.38\n0.46\n0.52\n0.69\n0.77\n0.93\n",
    "status.csv": "hours,code\n1.5,2\n1.5,1\n2.25,2\n4,2\n7.5,2\n7.5,1\n",
    "removals.csv": "čas;out\n0,5;2\n1,25;0\n3;1\n4,5;4\n9;9\n",
    "marks.txt": "time\n1.5\n1.5+\n2.5\n4\n9\n9+\n",
    "list.txt": "1.5 2.5\n4.25 7.75\n",
    "gaps.csv": "time\n3.5\nNA\n1.25\n8\n2.75\n",
}
READINGS = {
    "status.csv": {"time": "hours", "status": "code", "failure": "2"},
    "removals.csv": {"time": "čas", "removals": "out", "delimiter": ";", "decimal": ","}
    | {"encoding": "cp1250", "ignore_lines": "6"},
    "marks.txt": {"censor_mark": "+"},
    "list.txt": {"layout": "list", "scheme": "1,0*2,2"},
    "gaps.csv": {"nan_policy": "omit"},
    "book.xlsx": {"sheet": "second"},
}


def write_all(folder):
    write_fluid_files(folder)
    for name, text in _TEXTS.items():
        Path(folder, name).write_text(text, encoding="cp1250")
    book = openpyxl.Workbook()
    for sheet, times in (book.active, [1, 2, 3]), (book.create_sheet("second"), [0.5, 2.5, 3, 7]):
        for cell in ("time", *times):
            sheet.append([cell])
    book.save(Path(folder, "book.xlsx"))
