"""The public names, parameters and flags, and what a later version may not do to them."""

import dataclasses
import inspect
import re

import wcrte
from tests.compatibility import shell

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def _shown(default):
    return default if isinstance(default, str | int | float | None) else repr(default)


def parameters_of(function):
    return [
        {"name": parameter.name, "kind": parameter.kind.name}
        | ({} if parameter.default is parameter.empty else {"default": _shown(parameter.default)})
        for parameter in inspect.signature(function).parameters.values()
    ]


def _public(names):
    return [name for name in names if not name.startswith("_")]


def _class_entries(name, cls):
    # Some attributes of these two may exist on instances alone.
    examples = {"Sample": ([1, 2],), "Interval": (1, 2, 0.95, "example")}
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    inherited = dir(Exception if issubclass(cls, Exception) else object)
    members = {*dir(cls(*examples[name]) if name in examples else cls), *fields}
    entry = {"bases": _public(base.__name__ for base in cls.__mro__[1:])}
    if name != "Sample":  # its `times` and `scheme` are promised as attributes, not as fields
        entry["fields"] = _public(fields)
    # A constructor that asks for private values is private.
    if not issubclass(cls, Exception) and (name in examples or fields == _public(fields)):
        entry["parameters"] = parameters_of(cls)
    yield name, entry
    for member in _public(sorted(members.difference(inherited))):
        value = getattr(cls, member, None)
        is_method = inspect.isfunction(value) or inspect.ismethod(value)
        yield f"{name}.{member}", {"parameters": parameters_of(value)} if is_method else {}


def python_surface(module=wcrte, prefix=""):
    entries = {}
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value):
            entries |= {name: {}} | python_surface(value, f"{name}.")
        elif inspect.isclass(value):
            entries |= dict(_class_entries(name, value))
        else:
            entries[prefix + name] = {"parameters": parameters_of(value)} if callable(value) else {}
    return entries


def flags_of(command):
    lines = re.findall(r"^  (-\S+(?: \S+)?(?:, -\S+)?)", shell.run(f"{command} --help"), re.M)
    return sorted({flag for line in lines for flag in re.findall(r"(?<!\S)--?[a-z][\w-]*", line)})


def shell_surface(commands):
    return {f"wcrte {name}".strip(): {"flags": flags_of(name)} for name in ("", *commands)}


def breaks(released, current):
    """Each way in which `current` could stop a program that was written for `released`."""
    for name, entry in released.items():
        if name not in current:
            yield f"{name} is gone"
            continue
        for kind in ("bases", "fields", "flags"):
            lost = [item for item in entry.get(kind, []) if item not in current[name].get(kind, [])]
            if lost:
                yield f"{name} lost the {kind} {lost}"
        if "parameters" in entry:
            found = _parameter_breaks(entry["parameters"], current[name].get("parameters", []))
            yield from (f"{name}: {text}" for text in found)


def _parameter_breaks(released, current):
    names, kept = [p["name"] for p in current], [p["name"] for p in released]
    for position, old in enumerate(released):
        # A `**options` that swallows a released parameter does not count as keeping it.
        if old["name"] not in names:
            yield f"{old['name']} is gone"
            continue
        new = current[names.index(old["name"])]
        if old["kind"] != new["kind"]:
            yield f"{old['name']} changed its kind"
        if old["kind"] in POSITIONAL and names.index(old["name"]) != position:
            yield f"{old['name']} moved"
        if "default" in old and ("default" not in new or old["default"] != new["default"]):
            yield f"{old['name']} changed its default"
    if [name for name in names if name in kept] != [name for name in kept if name in names]:
        yield "the parameters changed their order"
    for new in current:
        if new["name"] not in kept and "default" not in new and not new["kind"].startswith("VAR"):
            yield f"{new['name']} is new and has no default"
