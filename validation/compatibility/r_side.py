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
from tests.compatibility.releases import FIRST, RELEASES, Release

HERE = Path(__file__).resolve().parent


def records(release: Release) -> Path:
    return HERE / release.folder / "records"


def _run(
    release: Release, library: Path, folder: str, output: Path, seeds: Iterable[int] = ()
) -> None:
    release.files.write_all(folder)
    command = ["Rscript", HERE / "run.R", library, HERE / release.folder, output, *map(str, seeds)]
    environment = os.environ | {"RETICULATE_PYTHON": sys.executable}
    subprocess.run(command, cwd=folder, env=environment, check=True)


def report(release: Release, library: Path, seeds: Iterable[int]) -> dict[str, Any]:
    """The `surface`, and a list of runs for each case in `numbers` and in `stored`."""
    with TemporaryDirectory() as folder:
        output = Path(folder, "report.json")
        _run(release, library, folder, output, seeds)
        found = with_named_components(json.loads(output.read_text(encoding="utf-8")))
    for name in ("analysis", "omnibus_analysis") if release is FIRST else ():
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


def main(release: Release, library: Path) -> None:
    """`library` holds the released R package."""
    if not (records(release) / "results.rds").exists():
        with TemporaryDirectory() as folder:
            _run(release, library, folder, records(release) / "results.rds")
    found = report(release, library, SEEDS)
    save(records(release) / "surface.json", found["surface"])
    for part in ("numbers", "stored"):
        save(
            records(release) / f"{part}.json",
            {name: merged(runs) for name, runs in found[part].items()},
        )


if __name__ == "__main__":
    main(RELEASES[sys.argv[1]], Path(sys.argv[2]).resolve())
