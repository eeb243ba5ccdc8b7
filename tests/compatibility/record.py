"""Makes the records, with the released version on the path. README.md says how."""

import json
import os
import sys
from functools import partial
from tempfile import TemporaryDirectory

import wcrte
from tests.compatibility import files, pickles, python_program, shell_program, surface
from tests.compatibility.comparison import RECORDS, merged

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

    def remembered(fit, *arguments, **options):
        key = repr((fit, fit.params, arguments, options))
        if key not in known:
            known[key] = compute(fit, *arguments, **options)
        return known[key]

    wcrte.Fit.measure_interval = remembered


MAKERS = {
    "python_surface": surface.python_surface,
    "shell_surface": lambda: surface.shell_surface(shell_program.COMMANDS),
    "python_numbers": lambda: numbers(python_program.CASES),
    "shell_numbers": lambda: numbers(shell_program.CASES),
    "pickle_answers": lambda: numbers({n: partial(pickles.answers, n) for n in pickles.stored()}),
}

if __name__ == "__main__":
    remember_profiles()
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        files.write_all(folder)
        for name in sys.argv[1:]:
            if name == "pickles":
                pickles.write_archive()
            else:
                save(RECORDS / f"{name}.json", MAKERS[name]())
