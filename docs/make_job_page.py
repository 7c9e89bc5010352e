"""Write the table of job keys in job.md from the keys' own descriptions."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from logcore.model.settings.section import Section, alternatives
from logcore.workflows.job import Job, subsection

PAGE = Path(__file__).with_name("job.md")
MARK = "<!-- The rest is written by make_job_page.py. -->"
_KINDS = {float: "number", int: "whole number", str: "text", bool: "true, false"}


def _takes(field: FieldInfo) -> str:
    kinds = []
    for kind in alternatives(field.annotation):
        if get_origin(kind) is Literal:
            kinds += [f"`{choice}`" for choice in get_args(kind)]
        else:
            kinds.append("list" if get_origin(kind) is tuple else _KINDS.get(kind, "section"))
    return ", ".join(kinds)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default is None or field.default == ():
        return ""
    return f"{field.default:g}" if isinstance(field.default, float) else str(field.default).lower()


def _tables(name: str, field: FieldInfo, section: type[Section]) -> Iterator[str]:
    is_list = get_origin(field.annotation) is tuple
    yield f"\n## `[[{name}]]`\n" if is_list else f"\n## `[{name}]`\n"
    yield "| Key | Takes | Default | Meaning |\n|---|---|---|---|"
    for key, inner in section.model_fields.items():
        yield f"| `{key}` | {_takes(inner)} | {_default(inner)} | {inner.description} |"
    for key, inner in section.model_fields.items():
        if key not in Job.model_fields and (nested := subsection(inner.annotation)):
            yield from _tables(f"{name}.{key}", inner, nested)


def page_text() -> str:
    lines = [PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK]
    for name, field in Job.model_fields.items():
        if section := subsection(field.annotation):
            lines += _tables(name, field, section)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8")
