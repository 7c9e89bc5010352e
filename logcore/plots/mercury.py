"""Figures of mercury injection."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from logcore.lab.mercury.analysis import MercuryAnalysis, MercuryStudy
from logcore.plots.style import INK, MUTED, SERIES, new_figure
from logcore.plots.traces import add_line, add_points

# More plugs than this are drawn together only; ask for one by name to see its fits.
_MOST_IN_DETAIL = 4


def _pressure_figure(title: str) -> go.Figure:
    figure = new_figure(title, "Mercury saturation", "Pressure (psia)", log_y=True, height=480)
    return figure.update_xaxes(range=[1.03, -0.03])


def _throat_figure(title: str) -> go.Figure:
    return new_figure(title, "Throat radius (um)", "Pore volume per decade", log_x=True)


def _add_throats(figure: go.Figure, plug: MercuryAnalysis, name: str, colour: str) -> None:
    pressure, slope = plug.curve.slope_per_decade()
    add_line(figure, plug.psi_um / pressure[::3], slope[::3], name, colour)


def _one_plug(plug: MercuryAnalysis) -> list[go.Figure]:
    curve, raw = plug.curve, plug.raw
    figure = _pressure_figure(f"Mercury injection: {curve.sample}")
    if plug.conformance:
        add_line(figure, raw.saturation, raw.pressure_psia, "before conformance", MUTED, "dot")
    add_points(figure, curve.saturation, curve.pressure_psia, "intrusion", INK)
    if curve.extrusion_psia.size:
        add_points(figure, curve.extrusion_saturation, curve.extrusion_psia, "extrusion", SERIES[3])
    pressure = curve.resampled()[0][::3]
    add_line(figure, plug.thomeer(pressure), pressure, "Thomeer", SERIES[1])
    if len(plug.thomeer.systems) > 1:
        for number, system in enumerate(plug.thomeer.systems):
            colour = SERIES[4 + number]
            add_line(figure, system(pressure), pressure, f"system {number + 1}", colour, "dash")
    apex = [float(curve.saturation_at(plug.apex_psia))], [plug.apex_psia]
    add_points(figure, *apex, "Swanson's apex", SERIES[2], marker={"symbol": "diamond", "size": 12})

    throats = _throat_figure(f"Throat sizes: {curve.sample}")
    _add_throats(throats, plug, "mercury", INK)
    if match := plug.match:
        name = f"T2 at {match.relaxivity_um_s.value:.3g} um/s"
        shown = (match.pressure_psia > pressure[0] / 2) & (match.pressure_psia < 2 * pressure[-1])
        add_line(figure, match.nmr_saturation[shown], match.pressure_psia[shown], name, SERIES[0])
        middles = np.sqrt(match.pressure_psia[1:] * match.pressure_psia[:-1])
        density = np.diff(match.nmr_saturation) / np.diff(np.log10(match.pressure_psia))
        add_line(throats, plug.psi_um / middles, density, name, SERIES[0])
    for name, radius, side in (("R35", plug.r35_um, "right"), ("R50", plug.r50_um, "left")):
        if np.isfinite(radius):
            throats.add_vline(radius, line={"color": MUTED, "dash": "dot", "width": 1})
            other = "left" if side == "right" else "right"
            throats.add_annotation(
                x=np.log10(radius), y=0.03, yref="paper", text=name, showarrow=False, xanchor=other
            )
    return [figure, throats]


def _swanson(study: MercuryStudy) -> go.Figure:
    title = f"Swanson against measured: r = {study.swanson_agreement()['swanson_r']:.3f}"
    figure = new_figure(title, "Measured (mD)", "Swanson (mD)", log_x=True, log_y=True)
    plugs = [plug for plug in study.plugs if plug.curve.measured_k_md]
    measured = [plug.curve.measured_k_md or 0.0 for plug in plugs]
    names = [plug.curve.sample for plug in plugs]
    add_points(figure, measured, [plug.k_swanson_md for plug in plugs], "plugs", INK, text=names)
    ends = [min(measured) / 2, 2 * max(measured)]
    add_line(figure, ends, ends, "equal", MUTED, "dash")
    return figure


def mercury_figures(study: MercuryStudy) -> list[go.Figure]:
    """Each plug's curve, fits and throat sizes; for several plugs, all of them together."""
    figures = []
    if len(study.plugs) > 1:
        figures = [_pressure_figure("Mercury injection"), _throat_figure("Throat sizes")]
        for number, plug in enumerate(study.plugs):
            curve, colour = plug.curve, SERIES[number % len(SERIES)]
            name = curve.sample
            add_line(figures[0], curve.saturation, curve.pressure_psia, name, colour)
            _add_throats(figures[1], plug, name, colour)
        figures += [_swanson(study)] if study.swanson_agreement() else []
    if len(study.plugs) <= _MOST_IN_DETAIL:
        figures += [figure for plug in study.plugs for figure in _one_plug(plug)]
    return figures
