"""The subcommands, with their flags and examples, and the parser that is built from them."""

import re
import textwrap
from argparse import SUPPRESS, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from wcrte import __version__
from wcrte._cli import entry_table, flags
from wcrte._utils.errors import InputError


@dataclass(frozen=True)
class Command:
    """`module` is in `commands`, and `options` is a listing, as `flags.expanded` reads it."""

    module: str
    summary: str
    usage: str
    options: str
    picture: str
    examples: tuple[str, ...]
    helps: dict[str, str] = field(default_factory=dict)

    @property
    def reads_file(self) -> bool:
        return "FILE" in self.usage

    @property
    def flag_names(self) -> set[str]:
        return {*flags.expanded(self.options), *(flags.READING if self.reads_file else ())}


_FIXED_NULL = 'a fixed distribution, such as "exponential(rate=2)"'
COMMANDS = {
    "analyze": Command(
        "run_analyze",
        "estimate WCRTE, fit and test the lifetime families; with no file, a demo",
        "[FILE]",
        "group families+ known_params statistic null significance @statistic n_resamples seed "
        "workers",
        "the survival curve, a probability plot, WCRTE against its order and a P-P plot",
        (
            "",
            "times.csv --plot report.png",
            "field.csv --group supplier --families weibull,lognormal",
            'times.txt --scheme "0,0,3,0,3,0,0,5" --statistic omnibus',
        ),
        {
            "null": f"add the WCRTE test of {_FIXED_NULL}",
            "statistic": "the test of the families: {statistics} (default: auto)",
        },
    ),
    "estimate": Command(
        "run_estimate",
        "estimate WCRTE, with a standard error and an interval",
        "FILE",
        "group @measure+ age+ until estimator+ @estimator confidence_level method family "
        "n_resamples seed",
        "the estimate against its order, or with --age against age",
        (
            "times.csv",
            "times.csv --alpha 1,2,3 --json",
            "times.csv --estimator vasicek --window 3",
            "field.csv --weight 0 --age 0:500:100 --until 1000",
        ),
        {
            "method": "of the interval: auto (default), smoothed, cloglog, bootstrap, fitted, log "
            "or asymptotic",
            "family": "the family behind --method fitted: {families} (default: weibull)",
        },
    ),
    "fit": Command(
        "run_fit",
        "fit one family, with intervals for parameters, quantiles and survival",
        "FILE --family NAME",
        "family! known_params group quantile+ survival+ confidence_level @measure age until",
        "a probability plot and the survival curve",
        (
            "field.csv --family weibull --quantile 0.1,0.5 --survival 1000 --plot fit.png",
            "field.csv --family scipy.stats.burr12 --known-params loc=0",
        ),
    ),
    "test": Command(
        "run_test",
        "test uniformity, a fixed distribution or a fitted family",
        "FILE",
        "null known_params statistic+ group @statistic significance method n_resamples seed "
        "workers",
        "the null density and a P-P plot",
        (
            "times.csv --null weibull --statistic auto",
            'times.csv --null "exponential(rate=0.07)" --plot test.png',
            "uniforms.csv --statistic wcrte,ad,omnibus",
        ),
    ),
    "groups": Command(
        "run_estimate",
        "compare groups by their measures, and test whether those are equal",
        "FILE --group COLUMN",
        "group! @measure age until confidence_level n_resamples seed",
        "the groups' survival curves, measures and ratios",
        ("field.csv --group supplier", "field.csv --group lot --weight 0 --until 1000 --json"),
        {"until": "the common end of the integral (default: as late as censoring allows)"},
    ),
    "critical": Command(
        "run_studies",
        "exact critical values of the WCRTE test",
        "(--n N | --scheme SCHEME)",
        "n+ scheme+ @measure+ significance+ @estimator alternative method",
        "the null densities",
        ("--n 10:50:10 --alpha 1,2", '--scheme "10,0*9" --significance 0.01,0.05'),
        {"method": "auto (default), exact or approximation"},
    ),
    "power": Command(
        "run_studies",
        "the power of a test, or the sample size that reaches a power",
        "(--n N | --scheme SCHEME | --target POWER) --against DIST",
        "n+ scheme+ target+ against+! null+ statistic+ @statistic+ significance+ limit+ "
        "censoring_times+ inspections+ resolution+ rounding censored max_n method n_resamples seed "
        "workers",
        "power curves",
        (
            "--n 10:50:10 --against A2,B2,C2 --plot power.png",
            '--n 30 --null exponential --against "weibull(shape=1.5)" --statistic wcrte,ad',
            '--n 80 --limit 0.5,1,2 --null weibull --against "lognormal()" --statistic auto',
            "--target 0.8 --against A2",
        ),
    ),
    "search": Command(
        "run_studies",
        "find the censoring schemes with the most power",
        "--n N --r R --against DIST",
        "n! r! against+! null @measure alternative significance objective max_duration top method "
        "seed workers",
        "the best schemes",
        ("--n 12 --r 10 --against A2", "--n 12 --r 10 --against A2,B2 --objective worst --top 3"),
        {
            "null": f"{_FIXED_NULL} (default: uniform)",
            "method": "auto (default), exhaustive or local",
        },
    ),
    "compare": Command(
        "run_studies",
        "exact bias, variance and mean squared error of the estimators",
        "(--n N | --scheme SCHEME) --distribution DIST",
        "n+ scheme+ distribution+! @estimator+ method n_resamples seed workers",
        "mean squared error against the window",
        (
            "--n 20 --distribution exponential --plot mse.png",
            '--n 10,30 --distribution "weibull(shape=2)" --estimator empirical,unbiased',
        ),
        {
            "estimator": "{estimators} (default: all that suit the design)",
            "window": "the windows to compare (default: all)",
            "method": "exact (default) or monte_carlo",
        },
    ),
    "simulate": Command(
        "run_simulate",
        "draw a complete, censored, rounded or inspected sample, as CSV",
        "(--n N | --scheme SCHEME) --distribution DIST",
        "n scheme distribution! limit censoring_times inspections+ resolution rounding seed",
        "the sample's P-P plot",
        (
            "--n 20 --distribution uniform | wcrte test -",
            '--scheme "5,0*8,5" --distribution "weibull(shape=2)" --seed 1 --output sample.csv',
            '--n 500 --distribution "weibull(shape=2, scale=9)" --inspections 1:6',
        ),
        {"seed": "the seed of the random numbers (default: a new one, which is reported)"},
    ),
}


class _Parser(ArgumentParser):
    """A flag that is not given is absent, so the defaults are those of the Python functions."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a new flag shares its start.
        super().__init__(
            allow_abbrev=False,
            argument_default=SUPPRESS,
            formatter_class=RawDescriptionHelpFormatter,
            **settings,
        )

    def error(self, message: str) -> NoReturn:
        message = re.sub(r"^argument |-\w/(?=--)", "", message)
        raise InputError(f"{message}. See {self.prog} --help.")


def parse(argv: Sequence[str] | None) -> Namespace:
    """With no command, this prints the help."""
    parser = build_parser()
    args, unknown = parser.parse_known_args(argv, Namespace(command=None))
    if unknown:  # perhaps the option of an entry that was added after the table was written
        from wcrte._cli.make_entry_table import tables

        vars(entry_table).update(tables())
        args = build_parser().parse_args(argv, Namespace(command=None))
    if args.command is None:
        parser.print_help()
    return args


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="wcrte",
        description="Weighted cumulative residual Tsallis entropy (WCRTE) of lifetimes, however\n"
        "censored, counted or rounded: estimates, fits, tests and test design.",
        epilog="examples:\n  wcrte analyze\n  wcrte analyze times.csv\n  wcrte power --help",
    )
    parser.add_argument("--version", action="version", version=f"wcrte {__version__}")
    subparsers = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    for name, command in COMMANDS.items():
        examples = "\n".join(f"  wcrte {name} {example}".rstrip() for example in command.examples)
        lists = ""
        if "+" in command.options:
            lists = "Where a flag shows ,... it takes a list: 1,2,5 or a range FIRST:LAST:STEP.\n\n"
        subparser = subparsers.add_parser(
            name,
            prog=f"wcrte {name}",
            help=command.summary,
            usage=f"wcrte {name} {command.usage} [options]",
            description=textwrap.fill(f"{command.summary[0].upper()}{command.summary[1:]}.", 79),
            epilog=f"{lists}examples:\n{examples}",
        )
        if command.reads_file:
            flags.add_file(subparser, required=command.usage.startswith("FILE"))
        flags.add_options(subparser, command.options, command.helps)
        flags.add_output(subparser, command.picture, writes_sample=name == "simulate")
    return parser
