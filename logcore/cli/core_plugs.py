"""``logcore core micp``, ``imbibition``, ``boyle``, ``stress``, ``routine`` and ``compare``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal

import typer

from logcore.cli.flow_options import File, Gauge, Output, Sheet, figures, finish, option
from logcore.cli.output import JsonFlag, PlotOption

commands = typer.Typer()

PorosityColumn = Annotated[str | None, option("Title of the porosity column.")]
PermeabilityColumn = Annotated[str | None, option("Title of the permeability column.")]


@commands.command("micp")
def micp(
    file: File,
    porosity: Annotated[float | None, option("As a fraction, if the table gives none.")] = None,
    t2: Annotated[
        Path | None, option("The same plugs' water-saturated T2, for an effective relaxivity.")
    ] = None,
    sample: Annotated[str | None, option("Analyse only this plug.")] = None,
    holds: Annotated[
        Literal["mercury", "wetting", "bulk", "volume"] | None,
        option("What the values are: a saturation, a share of bulk volume, or a volume."),
    ] = None,
    conformance_psia: Annotated[
        float | None, option("Remove the mercury up to this pressure. Found if not given; 0: none.")
    ] = None,
    pore_systems: Annotated[int | None, option("1 or 2 hyperbolas. Found if not given.")] = None,
    tension_dyn_cm: Annotated[float, typer.Option(help="Of mercury.")] = 485.0,
    contact_angle_deg: Annotated[float, typer.Option(help="Of mercury.")] = 140.0,
    gauge: Gauge = False,
    sheet: Sheet = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="F.csv", help="Write a row per plug.")
    ] = None,
    curves: Annotated[
        Path | None, option("Write the corrected curves and throat-size distributions.")
    ] = None,
    write_job: Annotated[
        Path | None, option("Write the T2 scale as a job file for `logcore interpret`.")
    ] = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Mercury injection: throat sizes, Swanson permeability, Thomeer fits.

    FILE has pressure against mercury saturation, wetting saturation, bulk volume or intruded
    volume: one curve, a column or a sheet for each plug, or plugs stacked by sample.
    """
    from logcore.workflows.core_mercury import core_micp

    study = core_micp(
        file,
        porosity=porosity,
        t2=t2,
        sample=sample,
        holds=holds,
        conformance_psia=conformance_psia,
        pore_systems=pore_systems,
        tension_dyn_cm=tension_dyn_cm,
        contact_angle_deg=contact_angle_deg,
        gauge=gauge,
        sheet=sheet,
    )
    finish(
        study.summary(brief=not as_json),
        study.notes,
        as_json,
        [file, t2],
        (output, study.to_dataframe),
        (curves, study.curves_dataframe),
        (write_job, study.job_toml),
        (plot, figures("mercury", "plot_mercury", study)),
    )


@commands.command("imbibition")
def imbibition(
    file: File,
    dry_mass_g: Annotated[float | None, option("Taken off readings of total weight.")] = None,
    start_s: Annotated[float | None, option("Start of the window. Found if not given.")] = None,
    end_s: Annotated[float | None, option("End of the window. Found if not given.")] = None,
    sheet: Sheet = None,
    output: Output = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Pore connectivity from the log-log slope of water uptake.

    FILE has time, and the mass or height taken up, for one run or several.
    """
    from logcore.workflows.core_plugs import core_imbibition

    runs = core_imbibition(file, dry_mass_g=dry_mass_g, start_s=start_s, end_s=end_s, sheet=sheet)
    drawn = plot, figures("routine", "plot_imbibition", runs.samples, runs.results)
    finish(runs.summary(), runs.notes, as_json, [file], (output, runs.to_dataframe), drawn)


@commands.command("boyle")
def boyle(
    file: File,
    chamber_ml: Annotated[float, option("Empty volume of the chamber that holds the plug.")],
    reference_ml: Annotated[float, option("The other volume.")],
    charged: Annotated[
        Literal["chamber", "reference"], typer.Option(help="The volume that is filled first.")
    ] = "chamber",
    pressure_error: Annotated[float, typer.Option(help="As a share of p1.")] = 2e-4,
    bulk_error: Annotated[float, typer.Option(help="As a share of the bulk volume.")] = 3e-3,
    sheet: Sheet = None,
    output: Output = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Porosity and grain density by Boyle's law.

    FILE has a row for each plug: p1, p2, bulk volume (or diameter and length) and, for the
    grain density, dry mass.
    """
    from logcore.workflows.core_plugs import core_boyle

    plugs = core_boyle(
        file,
        chamber_ml=chamber_ml,
        reference_ml=reference_ml,
        charged=charged,
        pressure_error=pressure_error,
        bulk_error=bulk_error,
        sheet=sheet,
    )
    drawn = plot, figures("routine", "plot_boyle", plugs.samples, plugs.results)
    finish(plugs.summary(), plugs.notes, as_json, [file], (output, plugs.to_dataframe), drawn)


@commands.command("stress")
def stress(
    file: File,
    stress_psi: Annotated[float | None, option("Give each plug at this net stress.")] = None,
    porosity_column: PorosityColumn = None,
    permeability_column: PermeabilityColumn = None,
    sheet: Sheet = None,
    output: Output = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Porosity and permeability against net stress.

    FILE has a row for each plug and stress.
    """
    from logcore.workflows.core_plugs import core_stress

    plugs = core_stress(
        file,
        stress_psi=stress_psi,
        porosity_column=porosity_column,
        permeability_column=permeability_column,
        sheet=sheet,
    )
    drawn = plot, figures("routine", "plot_stress", plugs.samples, plugs.results)
    finish(plugs.summary(), plugs.notes, as_json, [file], (output, plugs.to_dataframe), drawn)


@commands.command("routine")
def routine(
    file: File,
    stress_psi: Annotated[float | None, option("Use the rows at this stress.")] = None,
    porosity_column: PorosityColumn = None,
    permeability_column: PermeabilityColumn = None,
    sheet: Sheet = None,
    output: Output = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """The porosity-permeability trend, and each plug's RQI.

    The trend is log10 k = slope x porosity + intercept, with porosity as a fraction.
    """
    from logcore.workflows.core_plugs import core_routine

    trend = core_routine(
        file,
        stress_psi=stress_psi,
        porosity_column=porosity_column,
        permeability_column=permeability_column,
        sheet=sheet,
    )
    summary = trend.summary()
    if as_json:
        summary["samples"] = trend.to_dataframe().to_dict("records")
    drawn = plot, figures("routine", "plot_trend", trend)
    finish(summary, trend.notes, as_json, [file], (output, trend.to_dataframe), drawn)


@commands.command("compare")
def compare(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Tables of plugs.")],
    relaxivity_um_s: Annotated[float | None, option("Turns T2 log means into radii.")] = None,
    output: Output = None,
    plot: PlotOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Porosity, permeability and pore size by NMR, mercury, CT and routine analysis.

    The tables are joined on sample name. A column's method comes from its title, or else from
    the name of its sheet or file.
    """
    from logcore.workflows.core_plugs import core_compare

    found = core_compare(*files, relaxivity_um_s=relaxivity_um_s)
    drawn = plot, figures("routine", "plot_comparison", found)
    summary = found.summary(by_property=not as_json)
    finish(summary, found.notes, as_json, files, (output, found.to_dataframe), drawn)
