"""A block of plain numbers to floats, eight digits at a time, with no compiler to wait for.

The digits on each side of the point are gathered as one 64-bit word and summed by three
multiplications (Lemire, 2021). Fifteen digits or fewer make an exact integer, so one division by
an exact power of ten gives the correctly rounded float (Clinger, 1990): the same as ``float``.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from logcore.model.arrays import BoolArray, FloatArray

Positions = NDArray[np.intp]

_WORD = 8
_EXACT_DIGITS = 15
_EACH_BYTE = 0x0101010101010101
_LAST_BYTES = np.array([(1 << 64) - (1 << 8 * (_WORD - n)) for n in range(_WORD + 1)], np.uint64)
_POWERS_OF_TEN = 10.0 ** np.arange(_WORD + 1)
_TAB, _LINE_FEED, _RETURN, _SPACE, _MINUS, _POINT = b"\t\n\r -."


def _integers(data: bytes, ends: Positions, lengths: Positions) -> tuple[FloatArray, BoolArray]:
    """The runs of ``lengths`` digits that stop at ``ends``, and which are not all digits."""
    words = np.ndarray(len(data) - _WORD + 1, "<u8", data, strides=(1,))[ends - _WORD]
    words ^= ord("0") * _EACH_BYTE
    words &= _LAST_BYTES.take(lengths, mode="clip")
    is_odd = ((words + 0x76 * _EACH_BYTE) & 0x80 * _EACH_BYTE) != 0
    words *= 10 << 8 | 1
    words >>= 8
    words &= 0x00FF00FF00FF00FF
    words *= 100 << 16 | 1
    words >>= 16
    words &= 0x0000FFFF0000FFFF
    words *= 10_000 << 32 | 1
    words >>= 32
    return words.view(np.int64).astype(np.float64), is_odd | (lengths > _WORD)


def _points(characters: NDArray[np.uint8], starts: Positions, ends: Positions) -> Positions:
    """Where each number's point is; its end if it has none."""
    found = np.flatnonzero(characters == _POINT)
    if len(found) == len(starts) and (found >= starts).all() and (found < ends).all():
        return found
    points = ends.copy()
    points[np.searchsorted(ends, found)] = found
    return points


def _plain_decimals(
    data: bytes, starts: Positions, ends: Positions
) -> tuple[FloatArray, BoolArray]:
    """The values, and which cells are not of the form -123.456 and so are still to be read."""
    characters = np.frombuffer(data, np.uint8)
    points = _points(characters, starts, ends)
    is_negative = characters[starts] == _MINUS
    whole_digits = points - starts - is_negative
    decimals = np.maximum(ends - points - 1, 0)
    values, odd_whole = _integers(data, points, whole_digits)
    fraction, odd_fraction = _integers(data, ends, decimals)
    scale = _POWERS_OF_TEN.take(decimals, mode="clip")
    values *= scale
    values += fraction
    values /= scale
    values *= 1.0 - 2.0 * is_negative
    digits = whole_digits + decimals
    return values, odd_whole | odd_fraction | (digits == 0) | (digits > _EXACT_DIGITS)


def parse_block(block: str) -> tuple[FloatArray, Positions] | None:
    """The numbers in ``block`` and how many are on each line; None if it holds anything else.

    >>> values, counts = parse_block("1.5 -2\\n\\n3e2\\n")
    >>> values.tolist(), counts.tolist()
    ([1.5, -2.0, 300.0], [2, 0, 1])
    """
    if not block.isascii() or "_" in block:
        return None
    data = b" " * _WORD + block.encode() + (b"" if block.endswith("\n") else b"\n")
    characters = np.frombuffer(data, np.uint8)
    controls = np.flatnonzero(characters < _SPACE)
    codes = characters[controls]
    if ((codes != _LINE_FEED) & (codes != _RETURN) & (codes != _TAB)).any():
        return None
    is_blank = characters <= _SPACE
    starts, ends = np.flatnonzero(is_blank[1:] != is_blank[:-1]).reshape(-1, 2).T.copy() + 1
    values, is_odd = _plain_decimals(data, starts, ends)
    odd = np.flatnonzero(is_odd)
    try:
        if 3 * len(odd) > len(values):
            one_line = block.replace("\n", " ").replace("\r", " ")
            values = np.loadtxt([one_line], comments=None, ndmin=1)
        elif len(odd):
            spans = zip(starts[odd].tolist(), ends[odd].tolist(), strict=True)
            values[odd] = [float(data[start:end]) for start, end in spans]
    except ValueError:
        return None
    before_line_end = np.searchsorted(starts, controls[codes == _LINE_FEED])
    return values, np.diff(before_line_end, prepend=0)
