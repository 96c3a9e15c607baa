"""Compare two results: a scene's emulated and modern renderings, or any two saved runs."""
