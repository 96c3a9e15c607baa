"""A run and its result: recipes, saving, loading and verifying."""
