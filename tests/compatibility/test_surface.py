"""The released names, parameters and flags are all still there."""

import pytest

from tests.compatibility import surface
from tests.compatibility.releases import FIRST, RELEASES

each_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)


@each_release
def test_the_python_surface_holds(release):
    assert list(surface.breaks(release.load("python_surface"), surface.python_surface())) == []


@each_release
def test_the_flags_hold(release):
    current = surface.shell_surface(release.shell_program.COMMANDS)
    assert list(surface.breaks(release.load("shell_surface"), current)) == []


@pytest.mark.parametrize("command", list(RELEASES.values())[-1].shell_program.COMMANDS)
def test_the_shell_programs_use_every_flag(command):
    flags, used = set(), {"-h", "--help", "--json"}
    for release in RELEASES.values():
        flags.update(release.load("shell_surface").get(f"wcrte {command}", {}).get("flags", []))
        for line in release.shell_program.all_lines():
            used.update(line.split() if line.startswith(command) else [])
    assert flags - used == set()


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
    released = FIRST.load("python_surface")
    current = released | {"measure": {"parameters": surface.parameters_of(measure)}}
    assert list(surface.breaks(released, current)) == ([f"measure: {message}"] if message else [])


def test_the_guard_sees_a_lost_attribute_base_and_flag():
    released = FIRST.load("python_surface") | FIRST.load("shell_surface")
    current = released | {"FitError": {"bases": ["WcrteError"]}, "wcrte test": {"flags": []}}
    del current["Sample.times"]
    found = [text.split()[0] for text in surface.breaks(released, current)]
    assert found == ["FitError", "Sample.times", "wcrte"]
