"""Mutation testing: put a one-line mistake in the source, and see whether a test fails.

mutmut is not used because it wraps each function in a dispatcher that numba cannot compile.
cosmic-ray runs one fixed test command for every mutant, which would take minutes each.
"""
