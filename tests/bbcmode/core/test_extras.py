"""Importing optional libraries."""

import json

import pytest

from bbcmode.basics.errors import Error
from bbcmode.basics.extras import from_extra


def test_an_installed_library_is_returned():
    assert from_extra("geo", "json", "Reading") is json


def test_a_missing_library_is_named_with_its_install_command():
    with pytest.raises(
        Error, match=r'(?s)GeoTIFF.*absent_library\b.*install "bbcmode\[geo\]"'
    ) as e:
        from_extra("geo", "absent_library.submodule", "GeoTIFF")
    assert "submodule" not in str(e.value)
