"""From a keyboard's events to the names of keys, and to the BBC Micro's codes."""

import pygame
import pytest

from bbcmode.viewers.window import keys
from bbcmode.viewers.window.app import key_name
from bbcmode.viewers.window.controls import Controls

ALL_KEYS = [key for group in keys.KEYS.values() for key in group]


def test_every_name_has_one_key_and_every_key_an_action():
    names = [name for key in ALL_KEYS for name in key.names + key.aliases]
    assert len(names) == len(set(names))
    for key in ALL_KEYS:
        assert callable(getattr(Controls, key.action))
        assert len(key.arguments) in (0, len(key.names))
    assert keys.find_binding("j") is None


@pytest.mark.parametrize(
    ("alias", "name"),
    [("=", "+"), ("f11", "f"), ("?", "h"), ("f1", "h"), ("ctrl+z", "u"), ("enter", "return")],
)
def test_an_alias_does_what_its_key_does(alias, name):
    assert keys.find_binding(alias) == keys.find_binding(name)


def test_only_keys_that_are_safe_to_hold_repeat():
    repeating = {name for key in ALL_KEYS if key.repeats for name in key.names}
    assert repeating == {".", ",", "]", "[", "down", "up", "u"}


@pytest.mark.parametrize(
    ("name", "label"),
    [("escape", "Esc"), ("end", "End / Home"), ("5", "0 to 9"), ("z", "Z / Shift+Z")],
)
def test_a_label_shows_each_of_its_keys(name, label):
    assert keys.find_binding(name)[0].label == label


@pytest.mark.parametrize(
    ("name", "typed", "code"),
    [
        ("a", "a", 65),
        ("a", "A", 97),
        ("space", " ", 32),
        ("return", "\r", 13),
        ("enter", "\r", 13),
        ("backspace", "\b", 127),
        ("delete", "", 127),
        ("left", "", 136),
        ("right", "", 137),
        ("down", "", 138),
        ("up", "", 139),
        ("ctrl+s", "s", None),
        ("2", "é", None),
        ("escape", "\x1b", None),
    ],
)
def test_a_program_gets_the_machines_key_codes(name, typed, code):
    assert keys.bbc_key_code(name, typed) == code


@pytest.mark.parametrize(
    ("key", "typed", "scancode", "name"),
    [
        ("ф", "ф", pygame.KSCAN_A, "a"),
        ("х", "х", pygame.KSCAN_LEFTBRACKET, "["),  # noqa: RUF001
        ("ъ", "ъ", pygame.KSCAN_RIGHTBRACKET, "]"),
        ("", "", pygame.KSCAN_COMMA, ","),
        ("&", "&", pygame.KSCAN_1, "1"),
        ("0", ")", pygame.KSCAN_0, "0"),
        ("-", "-", pygame.KSCAN_6, "-"),
        ("z", "*", pygame.KSCAN_Z, "*"),
        ("8", "*", pygame.KSCAN_RETURN, "*"),
        ("a", "a", pygame.KSCAN_Q, "a"),
    ],
)
def test_a_key_goes_by_what_it_types_or_else_by_its_place(key, typed, scancode, name):
    assert keys.normalise_key_name(key, typed, scancode, False, False) == name


@pytest.mark.parametrize(
    ("key", "modifiers", "name"),
    [
        (pygame.K_s, 0, "s"),
        (pygame.K_s, pygame.KMOD_LSHIFT, "shift+s"),
        (pygame.K_z, pygame.KMOD_RSHIFT, "shift+z"),
        (pygame.K_r, pygame.KMOD_LSHIFT, "r"),
        (pygame.K_s, pygame.KMOD_LCTRL, "ctrl+s"),
        (pygame.K_s, pygame.KMOD_LGUI, "ctrl+s"),
        (pygame.K_s, pygame.KMOD_LCTRL | pygame.KMOD_RALT, "s"),
        (pygame.K_END, pygame.KMOD_LCTRL, "end"),
        (pygame.K_1, pygame.KMOD_LCTRL, "1"),
    ],
)
def test_only_some_modifiers_become_part_of_a_keys_name(open_window, key, modifiers, name):
    event = pygame.event.Event(pygame.KEYDOWN, key=key, mod=modifiers, unicode="", scancode=0)
    assert key_name(event) == name
