"""Solving on a server."""

import json
import os
import time
from collections.abc import Iterator
from http.client import HTTPException
from typing import Any, Literal, TypeAlias
from urllib.parse import quote, urlsplit

from . import _native
from ._answer import Answer, Form, result_of
from ._errors import Error, refusal
from ._http import Server, error_from, events, text_of
from ._local import write
from ._progress import Callback, Progress, attend, follow
from ._request import Instance, Plan, Request
from ._solver import Solver

State: TypeAlias = Literal["queued", "running", "done", "cancelled", "failed"]

#: Past this time limit a solve is stored, because proxies cut silent connections and servers restart.
_LONGEST_UNSTORED_MS = 30_000
#: No time limit is longer than this. One may stand in a file, which only the server reads.
_LONGEST_LIMIT_MS = 86_400_000
_RECONNECT_SECONDS = 0.5


class Client(Solver):
    """Has `solve`, `verify` and `color` like the package itself, but sends the work to a server.

    Args:
        url: Where the server is, with any prefix that a proxy adds.
        api_key: By default the environment's `CHROMASCHED_API_KEY`, if it is set.
        timeout: How many seconds the server may be silent or away, beyond the time limit of a solve.

    A server that cannot be reached raises an `OSError`. Threads may share a client.
    """

    def __init__(self, url: str = "http://127.0.0.1:8080", api_key: str | None = None, timeout: float = 60) -> None:
        if urlsplit(url).scheme not in ("http", "https"):
            raise ValueError(f"the server's URL must start with http:// or https://, which {url!r} does not")
        key = os.environ.get("CHROMASCHED_API_KEY", "") if api_key is None else api_key
        self._server = Server(url.rstrip("/"), key.strip(), timeout)

    def __repr__(self) -> str:
        return f"Client({self._server.url!r})"

    def submit(
        self,
        problem: str,
        instance: Instance,
        *,
        initial: Plan | None = None,
        idempotency_key: str | None = None,
        **keywords: Any,
    ) -> "LongSolve":
        """Starts a long solve, which runs whether or not this process does, and returns at once.

        The arguments are those of `solve`. The same `idempotency_key` with the same request gives the same solve.
        """
        request = Request(problem, instance, keywords)
        if initial is not None:
            request.attach("initial", initial)
        headers = {"Idempotency-Key": idempotency_key} if idempotency_key else {}
        started = request.send(lambda request: self._start(request, headers))
        if isinstance(started, Answer):
            raise Error(503, "no_store", "the server was started without a database, so it has no long solves")
        return started

    def long_solve(self, id: str) -> "LongSolve":
        """The long solve with this id, whoever started it."""
        return LongSolve(self._server, id)

    def long_solves(self, state: State | None = None) -> Iterator["LongSolve"]:
        """The server's long solves, newest first."""
        query = {"state": state} if state else {}
        cursor: dict[str, str] = {}
        while True:
            page = json.loads(self._server.fetch("GET", "solves", query=[*query.items(), *cursor.items()]))
            yield from (self.long_solve(solve["id"]) for solve in page["solves"])
            if not page.get("next"):
                return
            cursor = {"cursor": page["next"]}

    def _solve(self, request: Request, progress: Callback | None) -> Answer:
        # A short solve is not stored, so that it never waits in the queue behind long ones.
        if progress is None and _time_limit_ms(request, default=0) <= _LONGEST_UNSTORED_MS:
            return _unstored(request, self._post(request, "", {})[1])
        started = self._start(request, {})
        return started if isinstance(started, Answer) else attend(started, progress)

    def _verify(self, request: Request) -> str:
        return self._post(request, "/verify", {})[1]

    def _start(self, request: Request, headers: dict[str, str]) -> "LongSolve | Answer":
        """A server with no database answers at once, as if it had not been asked for a long solve."""
        status, text = self._post(request, "", {"Prefer": "respond-async", **headers})
        return LongSolve(self._server, json.loads(text)["id"], request) if status == 202 else _unstored(request, text)

    def _post(self, request: Request, route: str, headers: dict[str, str]) -> tuple[int, str]:
        try:
            with self._server.open(
                "POST",
                quote(request.problem, safe="") + route,
                query=request.parameters,
                body=request.body,
                headers={"Accept-Encoding": "gzip", **headers},
                working=_time_limit_ms(request, default=_LONGEST_LIMIT_MS) / 1000,
            ) as response:
                return response.status, text_of(response)
        except Error as error:
            raise refusal(*error.args) from None


def _time_limit_ms(request: Request, default: int) -> int:
    """The server refuses a limit that is no whole number."""
    given = dict(request.parameters).get("time_limit_ms", "")
    return min(int(given), _LONGEST_LIMIT_MS) if given.isdecimal() else default


def _unstored(request: Request, text: str) -> Answer:
    """The server keeps nothing, so the table and the chart are made here."""

    def write_here(form: Form) -> str:
        return write(_native.recall(request.problem, request.body, request.parameters, text), form)

    return request.answer(text, write_here)


class LongSolve:
    """A solve that a server has stored. Keep its `id` to come back to it with `Client.long_solve`."""

    def __init__(self, server: Server, id: str, request: Request | None = None) -> None:
        self.id = id
        self._server = server
        self._request = request
        self._path = f"solves/{quote(id, safe='')}"

    def __repr__(self) -> str:
        return f"<LongSolve {self.id}>"

    def state(self) -> State:
        """Asks the server where it stands. `done`, `cancelled` and `failed` are final."""
        state: State = self._record()["state"]
        return state

    def answer(self) -> Answer:
        """The best so far, without waiting. Raises the error with which it failed, or `no_result` if it has none."""
        if error := self._record().get("error"):
            raise error_from(error)
        text = self._result("json")
        if self._request:
            return self._request.answer(text, self._result)
        return result_of(Answer, json.loads(text), _json=text, _write=self._result)

    def wait(self, progress: Callback | None = None) -> Answer:
        """Waits for the answer, through restarts of the server. Ctrl-C ends only the waiting, not the solve."""
        return follow(self, progress)

    def progress(self) -> Iterator[Progress]:
        """Yields each better solution and bound, past ones first, until the solve ends."""
        seen = "0"
        away_since = None
        while True:
            try:
                with self._server.open("GET", f"{self._path}/events", headers={"Last-Event-ID": seen}) as stream:
                    away_since = None
                    for event in events(stream):
                        if event.get("event") == "done":
                            return
                        if event.get("event") == "progress":
                            seen = event["id"]
                            point = json.loads(event["data"])
                            yield Progress(point["objective"], point["bound"], point["elapsed_ms"])
            except (Error, OSError, HTTPException) as error:
                away_since = away_since or time.monotonic()
                is_final = isinstance(error, Error) and (error.status < 500 or error.code == "no_store")
                if is_final or time.monotonic() - away_since > self._server.timeout:
                    raise
            time.sleep(_RECONNECT_SECONDS)

    def cancel(self) -> Answer | None:
        """Stops it, and returns its best so far, or `None` if it had not started."""
        record = json.loads(self._server.fetch("POST", f"{self._path}/cancel"))
        return self.answer() if record["result"] else None

    def delete(self) -> None:
        """Stops it, and removes it from the server."""
        self._server.fetch("DELETE", self._path)

    def _record(self) -> dict[str, Any]:
        record: dict[str, Any] = json.loads(self._server.fetch("GET", self._path))
        return record

    def _result(self, output: str) -> str:
        return self._server.fetch("GET", f"{self._path}/result", query=[("output", output)])
