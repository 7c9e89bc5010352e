"""The geometry of a rock image: ``logcore pore describe``."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from logcore.io.images import read_image
from logcore.io.source import Source
from logcore.model.errors import InputError, Note, in_file
from logcore.pore.clusters import label_clusters, spanning_labels
from logcore.pore.image import Phase, RockImage
from logcore.pore.network import NETWORK_BYTES_PER_VOXEL, PoreNetwork, extract_network
from logcore.pore.resources import require_memory
from logcore.pore.surface import surface_to_volume_per_um
from logcore.pore.topology import Connectivity, connectivity

ImageSource = RockImage | Source | NDArray[Any]

_BYTES_PER_VOXEL = 12
_QUICK_NETWORK_VOXELS = 256**3


def as_image(image: ImageSource, voxel_um: float | None) -> RockImage:
    """An image that is already read, or a file or array read with the usual assumptions."""
    if isinstance(image, RockImage):
        if voxel_um not in (None, image.voxel_um):
            raise InputError(f"the image already has voxels of {image.voxel_um:g} um")
        return image
    if voxel_um is None:
        raise InputError("the size of a voxel is needed", remedy="Give voxel_um.")
    return read_image(image, voxel_um)


@dataclass(frozen=True, eq=False)
class ImageDescription:
    """Porosities are fractions of the image. Each tuple runs over the array's axes."""

    image: RockImage
    connected_porosity: float
    connected_porosity_by_axis: tuple[float, ...]
    surface_to_volume_per_um: float
    faces_to_volume_per_um: float
    connectivity: Connectivity
    network: PoreNetwork | None
    notes: tuple[Note, ...] = field(default=(), repr=False)

    def summary(self) -> dict[str, Any]:
        others = (Phase.HYDROCARBON, Phase.KEROGEN, Phase.MICROPOROUS)
        shares = self.image.fractions
        return {
            "shape": list(self.image.phases.shape),
            "voxel_um": self.image.voxel_um,
            "porosity": self.image.porosity,
            **{f"{p.name.lower()}_fraction": shares[p] for p in others if shares[p]},
            "connected_porosity": self.connected_porosity,
            "connected_porosity_by_axis": list(self.connected_porosity_by_axis),
            "surface_to_volume_per_um": self.surface_to_volume_per_um,
            "faces_to_volume_per_um": self.faces_to_volume_per_um,
            "euler_number": self.connectivity.euler_number,
            "clusters": self.connectivity.clusters,
            "islands": self.connectivity.islands,
            "loops": list(self.connectivity.loops),
            "isolation": list(self.connectivity.isolation),
            **(self.network.summary() if self.network else {}),
        }


def _connected_porosities(image: RockImage) -> tuple[float, tuple[float, ...]]:
    """Of the clusters that cross the image on any axis, and on each."""
    labels, count = label_clusters(image.pores)
    sizes = np.bincount(labels[labels > 0], minlength=count + 1) / labels.size
    spans = np.array([spanning_labels(labels, count, axis) for axis in range(3)])
    # Everything crosses a single slice.
    across = spans[np.greater(labels.shape, 1)].any(axis=0)
    return float(sizes @ across), tuple((spans @ sizes).tolist())


def describe_image(
    image: ImageSource, voxel_um: float | None = None, *, network: bool | None = None
) -> ImageDescription:
    """Porosity, surface, topology and, with ``network``, the pores and throats of an image.

    Unless told, the network is extracted from images of up to 256 voxels cubed.

    >>> from logcore.pore.generators import slit
    >>> describe_image(slit(2, 8), voxel_um=1.0).connected_porosity_by_axis
    (0.0, 0.25, 0.25)
    """
    image = as_image(image, voxel_um)
    notes, voxels = list(image.notes), image.phases.size
    if network is None:
        network = voxels <= _QUICK_NETWORK_VOXELS and 0 < image.porosity < 1
        if voxels > _QUICK_NETWORK_VOXELS:
            notes.append(Note("hint", "--network adds pores and throats; at this size it is slow"))
    if image.porosity == 0:
        notes.append(Note("warning", "the image has no resolved pores"))
    with in_file(image.source):
        per_voxel = NETWORK_BYTES_PER_VOXEL if network else _BYTES_PER_VOXEL
        require_memory(per_voxel * voxels, "describing the image")
        return ImageDescription(
            image,
            *_connected_porosities(image),
            surface_to_volume_per_um(image),
            surface_to_volume_per_um(image, "faces"),
            connectivity(image.pores),
            extract_network(image) if network else None,
            tuple(notes),
        )
