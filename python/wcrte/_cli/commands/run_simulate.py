"""wcrte simulate."""

import secrets
import sys
from argparse import Namespace

from wcrte._cli import arguments
from wcrte._cli.destinations import whole_file
from wcrte._cli.flags import PLAN
from wcrte._cli.output import Output
from wcrte._cli.picture import pp_panel
from wcrte._distributions.continuous import Continuous
from wcrte._reading.loading import MAX_LINES
from wcrte._reading.writing import csv_lines
from wcrte._samples.design import as_design
from wcrte._utils.errors import LimitError


def run_simulate(args: Namespace) -> Output:
    (plan,) = arguments.plans_of(args)
    model = Continuous(arguments.distribution_of(args.distribution, "distribution"))
    has_plan = bool(arguments.given(args, " ".join(PLAN)))
    if not has_plan:
        _require_readable(as_design(plan.design).r)
    seed = args.seed if "seed" in args else secrets.randbits(31)
    sample = plan.sample(model.frozen, rng=seed)
    rows = sample.to_frame() if has_plan else None
    if rows is not None:
        _require_readable(len(rows))
    if "output" in args:
        with whole_file(args.output, args.force) as file:
            file.writelines(f"{piece}\n".encode("ascii") for piece in csv_lines(sample))
    if "seed" not in args and not args.json:
        print(f"wcrte: to draw this sample again, give --seed {seed}", file=sys.stderr)
    record = {"distribution": model.label, "plan": plan, "rows": rows}
    if args.json:
        record |= sample.to_dict()
        record["times"] = None if sample.censoring == "interval" else sample.times
        record["removals"] = sample.scheme and sample.scheme.removals
    panel = pp_panel(sample, model.frozen, rng=seed)
    return Output([] if "output" in args else csv_lines(sample), record, [panel], seed)


def _require_readable(lines: int) -> None:
    if lines >= MAX_LINES:
        raise LimitError(
            f"`design` asks for {lines:,} rows, but a file that can be read back holds at most "
            f"{MAX_LINES - 1:,}."
        )
