"""Gather the commands, and turn whatever goes wrong into one line and an exit status."""

import io
import sys
from typing import Annotated

import typer

from pathlearn.cli import compare, listing, play, run, solve, terminal
from pathlearn.support.errors import InputError
from pathlearn.support.version import __version__

BAD_INPUT = 2

app = typer.Typer(
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("run")(run.run)
app.command("play")(play.play)
app.command("compare")(compare.compare)
app.command("solve")(solve.solve)
app.command("list")(listing.list_all)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Agents that learn shortest paths: run them, watch them, and compare them."""
    if version or context.invoked_subcommand is None:
        terminal.say(f"pathlearn {__version__}" if version else context.get_help())
        raise typer.Exit


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with terminal.notes():
            status = app(prog_name="pathlearn", standalone_mode=False)
    except InputError as error:
        status = _fail(str(error))
    except MemoryError:
        status = _fail("there is not enough memory for this input")
    except (KeyboardInterrupt, typer.Abort):
        status = terminal.INTERRUPTED
    except Exception as error:
        if not hasattr(error, "format_message"):  # Typer does not export its usage errors' base.
            raise
        status = _fail(error.format_message())
    sys.exit(status)


def _fail(message: str) -> int:
    terminal.tell(f"error: {message}")
    return BAD_INPUT
