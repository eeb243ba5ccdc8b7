"""The package works when it is installed as users install it, away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.pages import ROOT


def run(*command, **options):
    return subprocess.check_output([str(part) for part in command], text=True, **options)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_runs_the_main_job(route, tmp_path):
    source, target = tmp_path / "source", tmp_path / "site"
    ignored = shutil.ignore_patterns("__pycache__", "*.egg-info")
    shutil.copytree(ROOT / "python", source / "python", ignore=ignored)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    environment = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    pip = (sys.executable, "-m", "pip", "--quiet")
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
        (requirement,) = tmp_path.glob("wcrte-*-py3-none-any.whl")
    else:
        git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org")
        for step in (["init", "--quiet"], ["add", "."], ["commit", "--no-gpg-sign", "-qm", "Test"]):
            run(*git, *step, env=environment)
        requirement = f"git+{source.as_uri()}"
    run(*pip, "install", "--no-deps", "--target", target, requirement, env=environment)

    away = {"cwd": tmp_path, "env": environment | {"PYTHONPATH": str(target)}}
    assert run(sys.executable, "-c", "import wcrte; print(wcrte.__file__)", **away).startswith(
        str(target)
    )
    assert (target / "wcrte" / "py.typed").exists()
    report = run(target / "bin" / "wcrte", "analyze", **away)
    assert "218.2337" in report
    assert "5.722271" in report
