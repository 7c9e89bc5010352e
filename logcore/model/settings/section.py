"""What every section of a job file has in common."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from types import UnionType
from typing import Annotated, Any, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, model_validator


def alternatives(annotation: Any) -> Iterator[Any]:
    """The types that a key allows: each member of a union, without its constraints."""
    if get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from alternatives(member)
    elif get_origin(annotation) is Annotated:
        yield from alternatives(get_args(annotation)[0])
    elif annotation is not type(None):
        yield annotation


def _as_meant(key: str, value: Any, annotation: Any) -> Any:
    """Forgive the letter case of a choice, and a list written without its brackets."""
    allowed = list(alternatives(annotation))
    if isinstance(value, bool) and bool not in allowed:
        raise ValueError(f"{key} cannot be true or false")
    for kind in allowed:
        if get_origin(kind) is Literal and isinstance(value, str):
            spelled = {str(choice).casefold(): choice for choice in get_args(kind)}
            value = spelled.get(value.strip().casefold(), value)
    if all(get_origin(kind) is tuple for kind in allowed):
        if isinstance(value, str):
            return [part.strip() for part in value.strip("[]").split(",")]
        if isinstance(value, int | float):
            return [value]
    return value


class Section(BaseModel):
    """Frozen, hashable and strict about its keys. Each key has a description, for the manual."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _forgive_spelling(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        values = {}
        for written, value in given.items():
            key = str(written).strip().lower()
            if key in values:
                raise ValueError(f"{key} is given twice")
            field = cls.model_fields.get(key)
            values[key] = _as_meant(key, value, field.annotation) if field else value
        return values

    def updated_by(self, changes: Self | None) -> Self:
        """This section with the keys that were written in ``changes``."""
        if changes is None:
            return self
        merged = self.model_dump(exclude_unset=True) | changes.model_dump(exclude_unset=True)
        return self.model_validate(merged)
