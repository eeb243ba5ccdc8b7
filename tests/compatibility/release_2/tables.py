"""Reads each table of tables.txt in every way that its heading there names."""

import ast
import io
import warnings
from pathlib import Path

import openpyxl
import pandas as pd

import wcrte
from tests.compatibility.description import rows_of


def _as_text(text, options):
    return io.BytesIO(text.encode(options.get("encoding", "utf-8")))


def _as_frame(text, options):
    return pd.read_csv(io.StringIO(text))


def _as_workbook(text, options):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for line in text.split("\n"):
        book.active.append([_cell(word) for word in line.split(",")])
    book.save(content)
    return io.BytesIO(content.getvalue())


def _cell(word):
    return float(word) if word.replace(".", "", 1).isdigit() else word or None


_SOURCES = {
    "text": _as_text,
    "frame": _as_frame,
    "workbook": _as_workbook,
    **{
        name: lambda text, options, name=name: io.BytesIO(text.encode(name))
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
}


def _listed():
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").split("\n"):
        if line.startswith("== "):
            ways = line.split()[1:]
        elif line and not line.startswith("-- "):
            yield line, ways


WAYS = dict(_listed())


def parsed(line):
    """The text of a table, and the arguments that it is read with."""
    text, _, options = line.partition(" <= ")
    text = text.encode("latin-1", "backslashreplace").decode("unicode_escape")
    return text.replace(" / ", "\n"), ast.literal_eval(options or "{}")


def _read(source, options):
    if "group" not in options:
        return rows_of(wcrte.read_sample(source, **options))
    groups = wcrte.read_groups(source, **options)
    return "; ".join(f"{label}: {rows_of(sample)}" for label, sample in groups.items())


def samples_of(line):
    """The different samples that come of a table. There should be one."""
    text, options = parsed(line)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wcrte.DataWarning)
        found = {_read(_SOURCES[way](text, options), options) for way in WAYS[line]}
        if "frame" in WAYS[line] and not options:
            found.add(rows_of(wcrte.Sample(_as_frame(text, options))))
    return sorted(found)
