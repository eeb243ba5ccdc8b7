import pytest


@pytest.fixture(scope="session")
def r_library(tmp_path_factory):
    """A folder in which the R package is installed."""
    from validation.against_r.r_package import install  # this starts R, which few tests need

    return install(tmp_path_factory.mktemp("r"))
