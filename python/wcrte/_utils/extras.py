"""Optional dependencies."""

from importlib import import_module

from wcrte._utils.errors import WcrteError
from wcrte._utils.messages import phrase


class MissingExtraError(WcrteError, ImportError):
    """An optional dependency that is not installed."""


def require_extra(module: str, extra: str, purpose: str) -> None:
    try:
        import_module(module)
    except ImportError:
        advice = phrase(
            f', the optional extra "{extra}". Install it with: pip install {module}',
            r=" in Python. Run wcrte::install_wcrte(), and restart R.",
        )
        raise MissingExtraError(f"{purpose} needs {module}{advice}") from None
