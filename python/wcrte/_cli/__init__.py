"""The command line. NumPy is not imported until a command runs, so that help comes at once."""

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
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
    command = COMMANDS[args.command]
    with _gathered_warnings(wait=command.reads_file and not args.json) as (messages, waiting):
        module = import_module(f"{__name__}.commands.{command.module}")
        result = getattr(module, f"run_{args.command}")(args)

        def write() -> None:
            output.write(result, args, messages)
            print(end="", flush=True)  # a note counts only once it is out
            waiting[:] = [text for text in waiting if not output.is_noted(text, result.text)]

        try:
            if args.plot is not None:
                import_module(f"{__name__}.picture").save(result, args)
        except Exception:
            write()  # a failed plot should not cost the result
            raise
        write()


@contextmanager
def _gathered_warnings(wait: bool) -> Iterator[tuple[list[str], list[str]]]:
    """All the distinct warnings, and those that wait to see if the result has them as notes.

    Whatever is still waiting at the end is told then, even after an error.
    """
    messages: list[str] = []
    waiting: list[str] = []

    def show(message: Warning | str, *_: object) -> None:
        if (text := str(message)) not in messages:
            messages.append(text)
            if wait:
                waiting.append(text)
            else:
                _tell(f"warning: {text}")

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", WcrteWarning)
            warnings.simplefilter("ignore", DeprecationWarning)  # these are for programmers
            warnings.showwarning = show  # type: ignore[assignment]
            yield messages, waiting
    finally:
        for text in waiting:
            _tell(f"warning: {text}")


def _tell(message: str) -> None:
    try:
        if sys.stderr is not None:
            print(f"wcrte: {message}", file=sys.stderr)
    except OSError:
        _abandon_output(2)


def _abandon_output(descriptor: int = 1) -> None:
    """Otherwise Python tries the stream again as it exits, and complains."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
