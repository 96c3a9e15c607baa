"""Runs the command line, for `python -m bbcmode`."""

from bbcmode.cli import main

if __name__ == "__main__":
    main()
