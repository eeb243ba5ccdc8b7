"""Optional dependencies."""

from importlib import import_module

from wcrte._utils.errors import WcrteError


class MissingExtraError(WcrteError, ImportError):
    """An optional dependency that is not installed."""


def require_extra(module: str, extra: str, purpose: str) -> None:
    try:
        import_module(module)
    except ImportError:
        raise MissingExtraError(
            f'{purpose} needs {module}, the optional extra "{extra}". '
            f"Install it with: pip install {module}"
        ) from None
