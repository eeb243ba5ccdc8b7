"""wcrte simulate."""

import secrets
import sys
from argparse import Namespace
from functools import partial

from wcrte import plots
from wcrte._cli import inputs
from wcrte._cli.destinations import whole_file
from wcrte._cli.report import Report
from wcrte._distributions.continuous import Continuous
from wcrte._reading.loading import MAX_LINES
from wcrte._reading.writing import csv_lines
from wcrte._samples.design import as_design
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme
from wcrte._utils.errors import LimitError


def run(args: Namespace) -> Report:
    (asked,) = inputs.designs_of(args)
    design, model = (
        as_design(asked),
        Continuous(inputs.distribution_of(args.distribution, "distribution")),
    )
    model.require_lifetimes()
    if design.r >= MAX_LINES:
        raise LimitError(
            f"`design` asks for {design.r:,} failures, but a file that can be read back holds at "
            f"most {MAX_LINES - 1:,}."
        )
    seed = args.seed if "seed" in args else secrets.randbits(31)
    scheme = design.scheme or Scheme(f"0*{design.r}")
    sample = Sample(scheme.sample(model.frozen, rng=seed), design.scheme)
    if "output" in args:
        with whole_file(args.output, args.force) as file:
            file.writelines(f"{piece}\n".encode("ascii") for piece in csv_lines(sample))
    if "seed" not in args and not args.json:
        print(f"wcrte: to draw this sample again, give --seed {seed}", file=sys.stderr)
    record = {
        "distribution": model.label,
        "n": sample.n,
        "r": sample.r,
        "scheme": design.scheme and str(design.scheme),
        "times": sample.times,
        "removals": design.scheme and design.scheme.removals,
    }
    panel = partial(plots.pp_plot, sample, model.frozen, rng=seed)
    return Report([] if "output" in args else csv_lines(sample), record, [panel], seed)
