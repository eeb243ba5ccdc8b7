"""The released names, parameters and flags are all still there."""

import pytest

from tests.compatibility import shell_program, surface
from tests.compatibility.comparison import load


def test_the_python_surface_holds():
    assert list(surface.breaks(load("python_surface"), surface.python_surface())) == []


def test_the_flags_hold():
    current = surface.shell_surface(shell_program.COMMANDS)
    assert list(surface.breaks(load("shell_surface"), current)) == []


@pytest.mark.parametrize("command", shell_program.COMMANDS)
def test_the_shell_program_uses_every_flag(command):
    lines = [shell_program.full_line(name, 1) for name in shell_program.LINES if command in name]
    if "--sheet" in (flags := load("shell_surface")[f"wcrte {command}"]["flags"]):
        lines += shell_program.reading_lines(command)
    assert set(flags) - set(" ".join(lines).split()) == {"-h", "--help", "--json"}


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        (lambda distribution, alpha=2: 0, "method is gone"),
        (lambda distribution, alpha=2, **options: 0, "method is gone"),
        (lambda distribution, alpha=1, *, method="auto": 0, "alpha changed its default"),
        (lambda distribution, *, alpha=2, method="auto": 0, "alpha changed its kind"),
        (lambda distribution, age=0, alpha=2, *, method="auto": 0, "alpha moved"),
        (lambda distribution, alpha=2, *, method="auto", age: 0, "age is new and has no default"),
        (lambda distribution, alpha=2, *, age=0, method="auto", **options: 0, None),
    ],
)
def test_the_guard_judges_a_changed_signature(measure, message):
    released = load("python_surface")
    current = released | {"measure": {"parameters": surface.parameters_of(measure)}}
    assert list(surface.breaks(released, current)) == ([f"measure: {message}"] if message else [])


def test_the_guard_sees_a_lost_attribute_base_and_flag():
    released = load("python_surface") | load("shell_surface")
    current = released | {"FitError": {"bases": ["WcrteError"]}, "wcrte test": {"flags": []}}
    del current["Sample.times"]
    found = [text.split()[0] for text in surface.breaks(released, current)]
    assert found == ["FitError", "Sample.times", "wcrte"]
