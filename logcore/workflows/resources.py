"""The folders that ship with logcore."""

from __future__ import annotations

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def bundled_folder(name: str) -> Path:
    """``app`` or ``sample_data``: inside an installed package, beside it in a checkout."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def sample_path(name: str = "well.las") -> Path:
    """The path of a synthetic sample file: ``well.las``, ``core.csv``, ``job.toml``..."""
    return bundled_folder("sample_data") / name
