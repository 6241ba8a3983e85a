"""What workers cost PostgreSQL, and so how many of them one server can feed. About a minute, all on loopback.

    cargo build --release && pg_virtualenv -t -o fsync=on python3 benches/postgres_load.py [--write]

It measures the processor time of the database's processes, which does not depend on who else wants the cores.
"""

import argparse
import http.client
import json
import os
import random
import re
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WORKERS, SMALL_SOLVES, CALLERS, SECONDS = 16, 2000, 8, 15
# The share of the database's processor that a plan may use.
HEADROOM = 0.5


def sql(query: str) -> str:
    return subprocess.check_output(["psql", "-Atc", query], text=True).strip()


def database_seconds() -> float:
    """The processor time of the postmaster and of its children, living or not."""
    postmaster, ticks = Path(sql("SHOW data_directory"), "postmaster.pid").read_text().split()[0], 0
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = file.read_text().rsplit(")", 1)[1].split()
            ticks += sum(map(int, fields[11:15])) if postmaster in (file.parent.name, fields[1]) else 0
    return ticks / os.sysconf("SC_CLK_TCK")


def measure(work: Callable[[], object]) -> tuple[float, float]:
    """The database's processor time and the wall time."""
    before, started = database_seconds(), time.monotonic()
    work()
    wall = time.monotonic() - started
    return database_seconds() - before, wall


@contextmanager
def running(*command: str) -> Iterator[None]:
    with subprocess.Popen([*command, "--database", "postgres://", "--log", "error"]) as process:
        try:
            yield
        finally:
            process.kill()


def call(port: int, path: str, body: str | None = None) -> str:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("POST" if body else "GET", path, body, {"Prefer": "respond-async"})
    response = connection.getresponse()
    assert response.status in (200, 202), response.read()
    return response.read().decode()


def await_backlog(port: int, queued: int, active: int) -> None:
    for _ in range(1200):
        with suppress(ConnectionError):
            lines = call(port, "/metrics").splitlines()
            if {f"chromasched_queue_depth {queued}", f"chromasched_running_long_solves {active}"} <= set(lines):
                return
        time.sleep(0.1)
    raise TimeoutError(f"there were never {queued} queued and {active} running solves")


def hard() -> str:
    chance = random.Random(1)
    edges = [[u, v] for v in range(300) for u in range(v) if chance.random() < 0.5]
    return json.dumps({"vertices": [{"weight": chance.randint(1, 20)} for _ in range(300)], "edges": edges})


def report(binary: str) -> str:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    small = (ROOT / "examples/max-coloring.json").read_text()

    def small_solves() -> None:
        with ThreadPoolExecutor(CALLERS) as callers:
            list(callers.map(lambda _: call(port, "/v1/max-coloring", small), range(SMALL_SOLVES)))
        await_backlog(port, 0, 0)

    with ExitStack() as processes:
        front = ["serve", "--no-worker", "--bind", f"127.0.0.1:{port}", "--queue-limit", str(SMALL_SOLVES)]
        processes.enter_context(running(binary, *front))
        await_backlog(port, 0, 0)
        for _ in range(WORKERS):
            processes.enter_context(running("nice", binary, "worker", "--solver-threads", "1"))
        time.sleep(6)
        idle, idle_wall = measure(lambda: time.sleep(SECONDS))
        each, each_wall = measure(small_solves)
        for _ in range(WORKERS):
            call(port, "/v1/max-coloring?time_limit_ms=600000", hard())
        await_backlog(port, 0, WORKERS)
        busy, busy_wall = measure(lambda: time.sleep(SECONDS))

    idle, busy, each = idle / idle_wall / WORKERS, busy / busy_wall / WORKERS, each / SMALL_SOLVES
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or ["an unnamed processor"]
    lines = [
        f"PostgreSQL {sql('SHOW server_version').split()[0]} with fsync {sql('SHOW fsync')}, one server and {WORKERS} "
        f"workers, all on {os.cpu_count()} cores of {processor[0]}:",
        "",
        "| what | measured |",
        "| --- | --- |",
        f"| the database's processor time for an idle worker | {1000 * idle:.1f} ms a second |",
        f"| for a running solve of 300 vertices (*r*) | {1000 * busy:.1f} ms a second |",
        f"| for storing, claiming and finishing a ten-job solve (*s*) | {1000 * each:.1f} ms |",
        f"| ten-job solves through the queue | {SMALL_SOLVES / each_wall:.0f} a second |",
        "",
        "| a solve lasts | busy one-thread workers for each core of the database |",
        "| --- | --- |",
        *(f"| {seconds} s | {HEADROOM / (busy + each / seconds):.0f} |" for seconds in (0.1, 1, 10, 600)),
    ]
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", default=str(ROOT / "target/release/chromasched"))
    parser.add_argument("--write", action="store_true", help="put the tables into docs/deployment.md")
    arguments = parser.parse_args()
    if "pg_virtualenv" not in os.environ.get("PGSYSCONFDIR", ""):
        parser.error("run this under pg_virtualenv -t, which gives it a database of its own to fill")
    print(tables := report(arguments.binary))
    if arguments.write:
        page = ROOT / "docs/deployment.md"
        between_marks = re.compile(r"(?<=<!-- measured -->\n).*(?=<!-- /measured -->)", re.DOTALL)
        page.write_text(between_marks.sub(lambda _: tables + "\n", page.read_text()))


if __name__ == "__main__":
    main()
