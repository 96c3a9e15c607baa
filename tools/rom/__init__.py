"""Checks the engine against the real OS 1.20 and BASIC II ROMs, running on the jsbeeb emulator."""
