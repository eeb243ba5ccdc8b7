"""Makes the records, with a released version on the path. README.md says how."""

import json
import os
import sys
from functools import partial, wraps
from tempfile import TemporaryDirectory

import wcrte
from tests.compatibility import pickles, surface
from tests.compatibility.comparison import merged
from tests.compatibility.release_2 import tables
from tests.compatibility.releases import RELEASES

SEEDS = range(101, 131)


def save(path, record):
    """One line for each entry. An existing record is never replaced."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    with path.open("x", encoding="utf-8") as file:
        file.write("{\n" + ",\n".join(lines) + "\n}\n")


def over_seeds(case):
    runs = [case(seed) for seed in SEEDS[:2]]
    return merged(runs if runs[0] == runs[1] else runs + [case(seed) for seed in SEEDS[2:]])


def numbers(cases):
    return {name: over_seeds(case) for name, case in cases.items()}


def remember_profiles():
    """A profile interval is slow and takes no seed, so one for each fit serves all the runs."""
    compute, known = wcrte.Fit.measure_interval, {}

    @wraps(compute)
    def remembered(fit, *arguments, **options):
        key = repr((fit, fit.params, arguments, options))
        if key not in known:
            known[key] = compute(fit, *arguments, **options)
        return known[key]

    wcrte.Fit.measure_interval = remembered


MAKERS = {
    "python_surface": lambda release: surface.python_surface(),
    "shell_surface": lambda release: surface.shell_surface(release.shell_program.COMMANDS),
    "python_numbers": lambda release: numbers(release.python_program.CASES),
    "shell_numbers": lambda release: numbers(release.shell_program.CASES),
    "tables": lambda release: {line: tables.samples_of(line) for line in tables.WAYS},
    "pickle_answers": lambda release: numbers(
        {name: partial(pickles.answers, release, name) for name in pickles.stored(release)}
    ),
}

if __name__ == "__main__":
    release = RELEASES[sys.argv[1]]
    remember_profiles()
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        release.files.write_all(folder)
        for name in sys.argv[2:]:
            if name == "pickles":
                pickles.write_archive(release)
            else:
                save(release.records / f"{name}.json", MAKERS[name](release))
