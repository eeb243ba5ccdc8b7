"""The paper's formulas and simulations as it states them, in plain NumPy.

Nothing here imports the package: this is the independent route. Samples are sorted rows.
"""

import zlib

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def generator(*purpose: object) -> np.random.Generator:
    """A seeded stream of its own for each purpose."""
    return np.random.default_rng(zlib.crc32(" ".join(map(str, purpose)).encode()))


def removals_of(scheme: str) -> list[int]:
    runs = (part.partition("*") for part in scheme.split(","))
    return [int(count) for count, _, times in runs for _ in range(int(times or 1))]


def uniform_samples(design: int | str, size: int, rng: np.random.Generator) -> Floats:
    """Complete samples for a size; Balakrishnan and Sandhu's algorithm for a scheme."""
    if isinstance(design, int):
        return np.sort(rng.random((size, design)), axis=1)
    exponents = _exponents(design)
    factors = rng.random((size, len(exponents))) ** (1 / exponents)
    return 1 - np.cumprod(factors[:, ::-1], axis=1)


def _exponents(scheme: str) -> Floats:
    removals = removals_of(scheme)
    return np.array([i + sum(removals[-i:]) for i in range(1, len(removals) + 1)], dtype=float)


def quantile(name: str, u: Floats) -> Floats:
    """The quantile functions of the paper's distributions, by their names in the tables."""
    if name in ("U", "uniform"):
        return u
    if name in ("exp1", "exp2"):
        return -np.log1p(-u) / int(name[-1])
    if name == "weibull2":
        return np.sqrt(-np.log1p(-u))
    root = 1 / float(name[1:])
    if name[0] == "A":
        return 1 - (1 - u) ** root
    if name[0] == "B":
        nearer_end = (2 * np.minimum(u, 1 - u)) ** root / 2
        return np.where(u < 0.5, nearer_end, 1 - nearer_end)
    return 0.5 + np.sign(u - 0.5) * np.abs(2 * u - 1) ** root / 2


def kernel(survival: Floats, alpha: float) -> Floats:
    if alpha == 1:
        return -survival * np.log(np.where(survival > 0, survival, 1))
    return (survival - survival**alpha) / (alpha - 1)


def statistic(x: Floats, design: int | str, alpha: float = 2) -> Floats:
    """Equation (12) for a sample size, and (23), summed to r - 1, for a scheme."""
    if isinstance(design, int):
        survival = 1 - np.arange(1, design) / design
    else:
        exponents = _exponents(design)
        survival = np.cumprod((exponents / (exponents + 1))[::-1])[:-1]
    return np.diff(x**2) @ kernel(survival, alpha) / 2


def estimator(x: Floats, name: str, window: int | None = None) -> Floats:
    """Equations (12) and (14) to (17) at alpha = 2, by the names in the tables."""
    n = x.shape[-1]
    i = np.arange(1, n + 1)
    if name == "empirical":
        return statistic(x, n)
    if window is None:
        return x**2 @ (1 - 2 * (1 - i / n)) / (2 * n)
    m = window
    c = np.select([i <= m, i > n - m], [1 + (i - 1) / m, 1 + (n - i) / m], 2)
    divisor = {"V": 4 * m, "E": 2 * m * c, "N": m * c**2}[name]
    return _window_spacings(x**2, m) @ (kernel(1 - i / n, 2) / divisor)


def _window_spacings(x: Floats, m: int) -> Floats:
    n = x.shape[-1]
    return x[..., np.minimum(np.arange(n) + m, n - 1)] - x[..., np.maximum(np.arange(n) - m, 0)]


def classical_statistic(u: Floats, name: str) -> Floats:
    """KS, CvM, AD or ENT. The paper gives no window for ENT; round(sqrt(n)) matches its powers."""
    n = u.shape[-1]
    i = np.arange(1, n + 1)
    if name == "KS":
        return np.maximum(i / n - u, u - (i - 1) / n).max(axis=-1)
    if name == "CvM":
        return 1 / (12 * n) + ((u - (2 * i - 1) / (2 * n)) ** 2).sum(axis=-1)
    if name == "AD":
        return -n - (np.log(u) + np.log1p(-u[..., ::-1])) @ (2 * i - 1) / n
    m = round(n**0.5)
    return np.log(n / (2 * m) * _window_spacings(u, m)).mean(axis=-1)


def variance_estimate(x: Floats, alpha: float, diagonal: bool = False) -> float:
    """The double sums that follow Theorems 3.2 and 3.4. The paper leaves out the `diagonal`."""
    n = len(x)
    cdf = np.arange(1, n) / n
    if alpha == 1:
        score = 1 + np.log(1 - cdf)
    else:
        score = (1 - alpha * (1 - cdf) ** (alpha - 1)) / (alpha - 1)
    terms = score * np.diff(x**2)
    earlier = np.cumsum(cdf * terms) - cdf * terms * (0.5 if diagonal else 1)
    return float(2 * earlier @ ((1 - cdf) * terms))
