"""Imports the optional libraries, which are installed as pip extras."""

import importlib
from types import ModuleType

from bbcmode.core.errors import Error


def import_optional(extra: str, module: str, purpose: str) -> ModuleType:
    """Import `module`, or raise an Error that says how to install the pip extra `extra`.

    `purpose` is what needs the module, and starts the message: "Reading a GeoTIFF", for example.
    """
    try:
        return importlib.import_module(module)
    except ImportError:
        raise Error(
            f"{purpose} needs {module.partition('.')[0]}, from the {extra} extra.\n"
            f'Install it with: pip install "bbcmode[{extra}]"'
        ) from None
