"""Rock images from files."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from logcore.io.atomic import PathLike, atomic_output
from logcore.io.image_files import StoredImage, as_volume, is_image, read_values
from logcore.io.source import Source, source_name
from logcore.model.arrays import BoolArray, require_positive
from logcore.model.errors import InputError, Note, in_file
from logcore.pore.image import RockImage
from logcore.pore.segmentation import Segmentation, label_shares, segment

__all__ = ["image_summary", "is_image", "read_image", "write_pores"]

_HIGHEST_LIKELY_POROSITY = 0.5


def _cropped(values: NDArray[Any], crop: str) -> NDArray[Any]:
    ranges = [re.fullmatch(r"\s*(\d{0,9}):(\d{0,9})\s*", part) for part in crop.split(",")]
    ranges = ranges * 3 if len(ranges) == 1 else ranges
    cuts = [
        slice(int(found[1] or 0), int(found[2] or side))
        for found, side in zip(ranges, values.shape, strict=False)
        if found
    ]
    if len(ranges) != 3 or len(cuts) != 3:
        raise InputError(
            f"the crop {crop!r} is not understood",
            remedy="Give START:STOP for every axis, or one for each: 0:100,50:150,50:150.",
        )
    if not all(c.start < c.stop <= side for c, side in zip(cuts, values.shape, strict=True)):
        raise InputError(
            f"the crop {crop!r} is empty or reaches outside the image",
            remedy=f"The image is {' x '.join(map(str, values.shape))}.",
        )
    return values[tuple(cuts)]


def read_image(
    source: Source | NDArray[Any],
    voxel_um: float,
    segmentation: Segmentation | None = None,
    *,
    shape: Sequence[int] | None = None,
    dtype: str | None = None,
    crop: str | None = None,
) -> RockImage:
    """A TIFF stack, folder of slices, npy or raw file (zipped or not), or an array, as phases.

    ``shape`` and ``dtype`` describe raw bytes. ``crop`` keeps a box, such as ``"50:350"`` on
    every axis or ``"0:100,:,50:150"``.

    >>> read_image(np.eye(4, dtype=bool)[None], voxel_um=5.0, crop=":,0:2,:")
    <RockImage 1 x 2 x 4 of 5 um, porosity 0.25>
    """
    require_positive(voxel_um=voxel_um)
    if isinstance(source, np.ndarray):
        name, stored = "", StoredImage(as_volume(source), "array")
    else:
        name, stored = source_name(source), read_values(source, shape, dtype)
    with in_file(name):
        values = _cropped(stored.values, crop) if crop else stored.values
        image = segment(values, voxel_um, segmentation, white_is_zero=stored.white_is_zero)
    notes = [*stored.notes, *image.notes]
    if len(values) == 1:
        notes.append(Note("warning", "one slice only: its pores count as prisms along axis 0"))
    if image.porosity > _HIGHEST_LIKELY_POROSITY:
        text = f"{image.porosity:.0%} of the image is pore: check that the phases are not swapped"
        notes.append(Note("warning", text))
    return replace(image, source=name, notes=tuple(notes))


def image_summary(source: Source) -> tuple[dict[str, Any], tuple[Note, ...]]:
    """What an image file holds and how it would be read, with no voxel size needed."""
    stored = read_values(source)
    shares = label_shares(stored.values)
    summary: dict[str, Any] = {
        "format": f"{stored.format} image",
        "shape": list(stored.values.shape),
        "dtype": str(stored.values.dtype),
        "labels": shares and [{"label": k, "share": share} for k, share in shares.items()],
    }
    try:
        image = segment(stored.values, 1.0, white_is_zero=stored.white_is_zero)
    except InputError as error:
        return summary, (*stored.notes, Note("warning", str(error)))
    use = Note("hint", "`logcore pore describe`, `walk` and `flow` take it, with --voxel-um")
    return {**summary, "porosity": image.porosity}, (*stored.notes, *image.notes, use)


def write_pores(pores: BoolArray, path: PathLike) -> None:
    """A boolean image as npy, or as a one-bit TIFF stack with white pores."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".npy", ".tif", ".tiff"):
        remedy = "End its name in .npy or .tif."
        raise InputError("this kind of image cannot be written", file=str(path), remedy=remedy)
    with atomic_output(path) as stream:
        if suffix == ".npy":
            np.save(stream, pores)
        else:
            import tifffile

            tifffile.imwrite(stream, pores, photometric="minisblack", compression="zlib")
