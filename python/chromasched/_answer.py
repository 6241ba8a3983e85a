"""What comes back: the answer to a solve, and the verdict on a plan."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, TypedDict, TypeVar

if TYPE_CHECKING:
    import pandas

Form = Literal["csv", "svg"]


class Notice(TypedDict):
    """A warning about the request."""

    code: str
    detail: str


class Violation(TypedDict):
    """A rule that a plan breaks."""

    code: str
    detail: str
    ids: list[Any]


class Bottleneck(TypedDict):
    """These items alone already need `bound`, or if that is `None`, cannot be planned at all.

    `minimal` tells whether there was time to prove that none of them can be left out.
    """

    ids: list[Any]
    minimal: bool
    bound: float | None
    detail: str


class _Counts(TypedDict):
    format: str
    vertices: int
    edges: int
    resources: int


class Input(_Counts, total=False):
    """What the request was read as."""

    columns: dict[str, str | None]
    sheet: str
    time_unit: str
    origin: str


@dataclass(frozen=True, kw_only=True, repr=False)
class _Result:
    objective: float | None
    input: Input
    warnings: list[Notice]
    solution: dict[str, Any] | None
    _json: str = field(compare=False)

    @property
    def schedule(self) -> list[dict[str, Any]]:
        """A row for each job, vertex or edge, in the order of the input. It is empty if there is no solution."""
        return self.solution["schedule"] if self.solution else []

    def to_json(self) -> str:
        """The text that the service answered with, in which every number is exact."""
        return self._json

    def to_frame(self) -> "pandas.DataFrame":
        """The schedule as a DataFrame, in which dates are timestamps. This alone needs pandas."""
        import pandas

        frame = pandas.DataFrame(self.schedule) if self.schedule else pandas.DataFrame(columns=["id"])
        for name in ("start_at", "end_at"):
            # With no date in the request these are clock times, whose hours run on past 24.
            if name in frame and "T" in self.schedule[0][name]:
                frame[name] = pandas.to_datetime(frame[name], format="ISO8601")
        return frame


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer(_Result):
    """The answer to a solve, with the fields that it has in JSON. A notebook shows its chart.

    `optimal` and `infeasible` are proved. `unknown` means that nothing was found in time. `bound` is a proved limit on
    the best possible `objective`.
    """

    problem: str
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    stopped_by: str | None
    bound: float | None
    gap: float | None
    algorithm: str
    guarantee: float | None
    reason: str | None
    bottleneck: Bottleneck | None
    elapsed_ms: int
    _write: Callable[[Form], str] | None = field(compare=False)

    def to_csv(self) -> str:
        """The schedule as a table that a spreadsheet opens safely. For Excel, save it as `utf-8-sig`."""
        return self._written("csv").removeprefix("\ufeff")

    def to_svg(self) -> str:
        """The chart."""
        return self._written("svg")

    def _written(self, form: Form) -> str:
        if self._write is None:
            raise ValueError(f"a pickled answer has no {form}; take that before you pickle it")
        return self._write(form)

    def _repr_svg_(self) -> str | None:
        return self._write("svg") if self._write else None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_write": None}

    def __repr__(self) -> str:
        outcome = self.reason or f"objective {self.objective}, bound {self.bound}"
        return f"<Answer to {self.problem}: {self.status}, {outcome}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class Verdict(_Result):
    """What the checker says of a plan. It is true if the plan is valid, and only then has an `objective`."""

    valid: bool
    violations: list[Violation]

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        if self.valid:
            return f"<Verdict: valid, objective {self.objective}>"
        return f"<Verdict: invalid, {', '.join(sorted({violation['code'] for violation in self.violations}))}>"


Result = TypeVar("Result", bound=_Result)


def result_of(kind: type[Result], document: dict[str, Any], **private: Any) -> Result:
    """A field that the JSON leaves out is `None`, and one that only a newer server has is passed over."""
    public: dict[str, Any] = {each.name: document.get(each.name) for each in fields(kind)}
    return kind(**public | private)
