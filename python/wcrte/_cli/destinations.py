"""Files to be written: checked before the work starts, and written whole or not at all."""

import os
import secrets
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from wcrte._utils.errors import InputError, WcrteError
from wcrte._utils.extras import require_extra

_PICTURES = (".png", ".pdf", ".svg")


def check(args: Namespace) -> None:
    named = {"--plot": args.plot, "--output": getattr(args, "output", None)}
    paths = {flag: name for flag, name in named.items() if name is not None}
    if args.plot is not None and Path(args.plot).suffix.lower() not in _PICTURES:
        raise InputError(f"--plot is {args.plot!r}, but must end in .png, .pdf or .svg.")
    if named["--output"] == "-" or Path(named["--output"] or "").suffix.lower() in (
        ".xlsx",
        ".xls",
    ):
        raise InputError("--output names a CSV file. Leave it out to print the sample.")
    for flag, name in paths.items():
        try:
            _check_one(flag, name, args)
        except OSError as error:
            raise InputError(f"{flag} {name} cannot be written: {error.strerror}.") from None
    if len({_resolved(name) for name in paths.values()}) < len(paths):
        raise InputError("--plot and --output name the same file.")
    if args.plot is not None:
        require_extra("matplotlib", "plot", "--plot")


def _resolved(name: str) -> Path:
    return Path(os.path.realpath(os.path.expanduser(name)))


def _check_one(flag: str, name: str, args: Namespace) -> None:
    path = _resolved(name)
    if name.endswith(("/", os.sep)) or (path.exists() and not path.is_file()):
        raise InputError(f"{flag} {name!r} is a folder or a device; name an ordinary file.")
    if path.exists():
        if _is_input(path, getattr(args, "file", None)):
            raise InputError(f"{flag} {name} is the input, which is never replaced.")
        if not args.force:
            raise InputError(f"{name} exists. Choose another name, or give --force to replace it.")
        if not os.access(path, os.W_OK):
            raise InputError(f"{flag} {name} is read-only.")
    probe = _beside(path)
    probe.touch(exist_ok=False)
    probe.unlink()


def _is_input(path: Path, file: str | None) -> bool:
    with suppress(OSError, ValueError, AttributeError):
        if file is not None:
            source = os.fstat(sys.stdin.fileno()) if file == "-" else _resolved(file).stat()
            return os.path.samestat(source, path.stat())
    return False


def _beside(path: Path) -> Path:
    return path.parent / f".wcrte-{secrets.token_hex(8)}.part"


@contextmanager
def whole_file(name: str, replace: bool) -> Iterator[BinaryIO]:
    path = _resolved(name)
    draft = _beside(path)
    try:
        with open(draft, "xb") as file:
            yield file
        if path.exists():
            if not replace:
                raise InputError(f"{name} appeared during the work, and was left as it is.")
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    except OSError as error:
        raise WcrteError(f"Cannot write {name}: {error.strerror or error}.") from error
    finally:
        draft.unlink(missing_ok=True)
