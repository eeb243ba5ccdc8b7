"""The files that the programs read."""

from pathlib import Path

import openpyxl

from tests.compatibility.release_1 import files as earlier

_TEXTS = {
    "field.csv": "lot,hours,status,count / A,0.8,1,1 / A,1.9,1,1 / A,2.2,0,4 / A,3.6,1,1 / "
    "A,4.1,1,1 / A,5.2,1,1 / A,5.9,1,1 / A,6.5,0,5 / B,1.05,1,1 / B,1.4,0,3 / B,2.5,1,1 / "
    "B,3.1,1,1 / B,3.85,1,1 / B,4.7,1,1 / B,5.45,1,1 / B,6.2,1,1 / B,7,0,2",
    "visits.csv": "a,b,units,site,note / 0,2,4,N,x / 2,4,9,N,y / 4,6,7,N,z / 6,Inf,5,N,x / "
    "0,2,6,S,y / 2,4,8,S,z / 4,6,4,S,x / 6,Inf,3,S,y",
    "marked.csv": "lot,time / A,1.5 / A,2+ / A,3 / A,4.5 / A,7 / B,1 / B,2.5 / B,3.5 / B,5+ / B,6",
    "removed.csv": "lot,time,out / A,1,1 / A,2,0 / A,4,0 / A,7,2 / B,2,0 / B,3,2 / B,5,0 / B,6,1",
    "days.csv": "days,count / 1,4 / 2,9 / 3,12 / 4,8 / 5,5 / 6,3 / 8,1",
}


def write_all(folder):
    earlier.write_all(folder)
    for name, text in _TEXTS.items():
        Path(folder, name).write_text(text.replace(" / ", "\n") + "\n")
    book = openpyxl.Workbook()
    sheet = book.create_sheet("lots")
    for row in ("lot", "time"), *zip("AAAABBBB", [1, 2, 4, 7, 2, 3, 5, 6], strict=True):
        sheet.append(row)
    book.save(Path(folder, "lots.xlsx"))
