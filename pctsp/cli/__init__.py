"""The `pctsp` command. Heavy libraries are imported by the commands that use them, so that help comes at once."""

import os
import sys
from typing import Annotated

import typer

import pctsp
from pctsp.cli import compare, dashboard, evaluate, files, info, listing, solve
from pctsp.cli.console import set_up_output
from pctsp.garbage import pause_collecting, resume_collecting
from pctsp.interrupts import INTERRUPTED, raising_keyboard_interrupt
from pctsp.problem.errors import InputError

# Plain help, because Rich takes longer to import than the rest of the command takes to run.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    dashboard.app,
    solve.solve,
    evaluate.evaluate,
    info.info,
    compare.compare,
    files.generate,
    files.convert,
    listing.methods,
    listing.samples,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"pctsp {pctsp.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Solve the prize-collecting TSP (PCTSP) and the TSP with priority prizes (TSPPP)."""
    if context.invoked_subcommand not in ("solve", "app"):  # which resume once their libraries are loaded
        resume_collecting()


def main() -> None:
    """Exits with 0 for a tour, 1 for none, 2 for bad input, 3 for a fault of the program's own, and 130 for Ctrl-C."""
    set_up_output()
    pause_collecting()
    try:
        with raising_keyboard_interrupt():
            app(prog_name="pctsp")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        if os.environ.get("PCTSP_DEBUG"):
            raise
        fault = "there is not enough memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}"
        print(f"pctsp failed ({fault}). Set PCTSP_DEBUG=1 to see where.", file=sys.stderr)
        sys.exit(3)
