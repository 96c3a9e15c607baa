"""What every scene provides, and what only some can do."""
