"""The OpenAPI document, as tools and clients meet it."""

import importlib
import io
import re
import subprocess
from pathlib import Path

import pytest
from harness import ROOT


def test_schemathesis_finds_no_answer_outside_the_document(server: str, tmp_path: Path) -> None:
    settings = Path(__file__).with_name("schemathesis.toml")
    command = ["schemathesis", "--config-file", str(settings), "run", f"{server}/openapi.json"]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=600)


def test_a_generated_client_solves(server: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    generate = ["openapi-python-client", "generate", "--meta", "none", "--fail-on-warning"]
    subprocess.run([*generate, "--url", f"{server}/openapi.json"], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    package, models, types, max_coloring, download, cancel, follow, download_result = (
        importlib.import_module(f"chromasched_client{name}")
        for name in (
            "",
            ".models",
            ".types",
            ".api.solve.max_coloring",
            ".api.download.download",
            ".api.long_solves.cancel_solve",
            ".api.long_solves.follow_solve",
            ".api.long_solves.download_solve_result",
        )
    )
    client = package.Client(server)
    request = models.MaxColoringRequest(
        jobs=[models.MaxColoringVertex(duration=length) for length in (3, 1, 1, 3)], conflicts=[[0, 1], [1, 2], [2, 3]]
    )
    answer = max_coloring.sync(client=client, body=request)
    assert (answer.objective, answer.solution.batches[0].members) == (5, [0, 3])
    assert max_coloring.sync(client=client, body=types.File(io.BytesIO(b"id,duration\na,2\n"))).objective == 2
    table = download.sync(models.DownloadProblem.MAX_COLORING, client=client, body=request)
    assert table.startswith('"id","batch"')

    accepted = max_coloring.sync(client=client, body=request, prefer="respond-async")
    assert follow.sync(accepted.id, client=client).count("event: done") == 1
    assert cancel.sync(accepted.id, client=client).result.solution == answer.solution
    assert download_result.sync(accepted.id, client=client) == table
    refusal = max_coloring.sync(client=client, body=models.MaxColoringRequest.from_dict({"vertices": [{"weight": -1}]}))
    assert refusal.pointer == "/vertices/0/weight"


def test_the_manuals_requests_have_the_generated_types(tmp_path: Path) -> None:
    generate = ["openapi-typescript", str(ROOT / "openapi/openapi.json"), "--output", "api.ts"]
    subprocess.run(generate, cwd=tmp_path, check=True)
    pages = "".join(page.read_text() for page in sorted((ROOT / "docs").rglob("*.md")))
    requests = re.findall(r"`POST (/v1/[a-z/-]+)`\n```json\n(.*?)```", pages, re.DOTALL)
    assert len(requests) > 10
    program = 'import type { paths } from "./api.ts";\n'
    for number, (path, body) in enumerate(requests):
        kind = f'paths["{path}"]["post"]["requestBody"]["content"]["application/json"]'
        program += f"export const request{number}: {kind} = {body};\n"
    (tmp_path / "manual.ts").write_text(program)
    subprocess.run(["tsc", "--strict", "--noEmit", "manual.ts"], cwd=tmp_path, check=True)
