"""Runs the R program in a new R process. As a command, it makes the records of the R package."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tests.compatibility.comparison import lasting_part, merged, with_named_components
from tests.compatibility.record import SEEDS, save
from tests.compatibility.release_1 import files

HERE = Path(__file__).resolve().parent
RECORDS = HERE / "records"


def _run(library: Path, folder: str, output: Path, seeds: Iterable[int] = ()) -> None:
    files.write_all(folder)
    command = ["Rscript", HERE / "run.R", library, HERE, output, *map(str, seeds)]
    environment = os.environ | {"RETICULATE_PYTHON": sys.executable}
    subprocess.run(command, cwd=folder, env=environment, check=True)


def report(library: Path, seeds: Iterable[int]) -> dict[str, Any]:
    """The `surface`, and a list of runs for each case in `numbers` and in `stored`."""
    with TemporaryDirectory() as folder:
        output = Path(folder, "report.json")
        _run(library, folder, output, seeds)
        found = with_named_components(json.loads(output.read_text(encoding="utf-8")))
    for name in ("analysis", "omnibus_analysis"):
        for run in found["numbers"][name]:
            run["analysis"] = lasting_part(run["analysis"], same_test="omnibus" in name)
    return found


def _matched(text: str, parameters: list[dict[str, str]]) -> str | None:
    """The parameter that R gives an argument of this name: the same name, or its one completion."""
    if any(parameter["name"] == text for parameter in parameters):
        return text
    open_ones = [p["name"] for p in parameters if p["kind"] == "POSITIONAL_OR_KEYWORD"]
    completions = [name for name in open_ones if name.startswith(text)]
    return completions[0] if len(completions) == 1 else None


def spoiled_abbreviations(released: dict[str, Any], current: dict[str, Any]) -> Iterator[str]:
    """Shortened argument names that R matched in the release, and no longer does."""
    for function in released.keys() & current.keys():
        old, new = released[function]["parameters"], current[function]["parameters"]
        for name in (parameter["name"] for parameter in old):
            for text in (name[:length] for length in range(1, len(name))):
                if _matched(text, old) == name != _matched(text, new):
                    yield f"{function}: `{text} =` no longer means {name}"


def main(library: Path) -> None:
    """`library` holds the released R package."""
    if not (RECORDS / "results.rds").exists():
        with TemporaryDirectory() as folder:
            _run(library, folder, RECORDS / "results.rds")
    found = report(library, SEEDS)
    save(RECORDS / "surface.json", found["surface"])
    for part in ("numbers", "stored"):
        save(RECORDS / f"{part}.json", {name: merged(runs) for name, runs in found[part].items()})


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
