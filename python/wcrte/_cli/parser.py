"""The subcommands, with their flags and examples."""

import re
import textwrap
from argparse import SUPPRESS, ArgumentParser, RawDescriptionHelpFormatter
from dataclasses import dataclass, field
from typing import Any, NoReturn

from wcrte import __version__
from wcrte._cli import flags
from wcrte._utils.errors import InputError


@dataclass(frozen=True)
class Command:
    summary: str
    usage: str
    options: str
    picture: str
    examples: tuple[str, ...]
    helps: dict[str, str] = field(default_factory=dict)


_FIXED_NULL = 'a fixed distribution, such as "exponential(rate=2)"'
COMMANDS = {
    "analyze": Command(
        "estimate WCRTE, fit and test the lifetime families; with no file, a demo",
        "[FILE]",
        "alpha families+ null significance n_resamples seed workers",
        "P-P plots and WCRTE against its order",
        (
            "",
            "times.csv --plot report.png",
            'times.txt --scheme "0,0,3,0,3,0,0,5" --families weibull,lognormal',
        ),
        {"null": f"add the exact test of {_FIXED_NULL}"},
    ),
    "estimate": Command(
        "estimate WCRTE, with a standard error and an interval",
        "FILE",
        "alpha+ estimator+ window positions confidence_level method family n_resamples seed",
        "WCRTE against its order",
        ("times.csv", "times.csv --alpha 1,2,3 --json", "times.csv --estimator vasicek --window 3"),
        {"method": "of the interval: auto (default), bootstrap, fitted, log or asymptotic"},
    ),
    "test": Command(
        "test uniformity, a fixed distribution or a fitted family",
        "FILE",
        "null statistic+ alpha estimator window positions alternative significance method "
        "n_resamples seed workers",
        "the null density and a P-P plot",
        (
            "uniforms.csv",
            'times.csv --null "exponential(rate=0.07)" --plot test.png',
            "times.csv --null weibull --statistic wcrte,ad,omnibus",
        ),
    ),
    "critical": Command(
        "exact critical values of the WCRTE test",
        "(--n N | --scheme SCHEME)",
        "n+ scheme+ alpha+ significance+ estimator window positions alternative method",
        "the null densities",
        ("--n 10:50:10 --alpha 1,2", '--scheme "10,0*9" --significance 0.01,0.05'),
        {"method": "auto (default), exact or approximation"},
    ),
    "power": Command(
        "the power of a test, or the sample size that reaches a power",
        "(--n N | --scheme SCHEME | --target POWER) --against DIST",
        "n+ scheme+ target+ against+! null+ statistic+ alpha+ estimator+ window+ positions "
        "alternative+ significance+ censored max_n method n_resamples seed workers",
        "power curves",
        (
            "--n 10:50:10 --against A2,B2,C2 --plot power.png",
            '--n 30 --null exponential --against "weibull(shape=1.5)" --statistic wcrte,ad',
            "--target 0.8 --against A2",
        ),
    ),
    "search": Command(
        "find the censoring schemes with the most power",
        "--n N --r R --against DIST",
        "n! r! against+! null alpha alternative significance objective max_duration top method "
        "seed workers",
        "the best schemes",
        ("--n 12 --r 10 --against A2", "--n 12 --r 10 --against A2,B2 --objective worst --top 3"),
        {
            "null": f"{_FIXED_NULL} (default: uniform)",
            "method": "auto (default), exhaustive or local",
        },
    ),
    "compare": Command(
        "exact bias, variance and mean squared error of the estimators",
        "(--n N | --scheme SCHEME) --distribution DIST",
        "n+ scheme+ distribution+! alpha+ estimator+ window+ positions method n_resamples seed "
        "workers",
        "mean squared error against the window",
        (
            "--n 20 --distribution exponential --plot mse.png",
            '--n 10,30 --distribution "weibull(shape=2)" --estimator empirical,unbiased',
        ),
        {
            "estimator": "empirical, vasicek, ebrahimi, modified, lstat or unbiased (default: all)",
            "window": "the windows to compare (default: all)",
            "method": "exact (default) or monte_carlo",
        },
    ),
    "simulate": Command(
        "draw a complete or progressively censored sample, as CSV",
        "(--n N | --scheme SCHEME) --distribution DIST",
        "n scheme distribution! seed",
        "the sample's P-P plot",
        (
            "--n 20 --distribution uniform | wcrte test -",
            '--scheme "5,0*8,5" --distribution "weibull(shape=2)" --seed 1 --output sample.csv',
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


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="wcrte",
        description="Weighted cumulative residual Tsallis entropy (WCRTE) for complete and\n"
        "progressively censored lifetimes: estimates, exact tests and test design.",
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
        if "FILE" in command.usage:
            flags.add_file(subparser, required=command.usage == "FILE")
        flags.add_options(subparser, command.options, command.helps)
        flags.add_output(subparser, command.picture, writes_sample=name == "simulate")
    return parser
