"""The released commits. Each has a folder, with the programs written for it and their records."""

import json
from functools import cache
from importlib import import_module
from pathlib import Path


class Release:
    def __init__(self, commit, folder):
        self.commit, self.folder = commit, folder
        self.records = Path(__file__).parent / folder / "records"
        self.load = cache(self._load)
        self.files, self.python_program, self.shell_program, self.stored = (
            import_module(f"tests.compatibility.{folder}.{name}")
            for name in ("files", "python_program", "shell_program", "stored")
        )

    def _load(self, record):
        return json.loads((self.records / f"{record}.json").read_text(encoding="utf-8"))

    def __str__(self):
        return self.commit


FIRST, SECOND = Release("312cd3d", "release_1"), Release("614c7bc", "release_2")
RELEASES = {release.commit: release for release in (FIRST, SECOND)}


def entries(record):
    """Each release, with each name in its record of this kind."""
    return [(release, name) for release in RELEASES.values() for name in release.load(record)]
