"""``logcore pore describe``, ``flow`` and ``generate``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from logcore.cli.output import JsonFlag, PlotOption, print_result, progress_bar
from logcore.cli.pore_options import (
    Number,
    check_outputs,
    given,
    image_options,
    micropore_options,
    numbers,
    option,
    with_groups,
)

commands = typer.Typer()


@commands.command("describe")
@with_groups(image=image_options)
def describe(
    image: Any,
    network: Annotated[
        bool | None,
        option("Find pores and throats. Default: up to 256^3 voxels.", "--network/--no-network"),
    ] = None,
    output: Annotated[
        Path | None, option("Table of the pores and throats.", "--output", "-o")
    ] = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Porosity, surface, connectivity, pores and throats."""
    from logcore.workflows.pore_describe import describe_image

    check_outputs(image, plot, output)
    found = describe_image(image, network=True if output else network)
    if output and found.network:
        from logcore.io.table_writer import write_table

        write_table(found.network.to_dataframe(), output, [image.source])
    if plot:
        from logcore.io.html import write_figures
        from logcore.plots.pore import plot_network, plot_slice

        figures = [plot_slice(image, axis) for axis in range(3)]
        figures += plot_network(found.network) if found.network else []
        write_figures(figures, plot, [image.source])
    print_result(found.summary(), found.notes, as_json)


def _flow_options(
    sides: Annotated[str, typer.Option(help="mirror, or wall for a sleeve.")] = "mirror",
    tolerance: Annotated[Number, option("Of the permeability. Default: 0.005.")] = None,
    max_steps: Annotated[int | None, option("Default: 50000.")] = None,
    viscosity: Annotated[Number, option("In lattice units; it changes only the run time.")] = None,
    threads: Annotated[int | None, option("Default: every core.")] = None,
) -> Any:
    from logcore.pore.stokes import FlowSettings

    limits = given(tolerance=tolerance, max_steps=max_steps, threads=threads)
    return FlowSettings(**limits, **given(sides=sides, viscosity=viscosity))


@commands.command("flow")
@with_groups(settings=_flow_options, micropores=micropore_options, image=image_options)
def flow(
    image: Any,
    settings: Any,
    micropores: Any,
    axis: Annotated[str, typer.Option(metavar="0,1,2", help="Array axes to run.")] = "0,1,2",
    stokes: Annotated[bool, typer.Option(help="Solve the flow, which is the slow part.")] = True,
    directional: Annotated[
        bool, option("Add Chi's permeability from NMR.", "--directional")
    ] = False,
    t2lm_ms: Annotated[Number, option("Its log-mean T2. Default: simulated.")] = None,
    output: Annotated[
        Path | None, option("Table with a row for each axis.", "--output", "-o")
    ] = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Permeability and formation factor on each axis."""
    from logcore.workflows.pore_flow import flow_image

    check_outputs(image, plot, output)
    with progress_bar("flow") as progress:
        found = flow_image(
            image,
            axes=numbers(axis, "--axis", int),
            stokes=stokes,
            micropores=micropores,
            directional=directional,
            t2lm_ms=t2lm_ms,
            settings=settings,
            progress=progress,
        )
    if output:
        from logcore.io.table_writer import write_table

        write_table(found.to_dataframe(), output, [image.source])
    if plot:
        from logcore.io.html import write_figures
        from logcore.plots.pore import plot_convergence

        write_figures(plot_convergence(found.flows.values()), plot, [image.source])
    print_result(found.summary(), found.notes, as_json)


@commands.command("generate")
def generate(
    kind: Annotated[str, typer.Argument(help="grains, vugs, sphere, slit or solid.")],
    output: Annotated[Path, option("An npy or TIFF file.", "--output", "-o")],
    shape: Annotated[str, typer.Option(help="One side or three, in voxels.")] = "100",
    size: Annotated[float, typer.Option(help="Radius, or a slit's width, in voxels.")] = 8.0,
    porosity: Annotated[float, typer.Option(help="Of grains or vugs.")] = 0.2,
    fractures: Annotated[int, typer.Option(help="How many to cut, at random.")] = 0,
    aperture: Annotated[float, typer.Option(help="Of the fractures, in voxels.")] = 3.0,
    channels: Annotated[int, typer.Option(help="How many to cut, at random.")] = 0,
    channel_radius: Annotated[float, typer.Option(help="In voxels.")] = 2.0,
    seed: Annotated[int, typer.Option(min=0, help="Of the random numbers.")] = 0,
    as_json: JsonFlag = False,
) -> None:
    """Make a synthetic image."""
    from logcore.io.images import write_pores
    from logcore.pore.generators import synthetic_image

    pores = synthetic_image(
        kind,
        numbers(shape, "--shape", int),
        size,
        porosity=porosity,
        fractures=fractures,
        aperture=aperture,
        channels=channels,
        channel_radius=channel_radius,
        seed=seed,
    )
    write_pores(pores, output)
    print_result({"shape": list(pores.shape), "porosity": pores.mean()}, (), as_json)
