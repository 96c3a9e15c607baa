"""The one way in which these tests reach the BASIC engine: the public `bbcmode.run`."""

import pytest

import bbcmode


@pytest.fixture
def run_basic(request):
    """Run a listing and return its result, even if it stops with an error.

    `files` holds the text or bytes of the files that the program can read, by name.
    """

    def run(program, files=None, **options):
        program = program.removesuffix("\n") + "\n"
        if files:
            folder = request.getfixturevalue("tmp_path")
            for name, content in {**files, "listing.bas": program}.items():
                content = content.encode() if isinstance(content, str) else content
                (folder / name).write_bytes(content)
            program = folder / "listing.bas"
        try:
            return bbcmode.run("basic", program=program, **{"seconds": 120, **options})
        except bbcmode.ProgramError as error:
            return error.result

    return run
