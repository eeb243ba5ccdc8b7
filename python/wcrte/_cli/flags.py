"""Every flag, defined once. A flag is its Python argument's name, with dashes.

The options of measures, estimators and statistics are not here: they declare themselves, and
`entry_table` lists them.
"""

from argparse import ArgumentParser
from functools import cache
from typing import Any, NamedTuple

from wcrte._cli import entry_table, values
from wcrte._utils.entries import Option
from wcrte._utils.messages import joined


class Flag(NamedTuple):
    """In `help`, {statistics}, {estimators}, {families} and {default_families} stand for names."""

    metavar: str
    convert: Any
    help: str


_ROUNDING = {
    "resolution": Flag("STEP", values.number, "the step to which the times are rounded"),
    "rounding": Flag("NAME", str, "the direction of that rounding: nearest (default), up or down"),
}
READING = {
    "time": Flag("COLUMN", str, "the column of times, by name or by number from 1"),
    "status": Flag("COLUMN", str, "the column that tells failures from withdrawals"),
    "count": Flag("COLUMN", str, "the column of the number of units in each row"),
    "lower": Flag("COLUMN", str, "the column of times at which units were last seen alive"),
    "upper": Flag("COLUMN", str, "the column of times by which they had failed"),
    "entry": Flag("COLUMN", str, "the column of ages at which observation of the units began"),
    "start_date": Flag("COLUMN", str, "the column of dates on which the lives began"),
    "end_date": Flag("COLUMN", str, "the column of dates on which they ended, or were censored"),
    "time_unit": Flag(
        "NAME",
        str,
        "for dates and durations: seconds, minutes, hours, days (default), weeks, months or years",
    ),
    "removals": Flag("COLUMN", str, "the column of units withdrawn at each failure"),
    "scheme": Flag("SCHEME", str, 'the removals, for a file of times alone, such as "5,0*8,5"'),
    "censoring": Flag("NAME", str, "auto (default), none, progressive, type_i, random or interval"),
    **_ROUNDING,
    "layout": Flag("NAME", str, "list: every number is a time; column: ignore the other columns"),
    "failure": Flag("CODE", str, "the status that marks a failure, or several, as in Wear,Crack"),
    "censored_side": Flag(
        "NAME", str, "right (default), or left: censored values are upper bounds, as <0.5 is"
    ),
    "censor_mark": Flag("SIGN", str, "the sign after a withdrawn unit's time, as in 12+"),
    "sheet": Flag("SHEET", str, "a workbook's sheet, by name or by number from 1"),
    "delimiter": Flag("SIGN", str, 'what separates cells: tab, space, or a sign such as ";"'),
    "decimal": Flag("SIGN", str, 'the decimal mark, "." or ","; the other one groups thousands'),
    "encoding": Flag("NAME", str, "the text encoding, such as cp1250"),
    "ignore_lines": Flag("LINES", str, "lines that are not data, such as 1-3,21"),
    "ignore_columns": Flag("COLUMNS", str, "columns to leave out with no warning, such as age,sex"),
    "nan_policy": Flag("NAME", str, "omit: leave out the rows that have no time"),
}
PLAN = {
    "limit": Flag("TIME", values.number, "the time at which the test stops (type-I censoring)"),
    "censoring_times": Flag("DIST", str, "the distribution of the times at which units are lost"),
    "inspections": Flag("TIME", values.number, "the times at which all the units are inspected"),
    **_ROUNDING,
}
_OTHERS = PLAN | {
    "group": Flag("COLUMN", str, "the column, or the columns a,b, that tell groups apart"),
    "n": Flag("N", values.whole, "the number of units on test"),
    "r": Flag("R", values.whole, "the number of failures to observe"),
    "scheme": Flag("SCHEME", str, 'the removals at each failure, such as "5,0*8,5"'),
    "distribution": Flag("DIST", str, 'the true distribution, such as "weibull(shape=2)"'),
    "against": Flag("DIST", str, 'the true distribution, such as A2 or "beta(shape1=2,shape2=2)"'),
    "null": Flag(
        "DIST",
        str,
        'a fixed distribution, such as "exponential(rate=2)", or a family to fit: {families} '
        "(default: uniform)",
    ),
    "families": Flag("NAME", str, "the families to fit: {families} (default: {default_families})"),
    "family": Flag("NAME", str, "the family to fit: {families}"),
    "known_params": Flag(
        "NAME=VALUE,...", values.parameters, "the parameters of a SciPy family that are not fitted"
    ),
    "statistic": Flag("NAME", str, "the test: {statistics} (default: wcrte)"),
    "age": Flag("TIME", values.number, "measure only the units that outlived this age"),
    "until": Flag("TIME", values.number, "end the measure's integral at this time"),
    "quantile": Flag("SHARE", values.number, "the time by which this share fails; 0.1 gives B10"),
    "survival": Flag("TIME", values.number, "the probability of outliving this time"),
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
_KINDS = {"whole": ("N", values.whole), "number": ("NUMBER", values.number), "name": ("NAME", str)}


def flag_for(name: str) -> str:
    return "--" + name.replace("_", "-")


def expanded(listing: str) -> dict[str, str]:
    """Each name in a listing with its marks: + takes several values, and ! is required.

    @measure, @estimator and @statistic stand for all the options that one of those may have. A
    name's first mention counts.
    """
    found: dict[str, str] = {}
    for entry in listing.split():
        name = entry.rstrip("+!")
        for one in entry_table.OPTIONS_OF[name[1:]] if name.startswith("@") else [name]:
            found.setdefault(one, entry[len(name) :])
    return found


def _declared(option: Option) -> Flag:
    text = option.help.replace("{", "{{").replace("}", "}}")
    text += ": {estimators}" * (option.name == "estimator")
    default = "" if option.default is None else f" (default: {option.default})"
    return Flag(*_KINDS[option.kind], text + default)


@cache
def _names() -> dict[str, str]:
    names = entry_table.NAMES
    lists = names | {"families": [*names["families"], "SciPy's, as in scipy.stats.burr12"]}
    defaults = ", ".join(lists.pop("default_families"))
    return {kind: joined(lists[kind], "or") for kind in lists} | {"default_families": defaults}


def add_options(parser: ArgumentParser, listing: str, helps: dict[str, str]) -> None:
    for name, marks in expanded(listing).items():
        flag = _OTHERS.get(name) or _declared(Option(*entry_table.OPTIONS[name]))
        text = helps.get(name, flag.help).format_map(_names()).replace("%", "%%")
        settings: dict[str, Any] = {"metavar": flag.metavar, "type": flag.convert}
        if "+" in marks and name == "scheme":
            settings["action"], text = "append", f"{text}; may be repeated"
        elif "+" in marks:
            listed = values.names if flag.convert is str else values.several(flag.convert)
            settings = {"metavar": f"{flag.metavar},...", "type": listed, "action": "extend"}
        spellings = [f"-{name}"] * (len(name) == 1) + [flag_for(name)]
        parser.add_argument(*spellings, required="!" in marks, help=text, **settings)


def add_file(parser: ArgumentParser, required: bool) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs=None if required else "?",
        help="CSV, TSV, a list of numbers or xlsx; - for standard input",
    )
    group = parser.add_argument_group("reading the file (an error says when one is needed)")
    for name, flag in READING.items():
        group.add_argument(flag_for(name), metavar=flag.metavar, type=flag.convert, help=flag.help)


def add_output(parser: ArgumentParser, picture: str, writes_sample: bool) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", default=False, help="print JSON")
    if writes_sample:
        group.add_argument("--output", metavar="FILE", help="write the sample to this CSV file")
    group.add_argument(
        "--plot", metavar="FILE", default=None, help=f"draw {picture}, as .png, .pdf or .svg"
    )
    group.add_argument("--force", action="store_true", default=False, help="replace existing files")
