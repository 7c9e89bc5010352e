"""The voxel values in a file: TIFF stacks, npy and raw bytes, loose or in an archive."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from logcore.io.source import MemoryFile, Source, open_source, source_name
from logcore.model.errors import InputError, Note, in_file
from logcore.pore.resources import require_memory

_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_NPY_MARK = b"\x93NUMPY"
_ZIP_MARK, _GZIP_MARK = b"PK\x03\x04", b"\x1f\x8b"
_SUFFIXES = (".tif", ".tiff", ".npy", ".raw")
_FORMATS = "Give a TIFF stack, a folder of TIFF slices, or an npy or raw file; zipped will do."
# Decoding and labelling hold about this many copies of the image at once.
_COPIES = 3


@dataclass(frozen=True, eq=False)
class StoredImage:
    """Values as the file holds them. In a ``white_is_zero`` TIFF the high values are dark."""

    values: NDArray[Any] = field(repr=False)
    format: str
    white_is_zero: bool = False
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class _Member:
    name: str
    size: int
    open: Callable[[], Any]


def is_image(source: Source) -> bool:
    """Whether ``source`` is a rock image, from its first bytes and its names. Nothing is decoded.

    >>> is_image(MemoryFile("a.las", b"~Version")), is_image(MemoryFile("a", b"II*\\0"))
    (False, True)
    """
    name = source_name(source).lower()
    if _is_folder(source):
        return any(path.suffix.lower() in _SUFFIXES[:2] for path in Path(str(source)).iterdir())
    with open_source(source) as stream:
        head = stream.read(8)
    if head.startswith((*_TIFF_MARKS, _NPY_MARK)) or name.endswith((".raw", ".raw.gz")):
        return True
    if not head.startswith((_ZIP_MARK, _GZIP_MARK)):
        return False
    try:
        with _members(source) as members:
            return any(member.name.lower().endswith(_SUFFIXES) for member in members)
    except InputError:
        return False


def read_values(
    source: Source, shape: Sequence[int] | None = None, dtype: str | None = None
) -> StoredImage:
    """The image as a 3-D array: pages, rows, columns. ``shape`` and ``dtype`` are for raw bytes."""
    with in_file(source_name(source)), _members(source) as members:
        if len(members) == 1:
            return _read_member(members[0], shape, dtype)
        if not members or not all(m.name.lower().endswith(_SUFFIXES[:2]) for m in members):
            raise InputError(f"it holds {len(members)} files, not one image", remedy=_FORMATS)
        return _stack_slices(members)


def _is_folder(source: Source) -> bool:
    return not isinstance(source, MemoryFile) and Path(source).is_dir()


@contextmanager
def _members(source: Source) -> Iterator[list[_Member]]:
    """The image files in ``source``, in natural order. Nothing is unpacked to disk."""
    try:
        with ExitStack() as stack:
            members = [
                member
                for member in _list(source, stack)
                if not PurePosixPath(member.name).name.startswith("._")
            ]
            named = [member for member in members if member.name.lower().endswith(_SUFFIXES)]
            yield sorted(named or members, key=lambda member: _natural_order(member.name))
    except InputError:
        raise
    except Exception as error:
        # The archive and image decoders raise errors of a dozen unrelated kinds.
        raise InputError(
            f"the image is damaged or cannot be decoded ({error})", remedy="Export it again."
        ) from None


def _natural_order(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.lower())


def _list(source: Source, stack: ExitStack) -> list[_Member]:
    import gzip
    import tarfile
    import zipfile

    if _is_folder(source):
        files = [path for path in Path(str(source)).iterdir() if path.is_file()]
        return [_Member(p.name, p.stat().st_size, partial(open_source, p)) for p in files]
    name = Path(source_name(source)).name
    stream: Any = stack.enter_context(open_source(source))
    head = stream.read(4)
    stream.seek(0)
    if head == _ZIP_MARK:
        archive = stack.enter_context(zipfile.ZipFile(stream))
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        return [_Member(e.filename, e.file_size, partial(archive.open, e)) for e in entries]
    if head.startswith(_GZIP_MARK):
        stream, name = stack.enter_context(gzip.GzipFile(fileobj=stream)), name.removesuffix(".gz")
    is_tar = stream.read(262)[257:] == b"ustar"
    stream.seek(0)
    if is_tar:
        tar = stack.enter_context(tarfile.TarFile(fileobj=stream))
        return [_Member(e.name, e.size, partial(tar.extractfile, e)) for e in tar if e.isfile()]
    size = stream.seek(0, 2)
    stream.seek(0)
    return [_Member(name, size, lambda: stream)]


def _read_member(member: _Member, shape: Sequence[int] | None, dtype: str | None) -> StoredImage:
    require_memory(_COPIES * member.size, "reading the image")
    with member.open() as stream:
        data = stream.read(member.size)
    if not data:
        raise InputError("the file is empty", remedy=_FORMATS)
    if data.startswith(_TIFF_MARKS):
        image = _read_tiff(BytesIO(data))
    elif data.startswith(_NPY_MARK):
        image = _read_npy(BytesIO(data))
    elif shape or dtype or PurePosixPath(member.name.lower()).suffix in (".raw", ".bin", ".img"):
        return _read_raw(data, member.name, shape, dtype)
    else:
        raise InputError(
            "this is not an image that logcore knows",
            remedy=f"{_FORMATS} For raw bytes under another name, give --shape.",
        )
    if shape or dtype:
        unused = Note("warning", "the file states its own shape and type; those given are not used")
        return replace(image, notes=(*image.notes, unused))
    return image


def as_volume(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype.kind not in "biuf":
        raise InputError(f"the image holds {values.dtype} values", remedy="Save it as numbers.")
    if values.ndim > 3:
        values = values.reshape([side for side in values.shape if side != 1])
    if values.ndim not in (2, 3) or values.size == 0:
        raise InputError(
            f"the array has the shape {values.shape}", remedy="Give one channel of a 3-D image."
        )
    return values[None] if values.ndim == 2 else values


def _read_npy(stream: IO[bytes]) -> StoredImage:
    from numpy.lib import format as npy

    is_first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    require_memory((_COPIES - 1) * math.prod(shape) * dtype.itemsize, "reading the image")
    stream.seek(0)
    return StoredImage(as_volume(np.load(stream, allow_pickle=False)), "npy")


def _read_tiff(stream: IO[bytes]) -> StoredImage:
    import tifffile

    with tifffile.TiffFile(stream) as tiff:  # type: ignore[arg-type]
        _require_whole(tiff)
        series = tiff.series
        if len({part.shape for part in series}) != 1:
            raise InputError("the pages differ in size", remedy="Export slices of one size.")
        require_memory(_COPIES * sum(part.nbytes for part in series), "reading the image")
        parts = [as_volume(_one_channel(part.asarray(), part.axes)) for part in series]
        white_is_zero = series[0].keyframe.photometric == tifffile.PHOTOMETRIC.MINISWHITE
    return StoredImage(
        parts[0] if len(parts) == 1 else np.concatenate(parts), "TIFF", white_is_zero
    )


def _require_whole(tiff: Any) -> None:
    """tifffile returns the pages that it can reach in a cut-off file, and only logs the rest."""
    pages = len(tiff.pages)
    promised = (tiff.imagej_metadata or {}).get("images", 1)
    found = sum(part.size // part.keyframe.size for part in tiff.series)
    tiff.filehandle.seek(tiff.pages.next_page_offset)
    if any(tiff.filehandle.read(tiff.tiff.offsetsize)) or found < promised:
        raise InputError(
            "the TIFF is cut short", place=f"after page {pages}", remedy="Copy or export it again."
        )


def _one_channel(values: NDArray[Any], axes: str) -> NDArray[Any]:
    """Grey stored as colour is grey. Three or four slices are often stored as if colours."""
    is_grey_slice = axes == "YXS" and (values[..., :3] == values[..., :1]).all()
    if "S" not in axes or (len(axes) == 3 and not is_grey_slice):
        return values
    channels = np.moveaxis(values, axes.index("S"), 0)[:3]
    if not (channels == channels[0]).all():
        raise InputError("the image is in colour", remedy="Convert it to grey levels or labels.")
    return channels[0]


def _stack_slices(members: list[_Member]) -> StoredImage:
    first = _read_member(members[0], None, None)
    require_memory(_COPIES * first.values.nbytes * len(members), "reading the image")
    slices = [first.values]
    for member in members:
        if member is not members[0]:
            slices.append(_read_member(member, None, None).values)
        if slices[-1].shape != (1, *first.values.shape[1:]):
            raise InputError(
                f"its shape {slices[-1].shape} is not that of one slice of this stack",
                place=member.name,
                remedy="Keep the slices of one image together, and nothing else.",
            )
    order = f"{len(members)} slices are stacked by name, {members[0].name} to {members[-1].name}"
    notes = (Note("assumed", order),)
    return StoredImage(np.concatenate(slices), "TIFF slices", first.white_is_zero, notes)


def _read_raw(
    data: bytes, name: str, shape: Sequence[int] | None, dtype: str | None
) -> StoredImage:
    try:
        kinds = [np.dtype(dtype)] if dtype else [np.dtype(k) for k in ("u1", "<u2", "<f4")]
    except (TypeError, ValueError, SyntaxError):
        raise InputError(
            f"{dtype!r} is not a type", remedy="Give uint8, uint16, float32 or, say, '>u2'."
        ) from None
    if shape and (len(shape) != 3 or min(shape) < 1):
        raise InputError("the shape needs three sides of 1 or more", remedy="Give, say, 50,80,80.")
    named = re.search(r"(\d+)x(\d+)x(\d+)", name.lower())
    for kind in kinds:
        count = len(data) / max(kind.itemsize, 1)
        # A name gives width, height, depth: the fastest axis first.
        guess = (
            [int(side) for side in named.groups()[::-1]] if named else [round(count ** (1 / 3))] * 3
        )
        sides = tuple(shape or guess)
        if math.prod(sides) == count:
            values = as_volume(np.frombuffer(data, kind).reshape(sides))
            text = f"the raw bytes are {' x '.join(map(str, sides))} (pages, rows, columns), {kind}"
            told = shape and (dtype or kind.itemsize == 1)
            return StoredImage(values, "raw", notes=() if told else (Note("assumed", text),))
    raise InputError(
        f"{len(data):,} bytes do not make " + (f"the shape {tuple(shape)}" if shape else "a cube"),
        remedy="Give --shape PAGES,ROWS,COLUMNS, and --dtype unless it is uint8.",
    )
