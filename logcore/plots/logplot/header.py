"""The boxes above the tracks: each curve's name, line and scale, and a key to the shading.

Heights are in pixels above the tracks, so that a header looks the same on any size of plot.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from logcore.plots import style
from logcore.plots.logplot.canvas import DASHES, Sheet
from logcore.plots.logplot.parts import Band, Fill, Line, Scale, Track

TITLE_PIXELS = 21
_SCALE_PIXELS = 28
_KEY_PIXELS = 16
_MARGIN_PIXELS = 3
_DECADE_PIXELS = 14
_LETTER_PIXELS = 5.9
TITLE_FILL = "#E8ECF0"


def number_text(value: float) -> str:
    """A scale's end, short enough for a header.

    >>> [number_text(v) for v in (0.2, 2000.0, 1e-5, 1e4, -0.0)]
    ['0.2', '2000', '1e-5', '10000', '0']
    """
    text = f"{value + 0.0:.4g}" if not 1e4 <= abs(value) < 1e5 else f"{value:.0f}"
    return text.replace("e-0", "e-").replace("e+0", "e")


def shortened(text: str, letters: float) -> str:
    return text if len(text) <= letters else text[: max(int(letters) - 1, 1)] + "…"


def _is_dark(colour: str) -> bool:
    return colour.startswith("#") and np.dot(list(bytes.fromhex(colour[1:])), (0.3, 0.6, 0.1)) < 135


def _key_rows(track: Track, pixels: float) -> list[list[Fill | Band]]:
    """The swatches of a track, left to right as they lie in it, in the fewest even rows."""
    fills = [fill for fill in track.fills if fill.label]
    if track.scale.left > track.scale.right:
        fills.reverse()
    rows: list[list[Fill | Band]] = []
    for count in range(1, len(fills) + 1):
        size = -(-len(fills) // count)
        rows = [list(fills[start : start + size]) for start in range(0, len(fills), size)]
        if all(sum(map(_swatch_pixels, row)) <= pixels for row in rows):
            break
    bands: list[list[Fill | Band]] = [[band] for band in track.bands]
    return bands + rows


def _swatch_pixels(one: Fill | Band) -> float:
    return _LETTER_PIXELS * len(one.label) + 6


class Header:
    """The header of one track, filled from the bottom up."""

    def __init__(self, sheet: Sheet, left: float, right: float) -> None:
        self.sheet, self.left, self.right = sheet, left, right
        self.letters = (right - left) * sheet.pixels / _LETTER_PIXELS
        self.level = 0.0

    def _x(self, share: float) -> float:
        return self.left + share * (self.right - self.left)

    def text(self, text: str, share: float, level: float, colour: str, **more: Any) -> None:
        anchor = {0: "left", 1: "right"}.get(share, "center")  # type: ignore[call-overload]
        self.sheet.annotations.append(
            {
                "text": text,
                "x": self._x(share),
                "xref": "paper",
                "xanchor": anchor,
                "xshift": {"left": 2, "right": -2, "center": 0}[anchor],
                "y": 1,
                "yref": "paper",
                "yanchor": "middle",
                "yshift": level,
                "showarrow": False,
                "borderpad": 0,
                "font": {"size": 10, "color": colour},
            }
            | more
        )

    def shape(
        self, kind: str, shares: Sequence[float], levels: Sequence[float], **more: Any
    ) -> None:
        self.sheet.shapes.append(
            {
                "type": kind,
                "xref": "paper",
                "x0": self._x(shares[0]),
                "x1": self._x(shares[1]),
                "yref": "paper",
                "ysizemode": "pixel",
                "yanchor": 1,
                "y0": levels[0],
                "y1": levels[1],
                "line": {"width": 0},
            }
            | more
        )

    def _name(self, label: str, level: float, colour: str) -> None:
        self.text(style.plain(shortened(label, self.letters - 1)), 0.5, level, colour)

    def _ends(self, scale: Scale, level: float, colour: str) -> None:
        ends = number_text(scale.left), number_text(scale.right)
        self.text(ends[0], 0, level, colour)
        self.text(ends[1], 1, level, colour)
        room = self.letters - len(ends[0]) - len(ends[1]) + 0.5
        between = 0.5 + (len(ends[0]) - len(ends[1])) / self.letters / 2 * (room < 9)
        if scale.unit and room >= 2:
            self.text(style.plain(shortened(scale.unit, room)), between, level, colour)

    def add_scale(self, line: Line, ends: bool = True) -> None:
        middle = self.level + (_SCALE_PIXELS / 2 if ends else 4)
        self._name(line.label, middle + (7 if line.depth is None else 9), line.colour)
        if line.depth is None:
            pen = {"color": line.colour, "width": max(line.width, 1.2), "dash": DASHES[line.dash]}
            self.shape("line", (0.02, 0.98), (middle, middle), line=pen)
        else:
            for share in (0.1, 0.3, 0.5, 0.7, 0.9):
                dot = {"xsizemode": "pixel", "xanchor": self._x(share), "x0": -2, "x1": 2}
                self.shape("circle", (0, 0), (middle - 2, middle + 2), fillcolor=line.colour, **dot)
        if ends:
            self._ends(line.scale, middle - 7, line.colour)
        self.level = middle + _SCALE_PIXELS / 2 + 2 * (line.depth is not None)

    def add_key(self, row: Sequence[Fill | Band]) -> None:
        edges = np.cumsum([0, *map(_swatch_pixels, row)])
        edges = (0.02 + 0.96 * edges / edges[-1]).tolist()
        levels = (self.level + 1, self.level + _KEY_PIXELS - 1)
        for one, start, stop in zip(row, edges, edges[1:], strict=False):
            outline = {"color": style.MUTED, "width": 0.5}
            self.shape("rect", (start, stop), levels, fillcolor=one.colour, line=outline)
            for share in np.arange(start, stop - 0.05, 0.07).tolist() if one.pattern else ():
                hatch = {"color": "#B4B9C0", "width": 0.8}
                self.shape("line", (share, share + 0.07), levels, line=hatch)
            ink = "white" if _is_dark(one.colour) else style.INK
            self.text(style.plain(one.label), (start + stop) / 2, sum(levels) / 2, ink)
        self.level += _KEY_PIXELS

    def add_decades(self, scale: Scale) -> None:
        """The T2 axis's own labels, next to the image."""
        first, last = np.log10([scale.left, scale.right])
        for power in range(int(np.ceil(first - 1e-9)), int(np.floor(last + 1e-9)) + 1):
            share = float((power - first) / (last - first))
            self.shape("line", (share, share), (0, 3), line={"color": style.INK, "width": 1})
            if 0.07 < share < 0.93:
                self.text(number_text(10.0**power), share, 9, style.INK)
        self.level = _DECADE_PIXELS + 1

    def add_colour_bar(self, full_pu: float) -> None:
        steps = style.AMPLITUDE_SCALE
        middle = self.level + _SCALE_PIXELS / 2
        for step, colour in enumerate(steps):
            shares = (0.02 + 0.96 * step / len(steps), 0.02 + 0.96 * (step + 1) / len(steps))
            self.shape("rect", shares, (middle, middle + 9), fillcolor=colour)
        outline = {"color": style.MUTED, "width": 0.5}
        self.shape("rect", (0.02, 0.98), (middle, middle + 9), line=outline)
        self._ends(Scale(0, full_pu, "pu per bin"), middle - 7, style.INK)
        self.level += _SCALE_PIXELS - 2

    def fill_in(self, track: Track, full_pu: float | None = None) -> None:
        """Draw all but the box and title. ``full_pu`` tops the colour bar of a T2 image."""
        self.level = _MARGIN_PIXELS
        if track.holds_t2:
            self.add_decades(track.scale)
        if track.caption:
            self.add_scale(track.caption)
        shown: set[Scale] = set()
        for line in (line for line in track.lines if line.in_header):
            # Cutoffs and plugs are read on the scale of the curve beneath them.
            is_mark = track.holds_t2 or line.depth is not None
            self.add_scale(line, ends=not (is_mark and line.scale in shown))
            shown.add(line.scale)
        if full_pu is not None:
            self.add_colour_bar(full_pu)
        self.level += 1
        for row in _key_rows(track, self.letters * _LETTER_PIXELS)[::-1]:
            self.add_key(row)
        self.level += _MARGIN_PIXELS

    def box(self, title: str, height: float) -> None:
        """The frame, with the track's title along its top."""
        frame = {"color": style.INK, "width": 1}
        foot = height - TITLE_PIXELS
        self.shape("rect", (0, 1), (foot, height), fillcolor=TITLE_FILL, line=frame)
        self.shape("rect", (0, 1), (0, foot), line=frame)
        size = 11 if len(title) * 1.15 < self.letters else 9.5
        text = f"<b>{style.plain(shortened(title, self.letters + 1))}</b>"
        self.text(text, 0.5, foot + TITLE_PIXELS / 2, style.INK, font={"size": size})
