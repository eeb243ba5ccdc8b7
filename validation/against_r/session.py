"""The embedded R, and the functions of the files in r/."""

import json
import os
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
HERE = Path(__file__).parent


class MissingRError(RuntimeError):
    """R, rpy2 or a required R package is absent."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"{what}. Install the packages in validation/debian-packages.txt, and then "
            "`pip install -e '.[dev]' $(scripts/rpy2-requirement.sh)`."
        )


@cache
def _robjects() -> Any:
    # Imported late: collecting the tests must not start R, which takes over signal handlers.
    library_path = os.environ.get("LD_LIBRARY_PATH", "")
    try:
        from rpy2 import robjects
    except Exception as error:
        raise MissingRError(f"rpy2 cannot start R ({error})") from error
    finally:
        # R puts the system's libraries first, so a child Python could load another's libpython.
        os.environ["LD_LIBRARY_PATH"] = library_path
    for path in sorted((HERE / "r").glob("*.R")):
        robjects.r["source"](str(path))
    return robjects


def is_installed(package: str) -> bool:
    return bool(_robjects().r["system.file"](package=package)[0])


def version(package: str) -> str:
    """Such as "goftest 1.2-3"; an error if the package is absent."""
    if not is_installed(package):
        raise MissingRError(f"The R package {package} is not installed")
    number = _robjects().r["packageDescription"](package, fields="Version")[0]
    return f"{'R' if package == 'base' else package} {number}"


def call(function: str, *arguments: Any, **options: Any) -> Floats:
    """An R function's numeric result, as an array of the same shape."""
    result = _robjects().r[function](
        *map(_to_r, arguments), **{name: _to_r(value) for name, value in options.items()}
    )
    return np.array(result, dtype=float)


def _to_r(value: Any) -> Any:
    robjects = _robjects()
    if isinstance(value, str):
        return value
    if isinstance(value, dict):
        return robjects.ListVector({name: _to_r(item) for name, item in value.items()})
    doubles = np.array(value, dtype=float, ndmin=1)
    return robjects.FloatVector(robjects.vectors.FloatSexpVector.from_memoryview(doubles.data))


def recorded(name: str) -> tuple[str, list[dict[str, Any]]]:
    """The package and version that a recording came from, and its cases."""
    content = json.loads((HERE / "recorded" / f"{name}.json").read_text(encoding="utf-8"))
    return "{package} {version}".format(**content["source"]), content["cases"]
