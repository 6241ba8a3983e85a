"""The calls that are the same in this process and through a server."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, overload

from ._answer import Answer, Verdict
from ._errors import Error
from ._graphs import Graph, Node, nodes_and_edges
from ._progress import Callback
from ._request import Instance, Plan, Request


class Solver(ABC):
    def solve(
        self,
        problem: str,
        instance: Instance,
        *,
        initial: Plan | None = None,
        progress: Callback | None = None,
        **keywords: Any,
    ) -> Answer:
        """Solves an instance of a problem such as `job-scheduling`, `timetabling` or `max-coloring`.

        Args:
            problem: The last part of the problem's route.
            instance: A dict as in the JSON request, a path, bytes, an open file, a DataFrame or a networkx graph.
            initial: A plan to start from: an earlier answer, its solution or schedule, a DataFrame or a path.
            progress: Called on this thread with a `Progress` as the solve improves. If it raises `StopIteration`, the
                solve returns its best so far.
            **keywords: Options such as `time_limit_ms` (2000 by default) and `seed`; the problem's own fields, such as
                `machines`; and how to read a table, such as `columns={"Exam": "id"}`. They override the instance.

        Raises:
            InputError: The request is at fault. Rules that cannot all hold are no error, but the status `infeasible`.
            Interrupted: Ctrl-C was pressed. It is a `KeyboardInterrupt` whose `answer` is the best so far.
        """
        request = Request(problem, instance, keywords)
        if initial is not None:
            request.attach("initial", initial)
        return request.send(lambda request: self._solve(request, progress))

    def verify(self, problem: str, instance: Instance, plan: Plan, **keywords: Any) -> Verdict:
        """Judges a plan, and returns its objective or each rule that it breaks. The arguments are those of `solve`."""
        request = Request(problem, instance, keywords)
        request.attach("solution", plan)
        return request.verdict(request.send(self._verify))

    @overload
    def color(self, graph: Graph[Node], **keywords: Any) -> dict[Node, int]: ...
    @overload
    def color(self, graph: Mapping[Node, Iterable[Node]], **keywords: Any) -> dict[Node, int]: ...
    @overload
    def color(self, graph: Iterable[tuple[Node, Node]], **keywords: Any) -> dict[Node, int]: ...
    def color(self, graph: Any, **keywords: Any) -> dict[Any, int]:
        """Gives each node a colour from 0, so that neighbours differ and as few colours as possible are used.

        Args:
            graph: A networkx graph, a dict of each node's neighbours, or a list of pairs. Nodes may be any hashable
                objects. Weights, directions and self-loops are passed over.
            **keywords: As for `solve` with `max-coloring`, which also gives the proved bound.

        Raises:
            Error: With the code `no_result`, if a rule such as `max_batches` leaves no colouring.
        """
        nodes, edges = nodes_and_edges(graph)
        answer = self.solve("max-coloring", {"vertices": [{}] * len(nodes), "edges": edges}, **keywords)
        if answer.solution is None:
            raise Error(409, "no_result", answer.reason or "no colouring was found in time")
        return {node: row["batch"] for node, row in zip(nodes, answer.schedule, strict=True)}

    @abstractmethod
    def _solve(self, request: Request, progress: Callback | None) -> Answer: ...

    @abstractmethod
    def _verify(self, request: Request) -> str: ...
