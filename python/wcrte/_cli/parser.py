"""The parser of the command line, and its help."""

import re
import textwrap
from argparse import SUPPRESS, ArgumentParser, RawDescriptionHelpFormatter
from typing import Any, NoReturn

from wcrte import __version__
from wcrte._cli import flags
from wcrte._cli.catalogue import COMMANDS
from wcrte._utils.errors import InputError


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
