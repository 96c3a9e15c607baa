"""HTML for notebooks."""

from bbcmode.core import markup


def test_a_paragraph_escapes_its_text():
    assert markup.html_paragraph("a<b & c") == "<p>a&lt;b &amp; c</p>"


def test_a_table_has_one_row_of_headings_and_formats_and_escapes_its_cells():
    assert markup.html_table([["<a>", "n"], ["b", 1200], ["c", None]]) == (
        "<table><tr><th>&lt;a&gt;</th><th>n</th></tr>"
        "<tr><td>b</td><td>1,200</td></tr><tr><td>c</td><td>-</td></tr></table>"
    )
