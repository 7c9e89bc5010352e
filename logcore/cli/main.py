"""The ``logcore`` command."""

from __future__ import annotations

import importlib
import os
import pkgutil
import sys
from typing import Annotated

import typer

import logcore.cli
from logcore._version import __version__
from logcore.cli.output import say
from logcore.model.errors import InputError

_GROUPS = {"core": "Analyses of plug measurements.", "pore": "Simulations on a rock image."}


def _group(help_text: str) -> typer.Typer:
    return typer.Typer(
        help=help_text,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )


def _show_version(asked: bool) -> None:
    if asked:
        say(f"logcore {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def build_commands() -> typer.Typer:
    """Gather each module's ``commands``. Modules named ``core_*`` or ``pore_*`` join that group."""
    root = _group("NMR well logs and core in; fluid volumes and composition out.")
    root.callback()(_options)
    groups = {name: _group(text) for name, text in _GROUPS.items()}
    for module in pkgutil.iter_modules(logcore.cli.__path__):
        commands = getattr(importlib.import_module(f"logcore.cli.{module.name}"), "commands", None)
        if commands is not None:
            groups.get(module.name.partition("_")[0], root).add_typer(commands)
    for name, group in groups.items():
        root.add_typer(group, name=name)
    return root


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input ends with one message and exit status 2."""
    # Read when numpy loads. logcore spreads its own work over the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows console cannot print every well's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        build_commands()(arguments, prog_name="logcore")
    except InputError as error:
        say(f"error: {error}", error=True)
        sys.exit(2)
