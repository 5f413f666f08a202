"""The `pathlearn` command: one thin file for each subcommand, which imports its work when run."""

from pathlearn.cli.app import main

__all__ = ["main"]
