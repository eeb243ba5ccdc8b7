"""A report's panels as one picture file."""

import warnings
from argparse import Namespace
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from wcrte._cli.destinations import whole_file
from wcrte._cli.inputs import MOST_PANELS
from wcrte._cli.report import Report
from wcrte._plotting.canvas import SIZE, plain
from wcrte._utils.errors import LimitError


def _columns(panels: int) -> int:
    if panels > MOST_PANELS:
        raise LimitError(f"--plot can show {MOST_PANELS} panels, and this asks for {panels:,}.")
    return min(panels, 2 if panels in (2, 4, 8, 10) else 3)


def save(report: Report, args: Namespace) -> None:
    columns = _columns(len(report.panels))
    rows = -(-len(report.panels) // columns)
    with matplotlib.rc_context({"text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(SIZE[0] * columns, SIZE[1] * rows), layout="constrained")
        for place, panel in enumerate(report.panels, start=1):
            panel(ax=figure.add_subplot(rows, columns, place))
        if getattr(args, "file", "-") != "-":
            figure.suptitle(plain(Path(args.file).name))
        with whole_file(args.plot, args.force) as file:
            figure.savefig(file, format=Path(args.plot).suffix[1:].lower(), dpi=120)
