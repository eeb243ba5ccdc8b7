"""Loads the core that the R package carries, whatever `wcrte` this Python may have of its own.

This file must run on a Python too old for the core, in order to say so.
"""

import importlib
import importlib.util
import os
import re
import sys


def _numbers(version: str) -> tuple:
    return tuple(int(part) for part in re.findall(r"\d+", version)[:3])


def shortcomings(requirements: list) -> str:
    """What this Python lacks of requirements such as "numpy>=1.24", or an empty string."""
    found = []
    for requirement in requirements:
        name, least = requirement.split(">=")
        try:
            version = sys.version if name == "Python" else importlib.import_module(name).__version__
        except Exception as error:
            absent = isinstance(error, ImportError) and error.name == name
            found.append(f"no {name}" if absent else f"a broken {name} ({error})")
            continue
        if _numbers(version) < _numbers(least):
            found.append(f"{name} {version.split()[0]}")
    return ", ".join(found)


def rival(version: str) -> str:
    """Another version of `wcrte` that is imported already, or an empty string."""
    module = sys.modules.get("wcrte")
    other = getattr(module, "__version__", "of unknown version")
    if module is None or other == version:
        return ""
    return f"wcrte {other} from {getattr(module, '__file__', None) or 'an unknown place'}"


def load(call_r: object) -> dict:
    """The function that answers R's requests, and whether R must suspend interrupts for it."""
    if "wcrte" not in sys.modules:
        path = os.path.join(os.path.dirname(__file__), "wcrte", "__init__.py")
        spec = importlib.util.spec_from_file_location("wcrte", path)
        sys.modules["wcrte"] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules["wcrte"])
        except BaseException:
            del sys.modules["wcrte"]
            raise
    bridge = importlib.import_module("wcrte._rbridge")
    return {"answer": bridge.Bridge(call_r).answer, "suspend": bridge.handler_asks_r()}
