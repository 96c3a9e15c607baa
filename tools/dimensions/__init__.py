"""A referee for `measure`: shapes whose dimensions are known."""
