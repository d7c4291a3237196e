"""`pctsp generate` and `pctsp convert`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from pctsp.cli.console import note
from pctsp.cli.flags import given, option_flags, with_flags
from pctsp.cli.inputs import FILE_HELP, MIN_PRIZE, READING, open_instance
from pctsp.formats.writing import FORMATS, format_for, write
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.generation import generators

_OPTIONS = MIN_PRIZE | option_flags(generators.FAMILIES)
_FAMILIES = ", ".join(family.name for family in generators.FAMILIES)
_OUT_HELP = "The file to write: .json, .tsp, .csv, or .txt for the Chaves layout; add .gz to compress."
Format = Annotated[str | None, typer.Option(metavar="|".join(FORMATS), help="The format, whatever the file's name.")]


@with_flags(_OPTIONS)
def generate(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help=f"One of {_FAMILIES}.")],
    size: Annotated[int, typer.Argument(metavar="SIZE", help="The number of nodes, the depot included.")],
    out: Annotated[Path | None, typer.Option("--out", "-o", metavar="FILE", help=_OUT_HELP)] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same instance.")] = 1,
    format: Format = None,
    **flags: Any,
) -> None:
    """Make a random instance.

    Without --out, it is printed, as TSPLIB unless --format says otherwise.
    """
    _put(generators.generate(family, size, seed, **given(flags, _OPTIONS)), out, format)


@with_flags(READING)
def convert(
    file: Annotated[str, typer.Argument(metavar="FILE", help=FILE_HELP)],
    out: Annotated[Path, typer.Argument(metavar="OUT", help=f"{_OUT_HELP} With -, it is printed.")],
    format: Format = None,
    **flags: Any,
) -> None:
    """Write an instance in another format."""
    _put(open_instance(file, flags), out, format)


def _put(instance: AnyInstance, out: Path | None, format: str | None) -> None:
    if out is None or str(out) == "-":
        format = format_for("", format or "tsplib")
        sys.stdout.buffer.write(FORMATS[format].text(instance).encode(errors="replace"))
        sys.stdout.buffer.flush()
    else:
        format = format_for(out, format)
        write(instance, out, format)
    if FORMATS[format].leaves_out:
        note(f"The {format} format leaves out {FORMATS[format].leaves_out}.")
