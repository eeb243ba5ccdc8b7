"""Pickles of format 1 name private modules that are gone. This stands in for them."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_GONE = ("_ground", "_engines", "_inference", "_faces")


class _OldModules:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        is_gone = package == "wcrte" and rest.partition(".")[0] in _GONE
        return ModuleSpec(name, self, is_package=True) if is_gone else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_old_class, module.__name__)


def _old_class(module: str, name: str) -> object:
    if not name.lstrip("_")[:1].isupper():
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return import_module("wcrte._stored.version_1").stand_in(name)


def install() -> None:
    # First, since an upgrade in place can leave the old folders behind with their byte code.
    sys.meta_path.insert(0, _OldModules())
