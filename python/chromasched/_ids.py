"""The way between the caller's own objects and the ids that stand for them."""

from collections.abc import Mapping
from typing import Any

from ._values import to_cell

#: The fields of an answer that hold a list of ids, or a list of such lists.
_LISTS = frozenset({"members", "ids", "late", "moved", "batches"})
_ENDS = ("source", "target")


def as_cell(value: Any) -> str | int:
    """The id in a table's cell with this value: an integer if it is written as one would be, so `007` stays text."""
    cell = to_cell(value).strip()
    is_integer = cell.isascii() and cell.removeprefix("-").isdigit() and len(cell) <= 20 and str(int(cell)) == cell
    return int(cell) if is_integer and -(2**63) <= int(cell) < 2**64 else cell


def as_cells(fields: dict[str, Any]) -> dict[str, Any]:
    """The fields of a JSON request, in which each job is called as it is in a table."""

    def member(value: Any, most: int | None) -> Any:
        if isinstance(value, list):
            return [as_cell(name) for name in value[:most]] + (value[most:] if most else [])
        if isinstance(value, dict):
            return value | {name: as_cell(value[name]) for name in ("id", *_ENDS) if name in value}
        return value

    def field(name: str, value: Any) -> Any:
        if name in ("initial", "solution") and isinstance(value, dict):
            return {part: field(part, rows) for part, rows in value.items()}
        if name in ("conflicts", "edges", "links", "together", "schedule") and isinstance(value, list):
            return [member(each, None if name == "together" else len(_ENDS)) for each in value]
        return value

    return {name: field(name, value) for name, value in fields.items()}


def restore(document: dict[str, Any], originals: Mapping[str, Any], has_own_ids: bool) -> None:
    """Replaces ids in place. `originals` has each object under the text of its id.

    Where the work is on the edges, the ids are those of edges. Unless `has_own_ids`, they are then only positions.
    """

    def original(name: Any) -> Any:
        return originals.get(str(name), name)

    def in_lists(value: Any, is_listed: bool) -> Any:
        if isinstance(value, list):
            return [in_lists(member, is_listed) for member in value]
        if isinstance(value, dict):
            return {field: in_lists(member, field in _LISTS) for field, member in value.items()}
        return original(value) if is_listed else value

    rows = (document.get("solution") or {}).get("schedule", [])
    are_edges = bool(rows) and "source" in rows[0]
    restores_ids = has_own_ids or not are_edges
    for row in rows:
        for field in (*_ENDS, "id") if restores_ids else _ENDS:
            if field in row:
                row[field] = original(row[field])
    if not restores_ids:
        return
    for part in ("bottleneck", "violations"):
        if document.get(part):
            document[part] = in_lists(document[part], False)
    solution = document.get("solution") or {}
    for field in solution.keys() - {"schedule"}:
        solution[field] = in_lists(solution[field], field in _LISTS)
