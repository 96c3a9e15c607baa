"""Keys that are held or pressed at a given time, frames, and the limit on a run's time."""

import pytest

# From the User Guide's table for INKEY, which the key table in OS 1.20 confirms.
KEY_NUMBERS = {
    "A": 66, "B": 101, "C": 83, "D": 51, "E": 35, "F": 68, "G": 84, "H": 85, "I": 38, "J": 70,
    "K": 71, "L": 87, "M": 102, "N": 86, "O": 55, "P": 56, "Q": 17, "R": 52, "S": 82, "T": 36,
    "U": 54, "V": 100, "W": 34, "X": 67, "Y": 69, "Z": 98, "a": 66, "z": 98,
    "0": 40, "1": 49, "2": 50, "3": 18, "4": 19, "5": 20, "6": 53, "7": 37, "8": 22, "9": 39,
    "-": 24, "^": 25, "|\\": 121, "@": 72, "[": 57, "_": 41, ";": 88, ":": 73, "]": 89,
    ",": 103, ".": 104, "/": 105, "*": 73, "+": 88, "<": 103, ">": 104, "?": 105,
    " ": 99, "|M": 74, "|I": 97, "|?": 90,  # Space, Return, Tab and Delete
    "|!|H": 26, "|!|I": 122, "|!|J": 42, "|!|K": 58,  # left, right, down and up
}  # fmt: skip


def printed_numbers(result):
    return [int(word) for word in result.transcript.split()]


def test_negative_inkey_sees_each_key_by_its_own_number(run_basic):
    program = "\n".join(
        f"PRINT INKEY(-{number + 1}),INKEY(-{number})" for number in KEY_NUMBERS.values()
    )
    result = run_basic(program, keys="".join(KEY_NUMBERS))
    assert printed_numbers(result) == [0, -1] * len(KEY_NUMBERS)


def test_negative_inkey_of_escape_stops_the_program(run_basic):
    assert run_basic("A%=INKEY(-113)", keys="|[").error.startswith("Escape")


def test_key_is_not_down_before_its_time(run_basic):
    result = run_basic("REPEAT UNTIL INKEY(-66):PRINT TIME", keys="{0.3}A")
    assert printed_numbers(result) == [30]


def test_key_that_nobody_asks_about_is_released_after_half_a_second(run_basic):
    result = run_basic("REPEAT UNTIL INKEY(-66):PRINT TIME", keys="{0.1}BCA")
    assert printed_numbers(result) == [110]


def test_get_waits_until_the_time_of_its_key(run_basic):
    assert printed_numbers(run_basic("PRINT GET,TIME", keys="{2.5}A")) == [65, 250]


@pytest.mark.parametrize(("limit", "expected"), [(99, [-1, 99]), (101, [65, 100])])
def test_inkey_gets_a_key_only_within_its_time_limit(run_basic, limit, expected):
    assert printed_numbers(run_basic(f"PRINT INKEY({limit}),TIME", keys="{1}A")) == expected


def test_longest_wait_of_inkey_is_32767_centiseconds(run_basic):
    assert printed_numbers(run_basic("PRINT INKEY(32767),TIME", seconds=400)) == [-1, 32767]


def test_key_after_the_time_limit_ends_the_run_at_that_limit(run_basic):
    stats = run_basic("REM\nA%=GET", keys="{9}A", seconds=2).stats
    assert (stats["ended"], stats["line"], stats["beeb_seconds"]) == ("time", 20, 2)


@pytest.mark.parametrize("body", ["", "A%=INKEY(1000)", "SOUND 1,0,0,200", "CLS"])
def test_endless_loop_stops_at_the_time_limit(run_basic, body):
    stats = run_basic(f"REPEAT {body}:UNTIL FALSE", seconds=0.3).stats
    assert stats["ended"] == "time"
    assert stats["beeb_seconds"] == pytest.approx(0.3, abs=0.021)


@pytest.mark.parametrize("statement", ["*FX 19", 'OSCLI "FX 19"', "A%=19:CALL &FFF4"])
def test_fx_19_waits_for_the_next_frame(run_basic, statement):
    """A frame is 312 lines of 64 microseconds, so 500 frames take 9.984 s."""
    result = run_basic(f"FOR I%=1 TO 500\n{statement}\nNEXT:PRINT TIME")
    assert printed_numbers(result) == [998]
