"""wcrte simulate."""

import secrets
import sys
from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from wcrte import plots
from wcrte._cli import inputs
from wcrte._cli.destinations import whole_file
from wcrte._cli.report import Report
from wcrte._distributions.continuous import Continuous
from wcrte._reading.loading import MAX_LINES
from wcrte._samples.design import as_design
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme
from wcrte._utils.arrays import blocks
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
            file.writelines(f"{piece}\n".encode("ascii") for piece in _csv(sample))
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
    return Report([] if "output" in args else _csv(sample), record, [panel], seed)


def _csv(sample: Sample) -> Iterator[str]:
    """Python's repr is the shortest text that reads back as the same double."""
    removals = None if sample.scheme is None else sample.scheme.removals
    yield "time" if removals is None else "time,removals"
    for block in blocks(sample.r):
        times = sample.times[block].tolist()
        if removals is None:
            yield "\n".join(map(repr, times))
        else:
            yield "\n".join(map("{!r},{}".format, times, removals[block]))
