"""The shell's words for Python's: flags for arguments, and subcommands for functions."""

import shlex
from argparse import Namespace
from typing import Any

from wcrte._cli.flags import flag_for
from wcrte._cli.parser import COMMANDS
from wcrte._utils.messages import Dialect

# Other names that an argument has as a flag. The first that the command has is used.
_RENAMED = {
    "rng": ["seed"],
    "gof_test": ["null"],
    "read_groups": ["group"],
    "power": ["target"],
    "q": ["significance"],
    "p": ["quantile"],
    "t": ["survival"],
    "distribution": ["distribution", "null", "family"],
    "family": ["family", "families", "null"],
    "counts": ["count"],
}
_WORDS = {"x": "the sample", "samples": "the input", "path": "the input"}
_SUBCOMMANDS = {"analyze": "analyze", "estimate": "estimate", "fit": "fit"}
_SUBCOMMANDS |= {"compare_groups": "groups", "uniformity_test": "test"}


class Shell(Dialect):
    language = "shell"

    def __init__(self, args: Namespace) -> None:
        self._args = args

    def name(self, name: str, starts_sentence: bool) -> str:
        if name in _WORDS:
            return _WORDS[name].capitalize() if starts_sentence else _WORDS[name]
        if name in _SUBCOMMANDS:
            return f"wcrte {_SUBCOMMANDS[name]}"
        if name == "design":
            return " or ".join(flag_for(key) for key in ("n", "scheme") if key in self._args) or "n"
        return self._flag(name, "") or name

    def setting(self, name: str, value: Any) -> str:
        text = shlex.quote("all" if value is None else _written(value))
        # After a space, a value that starts with a dash would pass for another flag.
        joint = "=" if text.startswith("-") and len(text) > 1 else " "
        return self._flag(name, joint + text) or f"{name} {text}"

    def value(self, value: Any) -> str:
        if isinstance(value, list | tuple | dict) and 0 < len(value) <= 6:
            return _written(value)
        return str(getattr(value, "wcrte_label", None) or super().value(value))

    def _flag(self, name: str, value: str) -> str | None:
        """A flag that only another command has is given with that command."""
        own: str = self._args.command
        for command in (own, "test", *COMMANDS):
            for flag in _RENAMED.get(name, [name]):
                if flag in COMMANDS[command].flag_names:
                    return flag_for(flag) + value + f" (in wcrte {command})" * (command != own)
        return None


def _written(value: Any) -> str:
    if isinstance(value, dict):
        return ",".join(f"{key}={item}" for key, item in value.items())
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
