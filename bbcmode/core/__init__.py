"""The lowest layer of the package: errors, options, text formatting and reading input files."""
