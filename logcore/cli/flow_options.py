"""What the flow, mercury and routine subcommands of ``logcore core`` have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from logcore.cli.output import print_result


def option(text: str) -> Any:
    return typer.Option(help=text, show_default=False)


File = Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, text or Excel table.")]
Output = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="F.csv", help="Write the table.")
]
Sheet = Annotated[str | None, option("The workbook sheet to read.")]
Gauge = Annotated[
    bool, typer.Option("--gauge", help="The table's pressures are gauge, unless a title says not.")
]


def finish(
    summary: Mapping[str, Any],
    notes: Iterable[object],
    as_json: bool,
    inputs: Iterable[Path | None],
    *outputs: tuple[Path | None, Callable[[], Any]],
) -> None:
    """Make each output that has a path (a table, figures or text), write them all, and print."""
    from logcore.io.atomic import check_output, write_bytes
    from logcore.io.html import write_figures
    from logcore.io.tables import write_table
    from logcore.model.errors import InputError

    sources = [path for path in inputs if path]
    made = [(path, make()) for path, make in outputs if path]
    if len({path.resolve() for path, _ in made}) < len(made):
        raise InputError("two outputs have the same name", remedy="Give each its own.")
    for path, _ in made:
        check_output(path, sources)
    for path, content in made:
        if isinstance(content, str):
            write_bytes(path, content.encode(), sources)
        elif isinstance(content, list):
            write_figures(content, path, sources)
        else:
            write_table(content, path, sources)
    print_result(summary, notes, as_json)


def figures(module: str, function: str, *arguments: Any) -> Callable[[], Any]:
    """A plot function that is imported only if it is called, since plotly loads slowly."""
    from importlib import import_module

    return lambda: getattr(import_module(f"logcore.plots.{module}"), function)(*arguments)
