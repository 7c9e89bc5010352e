"""The sheet that tracks are drawn on: one depth axis, and an x axis for each scale of a track."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from logcore.model.arrays import FloatArray
from logcore.plots import style
from logcore.plots.logplot.parts import Band, Fill, Line, Scale
from logcore.plots.logplot.thinning import DepthWindow

Item = dict[str, Any]
_GRID = "#CDD2D8"


def joined(pieces: Sequence[FloatArray], kind: type = np.float32) -> NDArray[Any]:
    """Pieces of one trace, with the NaN between them that lifts the pen."""
    parts = [part for piece in pieces for part in (piece, [np.nan])]
    return np.concatenate(parts[:-1] or [[]]).astype(kind)


def hatching(colour: str, pattern: str) -> Item:
    """The keys that fill a closed trace."""
    fill: Item = {"fill": "toself", "fillcolor": colour, "mode": "lines", "hoverinfo": "skip"}
    if pattern:
        lines = {"fgcolor": style.MUTED, "fgopacity": 0.75, "size": 7, "solidity": 0.12}
        fill["fillpattern"] = {"shape": pattern, "bgcolor": colour, **lines}
    return fill


@dataclass
class Sheet:
    """The traces and layout of a log plot, as they are gathered. It is ``pixels`` wide."""

    window: DepthWindow
    pixels: int
    traces: list[Item] = field(default_factory=list)
    axes: dict[str, Item] = field(default_factory=dict)
    shapes: list[Item] = field(default_factory=list)
    annotations: list[Item] = field(default_factory=list)

    def add_axis(self, layout: Item) -> str:
        number = str(len(self.axes) + 1) if self.axes else ""
        self.axes[f"xaxis{number}"] = layout
        return f"x{number}"


def _axis_layout(scale: Scale) -> Item:
    ends = [scale.left, scale.right]
    return {
        "type": "log" if scale.log else "linear",
        "range": np.log10(ends).tolist() if scale.log else ends,
        "anchor": "y",
        "fixedrange": True,
        "showticklabels": False,
        "ticks": "",
        "showline": False,
        "showgrid": False,
        "zeroline": False,
        "automargin": False,
        "showspikes": False,
    }


def _grid_layout(scale: Scale) -> Item:
    if not scale.log:
        tenths = np.linspace(scale.left, scale.right, 11)
        major, minor = tenths[[5]], tenths[[1, 2, 3, 4, 6, 7, 8, 9]]
    else:
        first, last = np.log10([scale.left, scale.right])
        major = 10.0 ** np.arange(np.floor(first), np.ceil(last) + 1)
        minor = np.outer(major, np.arange(2, 10) if last - first < 5.6 else [2, 5]).ravel()
    return {
        "showgrid": True,
        "gridcolor": _GRID,
        "tickvals": major.tolist(),
        "minor": {"showgrid": True, "gridcolor": style.FINE_GRID, "tickvals": minor.tolist()},
    }


class Column:
    """One track's place on a sheet, from ``left`` to ``right`` as shares of its width."""

    def __init__(self, sheet: Sheet, left: float, right: float, scale: Scale) -> None:
        self.sheet, self.left, self.right, self.scale = sheet, left, right, scale
        self.window = sheet.window
        layout = _axis_layout(scale) | _grid_layout(scale) | {"domain": [left, right]}
        self._axes = {scale: sheet.add_axis(layout)}

    def axis(self, scale: Scale) -> str:
        if scale not in self._axes:
            layout = _axis_layout(scale) | {"overlaying": self._axes[self.scale]}
            self._axes[scale] = self.sheet.add_axis(layout)
        return self._axes[scale]

    def add(self, scale: Scale, name: str, **trace: Any) -> None:
        self.sheet.traces.append(
            {"type": "scatter", "xaxis": self.axis(scale), "name": style.plain(name), **trace}
        )

    def draw_line(self, line: Line, halo: bool = False) -> None:
        values = np.where(line.values > 0, line.values, np.nan) if line.scale.log else line.values
        hover = f"{style.plain(line.label)}  <b>%{{x:.4~g}}</b> {style.plain(line.scale.unit)}"
        hover += "<extra></extra>"
        if line.depth is not None:
            inside = (line.depth >= self.window.top) & (line.depth <= self.window.base)
            marker = {"color": line.colour, "size": 5.5, "line": {"color": "white", "width": 0.6}}
            points = {"x": values[inside], "y": line.depth[inside], "marker": marker}
            self.add(line.scale, line.label, mode="markers", hovertemplate=hover, **points)
            return
        runs = self.window.runs(values)
        path = {
            "x": joined([values[rows] for rows, _ in runs]),
            "y": joined([depth for _, depth in runs]),
            "mode": "lines",
        }
        # A finer pen keeps a crowded curve from becoming a blot.
        width = line.width * (0.7 if self.window.rows.size > 1.5 * self.window.pixels else 1.0)
        if halo:
            under = {"color": "rgba(255,255,255,0.75)", "width": width + 1.4}
            self.add(line.scale, "", line=under, hoverinfo="skip", **path)
        pen = {"color": line.colour, "width": width, "dash": DASHES[line.dash]}
        self.add(line.scale, line.label, line=pen, hovertemplate=hover, **path)

    def draw_fill(self, fill: Fill) -> None:
        runs = self.window.runs(fill.low, fill.high)
        self.add(
            fill.scale,
            fill.label,
            x=joined([np.r_[fill.high[rows], fill.low[rows[::-1]]] for rows, _ in runs]),
            y=joined([np.r_[depth, depth[::-1]] for _, depth in runs]),
            line={"width": 0},
            **hatching(fill.colour, fill.pattern),
        )
        if fill.reading is not None:
            runs = self.window.runs(fill.reading)
            self.add(
                fill.scale,
                fill.label,
                x=joined([fill.high[rows] for rows, _ in runs]),
                y=joined([depth for _, depth in runs]),
                customdata=joined([fill.reading[rows] for rows, _ in runs]),
                mode="lines",
                line={"width": 0, "color": fill.colour},
                hovertemplate=style.plain(fill.label) + "  <b>%{customdata:.3f}</b><extra></extra>",
            )

    def draw_band(self, band: Band) -> None:
        intervals = self.window.intervals(band.rows)
        left, right = np.interp(
            [band.start, band.stop], [0, 1], [self.scale.left, self.scale.right]
        )
        self.add(
            self.scale,
            band.label,
            x=joined([np.array([left, right, right, left, left])] * len(intervals)),
            y=joined([np.array([top, top, base, base, top]) for top, base in intervals]),
            # The outline keeps a bed in sight when it is thinner than a pixel.
            line={"width": 0.7, "color": style.UNRESOLVED if band.pattern else band.colour},
            **hatching(band.colour, band.pattern),
        )


DASHES = {"solid": "solid", "dash": "5px,2.5px", "dot": "1.5px,2px"}
