"""``logcore core kerogen``, ``exchange`` and ``viscosity``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from logcore.cli.output import JsonFlag, PlotOption
from logcore.cli.plug_nmr_output import SplitMs, TableOutput, finish

commands = typer.Typer()


@commands.command("kerogen")
def kerogen_command(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A row for each pellet, or one's spectrum, map or echoes."
        ),
    ],
    bet_m2_g: Annotated[float | None, typer.Option(help="BET surface area.")] = None,
    bulk_density_g_cm3: Annotated[
        float | None, typer.Option(help="Dry mass over swollen bulk volume.")
    ] = None,
    porosity: Annotated[
        float | None, typer.Option(help="Total porosity, as a fraction; scales a spectrum.")
    ] = None,
    dry: Annotated[
        Path | None, typer.Option(metavar="F", help="The dry pellet's echoes, to subtract.")
    ] = None,
    cutoff_ms: Annotated[float, typer.Option(help="Fluid below this T2 is in the grains.")] = 1.69,
    d0_um2_ms: Annotated[float | None, typer.Option(help="[default: heptane's 3.43]")] = None,
    bulk_ms: Annotated[float | None, typer.Option(help="Bulk T1 and T2.  [default: 1910]")] = None,
    output: TableOutput = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Swelling, pore and grain size, and relaxivity of kerogen."""
    from logcore.workflows.core_nmr.kerogen import analyse_kerogen

    result = analyse_kerogen(
        file,
        bet_m2_g=bet_m2_g,
        bulk_density_g_cm3=bulk_density_g_cm3,
        porosity=porosity,
        dry=dry,
        cutoff_ms=cutoff_ms,
        d0_um2_ms=d0_um2_ms,
        bulk_ms=bulk_ms,
    )
    finish(result, [file, dry], output, plot, as_json)


@commands.command("exchange")
def exchange_command(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="T2-T2 maps or echoes, or a table of their peaks."),
    ],
    storage_ms: Annotated[
        list[float] | None, typer.Option(help="The storage time; once for each map.")
    ] = None,
    split_ms: SplitMs = None,
    t1_ms: Annotated[
        tuple[float, float] | None, typer.Option(metavar="FAST SLOW", help="T1 of the two sites.")
    ] = None,
    companions: Annotated[
        list[Path] | None,
        typer.Option("--with", metavar="F", help="A parameter or axis file. May be repeated."),
    ] = None,
    output: TableOutput = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """The exchange rate between two pore systems, from T2-T2 maps."""
    from logcore.workflows.core_nmr.kerogen import analyse_exchange

    result = analyse_exchange(
        files, storage_ms or (), split_ms=split_ms, t1_ms=t1_ms, companions=companions or ()
    )
    finish(result, [*files, *(companions or ())], output, plot, as_json)


@commands.command("viscosity")
def viscosity_command(
    table: Annotated[
        Path | None,
        typer.Argument(
            metavar="FILE", help="A row for each oil: viscosity, and any T1LM and T2LM."
        ),
    ] = None,
    viscosity_cp: Annotated[
        list[float] | None, typer.Option(help="In place of a file. May be repeated.")
    ] = None,
    temperature_c: Annotated[float | None, typer.Option(help="[default: 30]")] = None,
    frequency_mhz: Annotated[float | None, typer.Option(help="[default: 2.3]")] = None,
    output: TableOutput = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """BPP relaxation against viscosity, beside the measured T1 plateau."""
    from logcore.workflows.core_nmr.kerogen import analyse_viscous_oils

    result = analyse_viscous_oils(
        table,
        viscosity_cp=viscosity_cp or (),
        temperature_c=temperature_c,
        frequency_mhz=frequency_mhz,
    )
    finish(result, [table], output, plot, as_json)
