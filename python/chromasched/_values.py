"""Python's values as JSON, as the cells of a table and as parameters.

numpy, pandas and networkx are never imported. Their objects are known by what they can do.
"""

import json
import math
from collections.abc import Callable, Iterable, Mapping, Set
from datetime import date, time, timedelta
from decimal import Decimal
from enum import Enum
from numbers import Real
from typing import Any

from ._errors import invalid

#: The separators of a list in a parameter, which a name in it therefore cannot hold.
_SEPARATORS = frozenset(",;")


def is_frame(value: object) -> bool:
    """Whether it is a DataFrame of pandas or of Polars."""
    return hasattr(value, "columns") and (hasattr(value, "itertuples") or hasattr(value, "iter_rows"))


def is_missing(value: object) -> bool:
    return value is None or is_nan(value) or _is_marker(value)


def is_nan(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)


def _is_marker(value: object) -> bool:
    return type(value).__name__ in ("NAType", "NaTType")


def plain(value: Any) -> Any:
    """One step from a value that JSON lacks towards one that it has. Raises `TypeError` if there is none."""
    if _is_marker(value):
        return None
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"PT{value.total_seconds():f}".rstrip("0").rstrip(".") + "S"
    if isinstance(value, Enum):
        return value.value
    if hasattr(value, "tolist"):
        # numpy gives times in nanoseconds as bare integers.
        kind = str(getattr(value, "dtype", ""))
        is_too_fine = kind in ("datetime64[ns]", "timedelta64[ns]")
        return (value.astype(kind.replace("[ns]", "[us]")) if is_too_fine else value).tolist()
    if isinstance(value, Decimal | Real):
        return int(value) if float(value).is_integer() else float(value)  # type: ignore[arg-type]
    if isinstance(value, Mapping) and not isinstance(value, Set):
        return dict(value)
    if isinstance(value, set | frozenset):
        # The order of a set of strings changes from run to run, and a seeded solve must not.
        return sorted(value, key=repr)
    if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray):
        return list(value)
    raise TypeError(f"a request cannot hold {value!r}, whose type is {type(value).__name__}")


def to_json(value: object, convert: Callable[[Any], Any] = plain) -> str:
    try:
        return json.dumps(value, default=convert, allow_nan=False, separators=(",", ":"))
    except (TypeError, ValueError) as error:
        raise invalid(f"the request cannot be written as JSON: {error}") from None


def to_cell(value: Any) -> str:
    """The text that the reader of tables takes for this value."""
    if isinstance(value, str):
        return str.__str__(value)
    if is_missing(value):
        return ""
    if isinstance(value, int | float):
        # A column of whole numbers with a gap in it holds floats, and the id 7.0 is still 7.
        return str(int(value)) if isinstance(value, int) or value.is_integer() else repr(float(value))
    if isinstance(value, list | tuple | dict):
        return to_json(value)
    try:
        return to_cell(plain(value))
    except TypeError:
        return str(value)


def to_parameter(name: str, value: Any) -> str:
    """`["a", "b"]` is `a,b`, `{"cpu": 4}` is `cpu=4`, and in `columns` `{"Exam": "id"}` is `Exam:id`."""
    if isinstance(value, bool):
        return str(value).lower()
    if name == "columns" and isinstance(value, Mapping):
        return ",".join(f"{heading}:{field}" for heading, field in value.items())
    if isinstance(value, Mapping):
        return ",".join(f"{_word(name, key)}={_word(name, amount)}" for key, amount in value.items())
    if is_collection(value):
        words = [_word(name, member) for member in plain(value)]
        # A lone number would be taken for a count of machines or slots.
        return ",".join(words) + ("," if len(words) == 1 and name in ("machines", "slots") else "")
    return to_cell(value)


def is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _word(name: str, value: object) -> str:
    word = to_cell(value)
    if is_collection(value) or not _SEPARATORS.isdisjoint(word):
        raise invalid(
            f"beside a table or a file, {name} takes only numbers and names without commas, not {value!r}; "
            f'send a dict such as {{"jobs": frame, "{name}": ...}}'
        )
    return word
