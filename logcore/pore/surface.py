"""The faces between voxels: which are walls, and how much true surface each stands for.

A staircase of voxel faces overstates a smooth surface, by half on average, however fine the
voxels. A face with unit normal e on a surface with unit normal n stands for an area of n.e:
summed over the staircase, that is the area of the surface. n is the gradient of the smoothed
solid at the face's centre.
"""

from __future__ import annotations

from typing import Literal

import numba
import numpy as np
from numpy.typing import NDArray

from logcore.model.arrays import FloatArray
from logcore.model.errors import InputError, suggest
from logcore.pore.image import ByteArray, Phase, RockImage
from logcore.pore.resources import map_threads

Surface = Literal["corrected", "faces"]

# One byte describes a face. A wall's code is its kind plus its area in steps of 1 / LEVELS.
OPEN, EDGE, INERT = 0, 1, 2
LEVELS = 80
MINERAL_WALL, KEROGEN_WALL, MICROPOROUS_WALL = (3 + kind * (LEVELS + 1) for kind in range(3))
CODES = 256

_SMOOTHING_RADIUS = 3
_MEAN_FACE_AREA = 2 / 3
_GOLDEN_RATIO = 0.6180339887498949


def wall_areas(kind: int) -> FloatArray:
    """For each code, the area in voxel faces of wall of this kind."""
    areas = np.zeros(CODES)
    areas[kind : kind + LEVELS + 1] = np.linspace(0, 1, LEVELS + 1)
    return areas


def _pair_codes(fluids: tuple[Phase, ...], into_micropores: bool) -> ByteArray:
    """The code of the face between each pair of phases, as ``fluids`` see it."""
    codes = np.full((len(Phase), len(Phase)), INERT, dtype=np.uint8)
    walls = {
        Phase.MINERAL: MINERAL_WALL,
        Phase.KEROGEN: KEROGEN_WALL,
        Phase.MICROPOROUS: MICROPOROUS_WALL if into_micropores else MINERAL_WALL,
    }
    for fluid in fluids:
        codes[fluid, list(fluids)] = OPEN
        for solid, code in walls.items():
            codes[fluid, solid] = codes[solid, fluid] = code
    if into_micropores:
        codes[Phase.MICROPOROUS, Phase.MICROPOROUS] = OPEN
    return codes


def _gradient_stencil(strides: tuple[int, ...]) -> tuple[NDArray[np.int64], NDArray[np.float32]]:
    """Offsets from a voxel, by axis, and the weights of the gradient at its low face."""
    reach = np.arange(-_SMOOTHING_RADIUS, _SMOOTHING_RADIUS + 1)
    cells = np.stack(np.meshgrid(reach, reach, reach, indexing="ij"), axis=-1).reshape(-1, 3)
    places = cells + np.array([0.5, 0, 0])
    bell = 1 - (places**2).sum(axis=1) / _SMOOTHING_RADIUS**2
    cells, places, bell = cells[bell > 0], places[bell > 0], bell[bell > 0]
    weights = places * bell[:, None] ** 2
    weights /= (weights * places).sum(axis=0)
    offsets = np.array([cells @ np.roll(strides, -axis) for axis in range(3)], dtype=np.int64)
    return offsets, weights.astype(np.float32)


@numba.njit(cache=True, nogil=True)
def _code_page(
    padded: ByteArray,
    strides: NDArray[np.int64],
    first: int,
    pair_codes: ByteArray,
    is_solid: NDArray[np.float32],
    offsets: NDArray[np.int64],
    weights: NDArray[np.float32],
    page: ByteArray,
) -> None:
    """Fill ``page`` with the codes of each voxel's three low faces. No weights: whole faces."""
    for row in range(page.shape[0]):
        for column in range(page.shape[1]):
            here = first + row * strides[1] + column
            phase = padded[np.uint64(here)]
            for axis in range(3):
                code = int(pair_codes[phase, padded[np.uint64(here - strides[axis])]])
                if code >= MINERAL_WALL:
                    normal = across = beside = np.float32(0)
                    for k in range(weights.shape[0]):
                        solid = is_solid[padded[np.uint64(here + offsets[axis, k])]]
                        normal += solid * weights[k, 0]
                        across += solid * weights[k, 1]
                        beside += solid * weights[k, 2]
                    normal = normal if is_solid[phase] else -normal
                    if normal > 1e-4:
                        area = normal / np.sqrt(normal * normal + across * across + beside * beside)
                    else:
                        # Too fine to have an orientation.
                        area = _MEAN_FACE_AREA if weights.shape[0] else 1.0
                    # Dithered, so that rounding leaves no bias on a plane.
                    dither = 0.001 + 0.998 * (here * _GOLDEN_RATIO % 1)
                    code += int(area * LEVELS + dither)
                page[row, column, axis] = code


def face_codes(
    image: RockImage,
    fluids: tuple[Phase, ...],
    *,
    surface: Surface = "corrected",
    periodic: bool = False,
    into_micropores: bool = False,
    threads: int | None = None,
) -> ByteArray:
    """The code of each voxel's low face on each axis, with one more layer for the far faces."""
    if surface not in ("corrected", "faces"):
        raise InputError(
            f"surface {surface!r} is not known", remedy=suggest(surface, ("corrected", "faces"))
        )
    margin = _SMOOTHING_RADIUS + 1
    padded = np.pad(image.phases, margin, mode="wrap" if periodic else "symmetric")
    _, rows, columns = padded.shape
    strides = np.array([rows * columns, columns, 1], dtype=np.int64)
    offsets, weights = _gradient_stencil(tuple(strides))
    weights = weights if surface == "corrected" else weights[:0]
    is_solid = np.array([p not in (Phase.WATER, Phase.HYDROCARBON) for p in Phase], np.float32)
    pair_codes = _pair_codes(fluids, into_micropores)
    codes = np.empty((*(side + 1 for side in image.phases.shape), 3), dtype=np.uint8)

    def code_pages(pages: NDArray[np.int64]) -> None:
        for page in pages:
            first = int(margin * strides.sum() + page * strides[0])
            _code_page(
                padded.ravel(), strides, first, pair_codes, is_solid, offsets, weights, codes[page]
            )

    map_threads(code_pages, np.array_split(np.arange(len(codes)), 32), threads)
    if not periodic:
        for axis in range(3):
            np.moveaxis(codes[..., axis], axis, 0)[[0, -1]] = EDGE
    return codes


def count_codes(codes: ByteArray) -> FloatArray:
    """How many faces of the image bear each wall code. A periodic face counts once."""
    counts = np.zeros(CODES)
    for page in codes[:-1, :-1, :-1]:
        counts += np.bincount(page[page >= MINERAL_WALL], minlength=CODES)
    return counts


def surface_to_volume_per_um(
    image: RockImage, surface: Surface = "corrected", *, periodic: bool = False
) -> float:
    """The area of the pore walls over the resolved pore volume. The image's faces are no walls.

    >>> from logcore.pore.generators import sphere
    >>> ball = RockImage.from_pores(sphere(15), voxel_um=1.0)
    >>> [round(15 * surface_to_volume_per_um(ball, kind), 1) for kind in ("corrected", "faces")]
    [3.0, 4.5]
    """
    if image.porosity == 0:
        return float("nan")
    codes = face_codes(image, (Phase.WATER, Phase.HYDROCARBON), surface=surface, periodic=periodic)
    area = count_codes(codes) @ (wall_areas(MINERAL_WALL) + wall_areas(KEROGEN_WALL))
    return float(area / (image.porosity * image.phases.size * image.voxel_um))
