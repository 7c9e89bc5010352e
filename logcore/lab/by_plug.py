"""One analysis, made of each plug in a table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from logcore.model.errors import Note

if TYPE_CHECKING:
    import pandas as pd


class _Summarised(Protocol):
    def summary(self) -> dict[str, Any]: ...


Result = TypeVar("Result", bound=_Summarised)


@dataclass(frozen=True, eq=False)
class ByPlug(Generic[Result]):
    """``plugs`` holds each one's result, by sample name."""

    plugs: Mapping[str, Result] = field(repr=False)
    notes: tuple[Note, ...] = ()

    def rows(self) -> list[dict[str, Any]]:
        return [{"sample": sample, **plug.summary()} for sample, plug in self.plugs.items()]

    def summary(self) -> dict[str, Any]:
        """A row for each plug in ``samples``; a lone plug's figures stand at the top as well."""
        rows = self.rows()
        return (rows[0] if len(rows) == 1 else {}) | {"samples": rows}

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each plug."""
        import pandas as pd

        return pd.DataFrame(self.rows())


def distinct_names(names: Sequence[str]) -> list[str]:
    """Names that tell the plugs apart. A blank one is the plug's number.

    >>> distinct_names(["A", "", "A"])
    ['A (1)', '2', 'A (3)']
    """
    names = [name or str(number) for number, name in enumerate(names, 1)]
    return [f"{name} ({i})" if names.count(name) > 1 else name for i, name in enumerate(names, 1)]


def notes_by_plug(plugs: Iterable[tuple[str, Sequence[Note]]]) -> tuple[Note, ...]:
    """Each note once, with the plugs that it is about where there are several."""
    samples: dict[Note, list[str]] = {}
    plugs = list(plugs)
    for sample, notes in plugs:
        for note in notes:
            samples.setdefault(note, []).append(sample)
    if len(plugs) == 1:
        return tuple(samples)
    return tuple(
        replace(note, text=f"plug{'s' * (len(names) > 1)} {', '.join(names)}: {note.text}")
        for note, names in samples.items()
    )
