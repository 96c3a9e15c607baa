"""Computation on arrays: no files, printing, command line, window or colours."""
