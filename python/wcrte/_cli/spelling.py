"""Messages name Python arguments in backticks. Here they become flags."""

import re
import shlex
from argparse import Namespace

from wcrte._cli.flags import READING, spelled
from wcrte._cli.parser import COMMANDS

_ARGUMENT = re.compile(r"`(\w+)(?:=([^`]*))?`")
_SENTENCE_START = re.compile(r"(^|[.?] )$")
_RENAMED = {"rng": "seed", "gof_test": "null", "power": "target", "q": "significance"}


def respell(message: str, args: Namespace) -> str:
    own = _flags_of(args.command) if args.command else set()

    def flag(match: re.Match[str]) -> str:
        name, value = _RENAMED.get(match[1], match[1]), match[2]
        if name == "x":
            starts = _SENTENCE_START.search(message[: match.start()])
            return "The sample" if starts else "the sample"
        if name == "design":
            return " or ".join(spelled(key) for key in ("n", "scheme") if key in args) or "n"
        if name == "distribution" and name not in own:
            name = "null"
        elif name == "family" and name not in own:
            name = "families"
        text = spelled(name)
        if value is not None:
            text += " " + shlex.quote("all" if value == "None" else value.strip('"'))
        if name in own:
            return text
        return f"{text} (in wcrte test)" if name in _flags_of("test") else match[0].strip("`")

    return _ARGUMENT.sub(flag, message)


def _flags_of(name: str) -> set[str]:
    command = COMMANDS[name]
    reading = READING if "FILE" in command.usage else {}
    return {*(entry.rstrip("+!") for entry in command.options.split()), *reading}
