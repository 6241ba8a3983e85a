"""From the caller's objects to the bytes and parameters of a request, and from its answer back to those objects."""

import hashlib
import json
import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import FrameType
from typing import Any, Literal, Protocol, TypeAlias, TypeVar

from . import _graphs, _ids
from ._answer import Answer, Form, Verdict, result_of
from ._errors import InputError, InputWarning, invalid
from ._frames import Table
from ._values import is_collection, is_frame, is_nan, plain, to_cell, to_json, to_parameter


class Frame(Protocol):
    """A DataFrame of pandas or of Polars."""

    @property
    def columns(self) -> Any: ...


class Readable(Protocol):
    def read(self) -> str | bytes: ...


File: TypeAlias = str | os.PathLike[str] | bytes | Readable
Instance: TypeAlias = Mapping[str, Any] | File | Frame | _graphs.Graph[Any]
Plan: TypeAlias = Answer | Verdict | Mapping[str, Any] | Sequence[Mapping[str, Any]] | File | Frame
Reply = TypeVar("Reply")

#: The names of a request's list of jobs.
_JOBS = ("jobs", "vertices", "nodes")


class Request:
    """A problem's name, a body and parameters, which the library and a server take alike."""

    def __init__(self, problem: str, instance: Instance, keywords: Mapping[str, Any]) -> None:
        self.problem = problem
        self._table: Table | None = None
        self._node_ids: Mapping[Any, str | int] = {}
        #: The key and the frame of a dict whose jobs are one, for as long as they are sent as JSON.
        self._framed_jobs: tuple[str, Frame] | None = None
        self._fields: bytes | None = None
        self._plan: tuple[str, bytes | list[Any]] | None = None
        keywords = {name: value for name, value in keywords.items() if value is not None}
        if "output" in keywords:
            raise InputError(422, "unknown_field", "output is no keyword; ask the answer for to_csv() or to_svg()")
        if _graphs.is_graph(instance):
            graph: Any = instance
            self._node_ids = _graphs.ids_of(graph.nodes)
            fields = _graphs.to_request(graph, self._node_ids) | self._take_lists(keywords)
            self._file = to_json(fields, _graphs.plain_or_text).encode()
        elif isinstance(instance, Mapping):
            fields = {name: _without_gaps(value) for name, value in instance.items()} | self._take_lists(keywords)
            self._file = to_json(fields, _plain_or_records).encode()
            self._framed_jobs = next(((key, fields[key]) for key in _JOBS if is_frame(fields.get(key))), None)
        elif is_frame(instance):
            self._table = Table.of(instance, is_matrix=keywords.get("format") == "matrix")
            self._file = self._table.to_csv()
            keywords = {"decimal": "point"} | ({} if self._table.headings else {"header": "none"}) | keywords
        else:
            self._file = _content(instance, "an instance is a dict, a path, bytes, a DataFrame or a networkx graph")
        self.parameters = [(name, to_parameter(name, value)) for name, value in keywords.items()]
        if self._framed_jobs and ("columns" in keywords or _has_only_own_headings(self._framed_jobs[1])):
            self._send_jobs_as_table(*self._framed_jobs)

    def send(self, ask: Callable[["Request"], Reply]) -> Reply:
        """Asks, and if a frame of jobs has cells that JSON may not have, such as `"a; b"`, asks again with a table."""
        try:
            return ask(self)
        except InputError as error:
            if not self._framed_jobs or not (error.pointer or "").startswith(f"/{self._framed_jobs[0]}/"):
                raise
            as_json = error
        self._send_jobs_as_table(*self._framed_jobs)
        try:
            return ask(self)
        except InputError as as_table:
            raise (as_json if as_json.detail in as_table.detail else as_table) from None

    def _send_jobs_as_table(self, key: str, frame: Frame) -> None:
        fields = json.loads(self._file)
        del fields[key]
        self._fields = to_json(_ids.as_cells(fields)).encode()
        self._table = Table.of(frame)
        self._file = self._table.to_csv()
        self.parameters.insert(0, ("decimal", "point"))
        self._framed_jobs = None

    @property
    def body(self) -> bytes:
        """The instance alone, or multipart/form-data if anything goes with it."""
        parts = [(b"file", self._file)]
        if self._fields is not None:
            parts.append((b"fields", self._fields))
        if self._plan is not None:
            role, plan = self._plan
            parts.append((role.encode(), plan if isinstance(plan, bytes) else self._written_plan(plan)))
        if len(parts) == 1:
            return self._file
        # No part can hold its own hash. A random boundary would make the same request differ under an idempotency key.
        boundary = hashlib.sha256(b"".join(part for _, part in parts)).hexdigest().encode()
        template = b'--%b\r\nContent-Disposition: form-data; name="%b"\r\n\r\n%b\r\n'
        return b"".join(template % (boundary, name, part) for name, part in parts) + b"--%b--\r\n" % boundary

    def _take_lists(self, keywords: dict[str, Any]) -> dict[str, Any]:
        """Moves lists and dicts into a JSON body, which holds any of them exactly."""
        names = [name for name, value in keywords.items() if is_collection(value) and name != "columns"]
        lists = {name: keywords.pop(name) for name in names}
        if self._node_ids and "together" in lists:
            lists["together"] = [[self._node_ids.get(node, node) for node in group] for group in lists["together"]]
        return lists

    def attach(self, role: Literal["initial", "solution"], plan: Plan) -> None:
        self._plan = (role, _rows_or_file(plan))

    def _written_plan(self, rows: list[Any]) -> bytes:
        return to_json({"schedule": [self._written_row(row) for row in rows]}).encode()

    def _written_row(self, row: Any) -> Any:
        """The row with its id as the instance has it once it is read."""
        if not isinstance(row, Mapping) or "id" not in row:
            return row
        row = {name: value for name, value in row.items() if name not in ("source", "target")}
        if self._table is not None:
            return row | {"id": _ids.as_cell(row["id"])}
        if self._node_ids and self.problem != "edge-coloring" and not isinstance(row["id"], list):
            return row | {"id": self._node_ids.get(row["id"], row["id"])}
        return row

    def answer(self, text: str, write: Callable[[Form], str]) -> Answer:
        return result_of(Answer, self._document(text), _json=text, _write=write)

    def verdict(self, text: str) -> Verdict:
        return result_of(Verdict, self._document(text), _json=text)

    def _document(self, text: str) -> dict[str, Any]:
        document: dict[str, Any] = json.loads(text)
        if self._table is not None:
            _restore_cells(document, self._table)
        elif renamed := {str(name): node for node, name in self._node_ids.items() if name != node}:
            _ids.restore(document, renamed, has_own_ids=False)
        for warning in document["warnings"]:
            # Repair is what a caller who plans again asks for.
            if warning["code"] != "initial_repaired":
                warnings.warn(warning["detail"], InputWarning, stacklevel=_levels_to_caller())
        return document


def _restore_cells(document: dict[str, Any], table: Table) -> None:
    """The text `"7"` in a cell is read as the number, which would no longer match the caller's frame."""
    fields = document["input"].get("columns", {})
    if table.headings and not fields and document["input"]["format"] != "matrix":
        example = {table.headings[0]: "id", table.headings[-1]: "resources"}
        raise InputError(422, "ambiguous_format", f"no column has a known name; say what they mean: columns={example}")
    headings = [heading for heading, field in fields.items() if field in ("id", "source", "target")]
    originals = {to_cell(value).strip(): value for value in table.values_under(headings if fields else [""])}
    _ids.restore(document, originals, has_own_ids="id" in fields.values())


def _rows_or_file(plan: Plan) -> bytes | list[Any]:
    rows: Any
    if isinstance(plan, Answer | Verdict):
        if plan.solution is None:
            raise invalid(f"{plan!r} has no plan")
        rows = plan.schedule
    elif is_frame(plan):
        rows = Table.of(plan).to_records()
    elif isinstance(plan, Mapping):
        solution = plan.get("solution") or plan
        if "schedule" not in solution:
            raise invalid('the plan has no "schedule"; pass an answer, its solution or a list of its rows')
        rows = solution["schedule"]
    elif isinstance(plan, list | tuple):
        rows = plan
    else:
        file = _content(plan, "a plan is an answer, its solution or schedule, a DataFrame or a path")
        # An empty part of a form counts as none.
        return file or b"\n"
    return [*_without_gaps(list(rows))]


def _without_gaps(value: Any) -> Any:
    """Records without the NaN that a frame's `to_dict` leaves for an empty cell. Anything else stays as it is."""
    if not isinstance(value, list | tuple) or not value or not isinstance(value[0], dict):
        return value
    return [{k: v for k, v in row.items() if not is_nan(v)} if isinstance(row, dict) else row for row in value]


def _has_only_own_headings(frame: Frame) -> bool:
    """Whether JSON would read none of its columns, as every field's name is in lower case there."""
    return len(frame.columns) > 0 and all(isinstance(label, str) and not label.islower() for label in frame.columns)


def _plain_or_records(value: Any) -> Any:
    return Table.of(value).to_records() if is_frame(value) else plain(value)


def _content(file: object, expected: str) -> bytes:
    """A string is a path, unless it has several lines or is JSON."""
    if isinstance(file, os.PathLike) or (isinstance(file, str) and "\n" not in file and not file.startswith("{")):
        return Path(file).read_bytes()
    content = file.read() if hasattr(file, "read") else file
    if isinstance(content, str):
        return content.encode()
    if isinstance(content, bytes | bytearray | memoryview):
        return bytes(content)
    raise InputError(400, "malformed", f"{expected}, not {type(file).__name__}")


def _levels_to_caller() -> int:
    """The `stacklevel` of the nearest frame outside this package."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    return level
