"""Where input comes from: a path, or the bytes of an upload."""

from __future__ import annotations

import hashlib
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from logcore.model.errors import InputError

MAX_FILE_BYTES = 4 * 1024**3


@dataclass(frozen=True)
class MemoryFile:
    """A file held in memory, such as an upload. Its name is never used as a path."""

    name: str
    data: bytes = field(repr=False)


Source = str | os.PathLike[str] | MemoryFile


def source_name(source: Source) -> str:
    """The name to show in messages."""
    return source.name if isinstance(source, MemoryFile) else os.fspath(source)


@contextmanager
def open_source(source: Source) -> Iterator[BinaryIO]:
    """Open ``source`` for reading bytes, or say why it cannot be."""
    if isinstance(source, MemoryFile):
        yield BytesIO(source.data)
        return
    name = source_name(source)
    try:
        status = Path(source).stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError("this is not a file", file=name, remedy="Give the path of one file.")
        if status.st_size > MAX_FILE_BYTES:
            raise InputError(
                f"the file is over the limit of {MAX_FILE_BYTES >> 30} GB",
                file=name,
                remedy="Split it by depth.",
            )
        stream = Path(source).open("rb")  # noqa: SIM115
    except FileNotFoundError:
        raise InputError("there is no such file", file=name, remedy="Check the path.") from None
    except OSError as error:
        raise InputError(
            f"the file cannot be read ({error.strerror})",
            file=name,
            remedy="Check the path and its permissions, and close any program that holds it.",
        ) from None
    with stream:
        yield stream


def read_bytes(source: Source) -> bytes:
    with open_source(source) as stream:
        return stream.read()


def sha256(source: Source) -> str:
    with open_source(source) as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]
