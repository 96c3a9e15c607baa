"""The engine, which computes on arrays. It has no files, printing, window or colours."""

# This must be imported before any kernel, because it notes the state of the source files.
from bbcmode_engine.compiling import fingerprint  # noqa: F401
