"""Libraries that are installed only on request."""

import importlib
from types import ModuleType

from bbcmode.core.errors import Error


def import_optional(extra: str, module: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise Error(
            f"{purpose} needs {module.partition('.')[0]}, from the {extra} extra.\n"
            f'Install it with: pip install "bbcmode[{extra}]"'
        ) from None
