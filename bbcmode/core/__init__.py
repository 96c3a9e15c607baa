"""Errors, options, messages, and the bytes of an input."""
