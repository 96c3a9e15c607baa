"""Failures that a user can act on. Each message names the cause and the way out."""


class Error(Exception):
    """A run that failed."""


class FileError(Error, ValueError):
    """A file that cannot be read or written."""


class OptionError(Error, ValueError):
    """An option that is unknown, or has a value that it cannot take."""
