"""The T2 distribution along the well, as an image or as waveforms."""

from __future__ import annotations

import numpy as np

from logcore.model.distribution import Distribution
from logcore.plots import style
from logcore.plots.logplot.canvas import Column, joined

_WAVEFORM_PIXELS = 8
_WAVEFORM_REACH = 2.6
WAVEFORM_COLOUR = "#6CC6A8"


def full_amplitude(distribution: Distribution) -> float:
    """The amplitude that gets the darkest colour: the same at any zoom, and a round number."""
    peaks = distribution.amplitude.max(axis=1)
    peaks = peaks[np.isfinite(peaks) & (peaks > 0)]
    return float(f"{np.percentile(peaks, 95):.2g}") if peaks.size else 0.01


def draw_image(column: Column, distribution: Distribution) -> None:
    edges, image = column.window.image(distribution.amplitude)
    colours = ["rgba(255,255,255,0)", *style.AMPLITUDE_SCALE[1:]]
    column.add(
        column.scale,
        "T2 distribution",
        type="heatmap",
        x=distribution.bin_edges,
        y=edges,
        z=(100 * image).astype(np.float32),
        zmin=0,
        zmax=100 * full_amplitude(distribution),
        colorscale=colours,
        showscale=False,
        hoverinfo="skip",
    )


def draw_waveforms(column: Column, distribution: Distribution) -> None:
    """One filled trace for each slice of depth, rising from the depth that it was logged at."""
    window = column.window
    count = max(window.pixels // _WAVEFORM_PIXELS, 1)
    _, rows = window.standouts(distribution.amplitude, count, times=6)
    depth_of_row = dict(zip(window.rows.tolist(), window.depth.tolist(), strict=True))
    spacing = (window.base - window.top) / min(count, window.rows.size)
    rise = _WAVEFORM_REACH * spacing / full_amplitude(distribution)
    edges = distribution.bin_edges
    x = np.r_[edges[0], distribution.axis, edges[-1]]
    for row in rows.tolist():
        amplitude = np.r_[0.0, np.maximum(distribution.amplitude[row], 0.0), 0.0]
        column.add(
            column.scale,
            "T2 distribution",
            x=joined([x]),
            y=joined([depth_of_row[row] - rise * amplitude]),
            mode="lines",
            line={"color": "#17594A", "width": 0.6},
            fill="toself",
            fillcolor=style.translucent(WAVEFORM_COLOUR, 0.7),
            hoverinfo="skip",
        )
