import numpy as np
import pytest
from hypothesis import settings

import wcrte

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(20251014)


@pytest.fixture
def fluid():
    return wcrte.datasets.insulating_fluid()


@pytest.fixture
def censored_fluid():
    return wcrte.datasets.insulating_fluid_censored()
