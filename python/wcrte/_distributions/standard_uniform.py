"""The uniform distribution on (0, 1), without the milliseconds that SciPy takes to freeze one."""

from typing import Any

from scipy import stats


class StandardUniform:
    """It answers as a frozen distribution does, since SciPy's defaults are its parameters."""

    def __init__(self) -> None:
        self.dist, self.wcrte_label = stats.uniform, "uniform(min=0, max=1)"
        self.args: tuple[()] = ()
        self.kwds: dict[str, float] = {}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(stats.uniform, name)
