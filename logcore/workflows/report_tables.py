"""An interpretation as short tables of text, for the report and the app."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from logcore.plots.style import depth_unit_text
from logcore.plots.tracks import logged_interval

if TYPE_CHECKING:
    from logcore.workflows.batch_results import FieldRun
    from logcore.workflows.interpretation import Interpretation

Rows = list[dict[str, str]]

# The zone table's key, the column's title and the number's format.
_STANDARD = (
    ("nmr_phi", "Porosity", ".3f"),
    ("nmr_cbw", "Clay-bound", ".3f"),
    ("nmr_bvi", "Bound", ".3f"),
    ("nmr_ffi", "Free", ".3f"),
    ("nmr_t2lm", "T2LM (ms)", ".3g"),
    ("nmr_ksdr", "k SDR (mD)", ".3g"),
    ("nmr_ktim", "k Coates (mD)", ".3g"),
)
_FITTED = (
    ("phi_hic", "Total porosity", ".3f"),
    ("v_hc", "HC volume", ".3f"),
    ("s_hc", "HC saturation", ".2f"),
    ("x_c1", "C1 share", ".2f"),
    ("x_ngl", "NGL share", ".2f"),
    ("x_oil", "Oil share", ".2f"),
)
_VERDICTS: dict[Any, str] = {0: "resolved", 1: "unresolved", 2: "poor fit", 3: "no data"}


def _number(value: float | None, style: str) -> str:
    if value is None or not math.isfinite(value):
        return "-"
    return format(value, ".0f" if 999.5 <= abs(value) < 1e7 else style)


def _with_interval(zone: Mapping[str, Any], key: str, style: str) -> str:
    value, low, high = (_number(zone.get(key + end), style) for end in ("", "_p10", "_p90"))
    # No-break spaces keep an interval on one line.
    return value if "-" in (value, low, high) else f"{value} ({low}\xa0to\xa0{high})"


def zone_tables(result: Interpretation) -> dict[str, Rows]:
    """The zones' composition, where there was a fit, and their means; by caption."""
    unit = (
        f" ({depth_unit_text(result.input_log.depth_unit)})" if result.input_log.depth_unit else ""
    )
    fitted = [
        {
            "Zone": zone["name"],
            **{title: _with_interval(zone, key, style) for key, title, style in _FITTED},
            f"HC column{unit}": _with_interval(zone, "hc_pore_thickness", ".2f"),
            "Fit": zone["status"].partition(":")[0],
        }
        for zone in result.zones
        if "status" in zone
    ]
    standard = [
        {
            "Zone": zone["name"],
            f"Top{unit}": f"{zone['top']:.2f}",
            f"Base{unit}": f"{zone['base']:.2f}",
            **{title: _number(zone.get(key), style) for key, title, style in _STANDARD},
        }
        for zone in result.zones
    ]
    reasons: dict[str, list[str]] = {}
    for zone in result.zones:
        if zone.get("status", "resolved") != "resolved":
            reasons.setdefault(zone["status"], []).append(zone["name"])
    tables = {
        "Fluids by zone, in V/V (P10 to P90)": fitted,
        "What the fit says": [{"Zones": ", ".join(z), "Reason": why} for why, z in reasons.items()],
        "NMR means by zone, in V/V": standard,
    }
    return {caption: rows for caption, rows in tables.items() if rows}


def depth_rows(result: Interpretation, row: int) -> list[Rows]:
    """The answers at one row of the log: a one-line table for the fit, and one for the rest."""
    values = {curve.name.lower(): float(curve.values[row]) for curve in result.curves}
    fitted = (*_FITTED, ("fit_misfit", "Misfit", ".2f"))
    return [
        [{title: _with_interval(values, key, style) for key, title, style in columns}]
        for columns in (fitted, _STANDARD)
        if math.isfinite(values.get(columns[0][0], math.nan))
    ]


def field_rows(run: FieldRun) -> Rows:
    """The headline figures of each zone of each well that did not fail."""
    zones = [row for well in run.wells if not well.error for row in well.rows()]
    columns = [
        one for one in (_STANDARD[0], _STANDARD[3], *_FITTED[2:]) if any(one[0] in z for z in zones)
    ]
    return [
        {
            "Well": zone["well"],
            "Zone": zone["zone"],
            "Interval": f"{zone['top']:.7g} to {zone['base']:.7g} "
            + depth_unit_text(zone["depth_unit"] or ""),
            **{title: _with_interval(zone, key, style) for key, title, style in columns},
            "Fit": _VERDICTS.get(zone.get("flag"), "-"),
        }
        for zone in zones
    ]


def _timing(echo_spacing_ms: float | None, wait_time_ms: float | None) -> str:
    known = (("TE", echo_spacing_ms), ("wait", wait_time_ms))
    return "".join(f", {name} {value:g} ms" for name, value in known if value is not None)


def recognised(result: Interpretation) -> Rows:
    """What was found in the inputs, a line for each subject."""
    log, nmr, t2_ms = result.input_log, result.nmr, result.distribution.axis
    top, base = logged_interval(log, result.distribution)
    found = {
        "Files": ", ".join(file.name for file in result.inputs),
        "Log": f"{len(log):,} depths, {len(log.curves)} curves",
        "NMR interval": f"{top:.7g} to {base:.7g} {depth_unit_text(log.depth_unit)}",
        "NMR curves": " to ".join(dict.fromkeys(nmr.curve_names[:1] + nmr.curve_names[-1:])),
        "Tool": (result.job.tool.name or nmr.tool_name or "").upper(),
    }
    for train in nmr.trains:
        noise = "" if train.noise is None else f", noise {100 * train.noise:.2g} pu"
        timing = _timing(train.echo_spacing_ms, train.wait_time_ms)
        found[f"Train {train.name}"] = f"{train.time_ms.size} echoes{timing}{noise}"
    origin = "inverted here" if nmr.trains else "as delivered"
    found["T2 distribution"] = (
        f"{t2_ms.size} bins, {t2_ms[0]:.3g} to {t2_ms[-1]:.5g} ms, {origin}"
        + ("" if nmr.trains else _timing(nmr.echo_spacing_ms, nmr.wait_time_ms))
    )
    plugs = getattr(result.core, "plugs", ())
    if plugs:
        fluids = ", ".join(dict.fromkeys(plug.fluid for plug in plugs))
        found["Core NMR"] = f"{len(plugs)} measurements: {fluids}"
    if result.routine_core is not None:
        found["Routine core"] = f"{result.routine_core.depth.size} plugs"
    return [{"Subject": name, "Found": text} for name, text in found.items() if text]
