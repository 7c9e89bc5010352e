"""Readings and fitted lines, as the plug figures draw them. Names may be users' text."""

from __future__ import annotations

from typing import Any

import plotly.graph_objects as go
from numpy.typing import ArrayLike

from logcore.plots.style import plain


def add_points(figure: go.Figure, x: Any, y: Any, name: str, colour: str, **more: Any) -> None:
    """Markers, with no legend entry for an empty ``name``. ``text`` labels them on hover."""
    size = more.pop("size", 8 if len(x) < 40 else 4)
    marker = {"color": colour, "size": size, **more.pop("marker", {})}
    if "text" in more:
        more["text"] = [plain(text) for text in more["text"]]
    shown = {"name": plain(name), "showlegend": bool(name), "mode": "markers"}
    figure.add_scatter(x=x, y=y, marker=marker, **(shown | more))


def add_line(
    figure: go.Figure,
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str,
    dash: str | None = None,
    **more: Any,
) -> None:
    line = {"color": colour, "dash": dash, "width": more.pop("width", 2)}
    shown = {"name": plain(name), "showlegend": bool(name)}
    figure.add_scatter(x=x, y=y, mode="lines", line=line, **(shown | more))
