"""What the commands for plugs' NMR share: their output options, and how they finish."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from logcore.cli.output import print_result, say

Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="F",
        help="Write job keys (.toml) or the table (.csv, .xlsx). May be repeated.",
    ),
]
JobOutput = Annotated[
    list[Path] | None, typer.Option("--output", "-o", metavar="F.toml", help="Write the job keys.")
]
TableOutput = Annotated[
    list[Path] | None,
    typer.Option("--output", "-o", metavar="F.csv", help="Write the table, as CSV or xlsx."),
]
BaseJob = Annotated[
    Path | None,
    typer.Option("--job", metavar="F.toml", help="A job that -o copies, with the new keys set."),
]
Sample = Annotated[str | None, typer.Option(metavar="NAME", help="The plug, in a file of several.")]
BulkT2 = Annotated[float | None, typer.Option(help="Bulk T2 of the brine.  [default: 3100]")]
SplitMs = Annotated[
    float | None, typer.Option(help="T2 between the two peaks.  [default: their saddle]")
]


def finish(
    result: Any,
    inputs: Iterable[Path | None],
    outputs: list[Path] | None,
    plot: Path | None,
    as_json: bool,
    job: Path | None = None,
    overrides: list[str] | None = None,
) -> None:
    """Write what was asked for, then print the result and its job keys."""
    from logcore.model.errors import InputError
    from logcore.workflows.core_nmr.job_piece import job_with
    from logcore.workflows.core_nmr.outputs import write_outputs

    try:
        piece = result.job_piece() if hasattr(result, "job_piece") else None
    except InputError:
        if any(path.suffix.lower() == ".toml" for path in outputs or ()):
            raise
        piece = None
    whole = None if piece is None else job_with(piece, job, overrides or ())
    write_outputs(result, outputs or (), plot, job=whole, inputs=[*inputs, job])
    summary, keys = result.summary(), job_with(piece) if piece else None
    if keys and as_json:
        summary["job"] = keys.model_dump(exclude_unset=True, exclude_none=True)
    print_result(summary, result.notes, as_json)
    if keys and not as_json:
        say(f"\nFor the job file:\n{keys.to_toml().partition(chr(10))[2].rstrip()}")
