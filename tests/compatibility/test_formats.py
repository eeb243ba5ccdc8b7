"""Version 1 of the JSON output and of the sample CSV."""

import pytest

import wcrte
from tests.compatibility import shell
from tests.compatibility.release_1.shell_program import omnibus_flag
from tests.compatibility.releases import FIRST

RECORDS = FIRST.records
DOCUMENTS = FIRST.load("json_version_1")


def keeps(stored, current):
    """Keys may be added, but each stored key stays, with its type."""
    if isinstance(stored, dict):
        return all(key in current and keeps(value, current[key]) for key, value in stored.items())
    if isinstance(stored, list):
        return len(stored) == len(current) and all(map(keeps, stored, current))
    return type(stored) is type(current)


@pytest.mark.parametrize("command", DOCUMENTS)
def test_version_1_of_the_json_format_still_holds(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shell.write_fluid_files(tmp_path)
    same_test = omnibus_flag() if command == "analyze" else ""
    current = shell.document(f"{DOCUMENTS[command]['arguments']} {same_test}")
    assert (current["format_version"], current["command"]) == (1, command)
    assert keeps(DOCUMENTS[command]["document"], current)


@pytest.mark.parametrize(("name", "removals"), [("complete", None), ("censored", [2, 0, 1])])
def test_version_1_of_the_sample_format_is_read(name, removals):
    sample = wcrte.Sample([1e-07, 0.1 + 0.2, 12], removals)
    assert wcrte.read_sample(RECORDS / f"{name}_version_1.csv") == sample


@pytest.mark.parametrize("removals", [None, [2, 0, 1]])
def test_version_1_of_the_sample_format_is_written(removals):
    design = "--n 3" if removals is None else "--scheme 2,0,1"
    line = f"simulate {design} --distribution 'weibull(shape=0.2)' --seed 1"
    times = shell.document(line)["result"]["times"]
    if removals is None:
        expected = ["time", *map(repr, times)]
    else:
        expected = ["time,removals", *map("{!r},{}".format, times, removals)]
    assert shell.run(line) == "\n".join(expected) + "\n"
