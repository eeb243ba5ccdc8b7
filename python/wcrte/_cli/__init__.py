"""The command line. NumPy is not imported until a command runs, so that help comes at once."""

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from wcrte._cli.parser import COMMANDS, parse
from wcrte._cli.shell_dialect import Shell
from wcrte._utils.errors import InputError, WcrteError, WcrteWarning
from wcrte._utils.messages import speaking

__all__ = ["main"]

_FAILED, _REFUSED, _INTERRUPTED, _PIPE_CLOSED = 1, 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            if (args := parse(argv)).command is not None:
                with speaking(Shell(args)):
                    _run(args)
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except SystemExit as stop:  # after --help or --version
        return int(stop.code or 0)
    except KeyboardInterrupt:
        _tell("interrupted")
        return _INTERRUPTED
    except WcrteError as error:
        _tell(f"error: {error}")
        return _REFUSED if isinstance(error, InputError) else _FAILED
    except BrokenPipeError:
        _abandon_output()
        return _PIPE_CLOSED
    except OSError as error:
        _abandon_output()
        _tell(f"error: cannot write the output: {error.strerror or error}.")
        return _FAILED
    except MemoryError:
        _tell("error: out of memory. Ask for less work, or use a smaller file.")
        return _FAILED
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        _tell(
            f"internal error: {type(error).__name__}: {error}. This is a bug; "
            "PYTHONDEVMODE=1 shows where."
        )
        return _FAILED
    return 0


def _run(args: Namespace) -> None:
    from wcrte._cli import destinations, output

    destinations.check(args)
    messages: list[str] = []

    def show(message: Warning | str, category: type[Warning], *_: object) -> None:
        text = str(message)
        if text not in messages:
            messages.append(text)
            _tell(f"warning: {text}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", WcrteWarning)
        warnings.simplefilter("ignore", DeprecationWarning)  # these are for programmers
        warnings.showwarning = show  # type: ignore[assignment]
        module = import_module(f"{__name__}.commands.{COMMANDS[args.command].module}")
        result = getattr(module, f"run_{args.command}")(args)
        try:
            if args.plot is not None:
                import_module(f"{__name__}.picture").save(result, args)
        except Exception:
            output.write(result, args, messages)  # a failed plot should not cost the result
            raise
        output.write(result, args, messages)


def _tell(message: str) -> None:
    try:
        if sys.stderr is not None:
            print(f"wcrte: {message}", file=sys.stderr)
    except OSError:
        _abandon_output(2)


def _abandon_output(descriptor: int = 1) -> None:
    """Otherwise Python tries the stream again as it exits, and complains."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
