"""Every flag, defined once. A flag is its Python argument's name, with dashes."""

from argparse import ArgumentParser
from typing import Any, NamedTuple

from wcrte._cli import values


class Flag(NamedTuple):
    metavar: str
    convert: Any
    help: str


READING = {
    "time": Flag("COLUMN", str, "the column of times, by name or by number from 1"),
    "status": Flag("COLUMN", str, "the column that tells failures from withdrawals"),
    "removals": Flag("COLUMN", str, "the column of units withdrawn at each failure"),
    "scheme": Flag("SCHEME", str, 'the removals, for a file of times alone, such as "5,0*8,5"'),
    "layout": Flag("NAME", str, "list: every number is a time; column: ignore the other columns"),
    "failure": Flag("CODE", str, "the status that marks a failure"),
    "censor_mark": Flag("SIGN", str, "the sign after a withdrawn unit's time, as in 12+"),
    "sheet": Flag("SHEET", str, "a workbook's sheet, by name or by number from 1"),
    "delimiter": Flag("SIGN", str, 'what separates cells: tab, space, or a sign such as ";"'),
    "decimal": Flag("SIGN", str, 'the decimal mark, "." or ","; the other one groups thousands'),
    "encoding": Flag("NAME", str, "the text encoding, such as cp1250"),
    "ignore_lines": Flag("LINES", str, "lines that are not data, such as 1-3,21"),
    "nan_policy": Flag("NAME", str, "omit: leave missing times out of a complete sample"),
}
_FAMILIES = "exponential, rayleigh, weibull, lognormal, loglogistic, gamma, pareto"
_OPTIONS = {
    "n": Flag("N", values.whole, "the number of units on test"),
    "r": Flag("R", values.whole, "the number of failures to observe"),
    "scheme": Flag("SCHEME", str, 'the removals at each failure, such as "5,0*8,5"'),
    "distribution": Flag("DIST", str, 'the true distribution, such as "weibull(shape=2)"'),
    "against": Flag("DIST", str, 'the true distribution, such as A2 or "beta(shape1=2,shape2=2)"'),
    "null": Flag(
        "DIST",
        str,
        'a fixed distribution, such as "exponential(rate=2)", or the name of a family to fit '
        "(default: uniform)",
    ),
    "families": Flag("NAME", str, f"the families to fit (default: {_FAMILIES})"),
    "family": Flag("NAME", str, "the family behind a censored interval (default: weibull)"),
    "statistic": Flag("NAME", str, "wcrte (default), ks, cvm, ad, entropy or omnibus"),
    "alpha": Flag("ORDER", values.number, "the Tsallis order, not a level; 1 is WCRE (default: 2)"),
    "estimator": Flag(
        "NAME", str, "empirical (default), vasicek, ebrahimi, modified, lstat or unbiased"
    ),
    "window": Flag("M", values.whole, "the window, where there is one; below half the sample size"),
    "positions": Flag("NAME", str, 'lstat\'s plotting positions: auto (default), i/n or "i/(n+1)"'),
    "alternative": Flag(
        "TAIL", str, "the tail of WCRTE that rejects: two-sided (default), less or greater"
    ),
    "significance": Flag("LEVEL", values.number, "the level of the test (default: 0.05)"),
    "confidence_level": Flag("LEVEL", values.number, "the level of the interval (default: 0.95)"),
    "target": Flag("POWER", values.number, "find the smallest n with this power, in place of --n"),
    "censored": Flag("SHARE", values.number, "with --target: the share of units alive at the end"),
    "max_n": Flag("N", values.whole, "with --target: the largest n to try (default: 2000)"),
    "objective": Flag("NAME", str, "over several alternatives: mean (default) or worst"),
    "max_duration": Flag("TIME", values.number, "a cap on the expected time of the last failure"),
    "top": Flag("COUNT", values.whole_or_all, 'how many schemes to list, or "all" (default: 10)'),
    "method": Flag("NAME", str, "auto (default), exact or monte_carlo"),
    "n_resamples": Flag("COUNT", values.whole, "the number of simulated samples"),
    "seed": Flag("SEED", values.seed, "the seed of the random numbers (default: 0)"),
    "workers": Flag("COUNT", values.whole, "threads to use; -1 for every core (default: 1)"),
}


def spelled(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_options(parser: ArgumentParser, listing: str, helps: dict[str, str]) -> None:
    """In `listing`, + after a name means several values, and ! means required."""
    for entry in listing.split():
        name = entry.rstrip("+!")
        metavar, convert, text = _OPTIONS[name]
        settings: dict[str, Any] = {"metavar": metavar, "type": convert}
        if "+" in entry and name == "scheme":
            settings["action"], text = "append", f"{text}; may be repeated"
        elif "+" in entry:
            listed = values.names if convert is str else values.several(convert)
            settings = {"metavar": f"{metavar},...", "type": listed, "action": "extend"}
        spellings = [f"-{name}"] * (len(name) == 1) + [spelled(name)]
        parser.add_argument(
            *spellings, required="!" in entry, help=helps.get(name, text), **settings
        )


def add_file(parser: ArgumentParser, required: bool) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs=None if required else "?",
        help="CSV, TSV, a list of numbers or xlsx; - for standard input",
    )
    group = parser.add_argument_group("reading the file (an error says when one is needed)")
    for name, flag in READING.items():
        group.add_argument(spelled(name), metavar=flag.metavar, help=flag.help)


def add_output(parser: ArgumentParser, picture: str, writes_sample: bool) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", default=False, help="print JSON")
    if writes_sample:
        group.add_argument("--output", metavar="FILE", help="write the sample to this CSV file")
    group.add_argument(
        "--plot", metavar="FILE", default=None, help=f"draw {picture}, as .png, .pdf or .svg"
    )
    group.add_argument("--force", action="store_true", default=False, help="replace existing files")
