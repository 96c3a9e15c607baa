"""Each format that is read or written, once."""
