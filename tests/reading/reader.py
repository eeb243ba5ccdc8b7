"""Short tables as these tests write them, with " / " between lines."""

import io
import warnings

from wcrte import DataWarning, read_sample


def stream(text):
    return io.StringIO(text.replace(" / ", "\n"))


def read(text, **options):
    return read_sample(stream(text), **options)


def with_warnings(function, *arguments, **options):
    """The result, and the text of each DataWarning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **options)
    assert all(warning.category is DataWarning for warning in caught)
    return result, [str(warning.message) for warning in caught]
