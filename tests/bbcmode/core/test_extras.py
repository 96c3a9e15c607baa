"""Importing optional libraries."""

import json

import pytest

from bbcmode.core.errors import Error
from bbcmode.core.extras import import_optional


def test_an_installed_library_is_returned():
    assert import_optional("geo", "json", "Reading") is json


def test_a_missing_library_is_named_with_its_install_command():
    with pytest.raises(
        Error, match=r'(?s)GeoTIFF.*absent_library\b.*install "bbcmode\[geo\]"'
    ) as e:
        import_optional("geo", "absent_library.submodule", "GeoTIFF")
    assert "submodule" not in str(e.value)
