"""Slow, literal routes to the package's numbers, which share no code with it."""

import math
from itertools import combinations

import numpy as np


def k(s, alpha):
    if s == 0:
        return 0.0
    return -s * math.log(s) if alpha == 1 else (s - s**alpha) / (alpha - 1)


def literal_estimate(x, alpha, estimator, m=None, weight=1, kind="residual"):
    """The paper's sums, term by term."""
    y, n = sorted(2 * value ** (weight + 1) / (weight + 1) for value in x), len(x)
    sign = 1 if kind == "residual" else -1

    def share(position):
        return 1 - position if kind == "residual" else position

    def at(i):
        return y[min(max(i, 1), n) - 1]

    if estimator == "empirical":
        return sum((at(i + 1) - at(i)) * k(share(i / n), alpha) for i in range(1, n)) / 2
    if estimator == "unbiased":
        extremes = [(min if sign > 0 else max)(subset) for subset in combinations(y, int(alpha))]
        return sign * (np.mean(y) - np.mean(extremes)) / (2 * (alpha - 1))
    if estimator == "lstat":
        survival = [share(i / (n if alpha >= 2 else n + 1)) for i in range(1, n + 1)]
        slopes = [
            -1 - math.log(s) if alpha == 1 else (1 - alpha * s ** (alpha - 1)) / (alpha - 1)
            for s in survival
        ]
        return sign * np.dot(y, slopes) / (2 * n)
    total = 0.0
    for i in range(1, n + 1):
        c = 1 + (i - 1) / m if i <= m else 1 + (n - i) / m if i > n - m else 2
        divisor = {"vasicek": 4 * m, "ebrahimi": 2 * m * c, "modified": m * c**2}[estimator]
        total += (at(i + m) - at(i - m)) * k(share(i / n), alpha) / divisor
    return total


def life_tests(removals, count, rng):
    """Uniform failure times: each failure is the least of the lifetimes still on test."""
    alive, time, times = len(removals) + sum(removals), np.zeros(count), []
    for withdrawn in removals:
        time = time + (1 - time) * rng.beta(1, alive, count)
        times.append(time)
        alive -= withdrawn + 1
    return np.stack(times, axis=1)


def dkw_bound(count, risk=1e-5):
    """An empirical distribution function strays further than this with probability `risk`."""
    return math.sqrt(math.log(2 / risk) / (2 * count))


def binomial_bound(p, count, z=4.5):
    return z * math.sqrt(p * (1 - p) / count) + 1 / count
