"""``logcore sample``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from logcore.cli.output import say

commands = typer.Typer()


@commands.command("sample")
def sample_command(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path("sample_data"),
) -> None:
    """Copy a synthetic well, its core and its job into a folder."""
    from logcore.workflows.resources import copy_samples

    say(f"{len(copy_samples(folder))} synthetic sample files are in {folder}")
