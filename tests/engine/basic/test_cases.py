"""The named programs in cases/, against the ROMs' answers. tools/rom/cases.py gives the format."""

import re

import pytest
from oaknut.basic import TOKEN_TO_KEYWORD

import bbcmode
from bbcmode_engine.beeb.errors import Fault
from tools.rom.cases import list_topics, make_disc, read_cases, stored_answers, tokenise_listing

# The engine's clock is a fitted model. A loop that it misses by more is a known difference.
TIME_TOLERANCE = 0.15

CASES = {
    f"{topic}: {name}": case for topic in list_topics() for name, case in read_cases(topic).items()
}


def case_parameters():
    for name, case in CASES.items():
        marks = []
        if reason := case.get("known_difference"):
            marks.append(pytest.mark.xfail(reason=reason, strict=True, raises=AssertionError))
        yield pytest.param(case, id=name, marks=marks)


def engine_answers(result, extras):
    """Describe a result in the form in which the ROMs' answers are stored."""
    stats = result.stats
    answers = {}
    if result.transcript:
        answers["output"] = result.transcript
    if result.error:
        answers["error"] = re.sub(" in the command .*", " at line 0", result.error.splitlines()[0])
    elif stats["ended"] == "stop":
        answers["error"] = f"STOP at line {stats['line']}"
    elif stats["ended"] == "key":
        answers["waits_for_key"] = True
    else:
        assert stats["ended"] == "end"
    if "screen" in extras:
        answers["screen"] = result.hash[:16]
    if "memory" in extras:
        answers["memory"] = {part: stats["memory"][part] for part in ("variables", "stack")}
    if "seconds" in extras:
        answers["seconds"] = stats["beeb_seconds"]
    return answers


@pytest.mark.parametrize("case", list(case_parameters()))
def test_engine_gives_the_roms_answer(run_basic, tmp_path, case):
    expected = stored_answers(case)
    assert expected, "Record the answers with: python -m tools.rom.cases --store"
    if "seconds" in expected:
        expected["seconds"] = pytest.approx(expected["seconds"], rel=TIME_TOLERANCE)
    if "boot" in case:
        image = tmp_path / "case.ssd"
        image.write_bytes(make_disc(case))
        assert {"screen": bbcmode.run(image).hash[:16]} == expected
        return
    result = run_basic(case["program"], case.get("files"), keys=case.get("keys"))
    assert engine_answers(result, case.get("compare", [])) == expected


@pytest.mark.parametrize(
    "name", [name for name, case in CASES.items() if {"seconds", "known_difference"} <= set(case)]
)
def test_time_that_is_known_to_differ_is_still_roughly_right(run_basic, name):
    ratio = run_basic(CASES[name]["program"]).stats["beeb_seconds"] / CASES[name]["seconds"]
    assert 0.45 < ratio < 1.35


def test_every_keyword_has_a_case():
    used = set()
    for case in CASES.values():
        if "known_difference" not in case:
            # A line's header, and a line number after GOTO, could be mistaken for keywords.
            tokens = re.sub(rb"(?s)\r\xff$|\r...|\x8d...", b"", tokenise_listing(case["program"]))
            used.update(tokens)
    unused = {keyword for token, keyword in TOKEN_TO_KEYWORD.items() if token not in used}
    assert not unused


@pytest.mark.parametrize("fault", Fault, ids=lambda fault: fault.name)
def test_every_error_has_a_case_with_the_roms_number(fault):
    number, message = fault.block
    if number:
        pattern = re.escape(f"{message} ERR={number} ERL=")
    else:  # ON ERROR cannot trap these, so no program can print their number.
        pattern = re.escape(message) + "( at line|$)"
    texts = [case.get(part, "") for case in CASES.values() for part in ("output", "error")]
    assert any(re.search(f"(?m)^{pattern}", text) for text in texts)
