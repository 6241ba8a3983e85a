"""Each kind of instance is read as its owner means it, and its ids come back as they went in."""

import gzip
import io
import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import chromasched
import networkx
import numpy
import pandas
import polars
import pytest
from chromasched import InputError, InputWarning, solve

EXAMPLES = Path(__file__).parents[2] / "examples"
TABLE = "id,duration,resources\nfire,4,kiln\nglaze,3,kiln\npack,1,\n"


@dataclass(frozen=True, repr=False)
class Room:
    number: int

    def __repr__(self) -> str:
        return "a room"


def ids(answer: chromasched.Answer) -> list[Any]:
    return [row["id"] for row in answer.schedule]


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_every_problem_takes_a_dict_and_verifies_its_own_answer(example: Path) -> None:
    answer = solve(example.stem, json.loads(example.read_text()), time_limit_ms=60_000)
    assert (answer.status, answer.objective) == ("optimal", answer.bound)
    assert answer.solution == json.loads(answer.to_json())["solution"]
    assert chromasched.verify(example.stem, example, answer).objective == answer.objective


def test_a_file_comes_in_any_form(tmp_path: Path) -> None:
    (path := tmp_path / "jobs.csv").write_text(TABLE)
    pandas.read_csv(path).to_excel(workbook := tmp_path / "jobs.xlsx", index=False)
    packed = gzip.compress(TABLE.encode())
    files: list[Any] = [
        path,
        str(path),
        workbook,
        TABLE,
        TABLE.encode(),
        packed,
        io.StringIO(TABLE),
        io.BytesIO(packed),
    ]
    assert [solve("job-scheduling", file).objective for file in files] == [7] * len(files)
    with pytest.raises(FileNotFoundError):
        solve("job-scheduling", str(tmp_path / "missing.csv"))


def test_values_that_json_lacks_are_converted() -> None:
    durations = [numpy.int64(1), numpy.float64(0.5), Decimal("0.1"), Fraction(1, 5), timedelta(minutes=10)]
    durations.append(numpy.timedelta64(60 * 10**9, "ns"))
    jobs = ({"duration": duration, "resources": {"kiln"}, "release": datetime(2027, 3, 4, 9)} for duration in durations)
    answer = solve("job-scheduling", {"jobs": jobs}, time_limit_ms=numpy.int32(60_000))
    assert answer.objective == 12.8
    assert answer.to_frame()["end_at"].max() == datetime(2027, 3, 4, 9, 12, 48)


def test_keywords_hold_lists_and_dicts() -> None:
    table = "id,duration,resources\na,2,cpu=2\nb,2,cpu=2\nc,2,cpu=2\n"
    answer = solve("job-scheduling", table, machines=["x", "y", "z"], resource_limits={"cpu": 4}, seed=None)
    assert (answer.objective, {row["machine"] for row in answer.schedule} <= set("xyz")) == (4, True)
    assert {row["machine"] for row in solve("job-scheduling", TABLE, machines=[8]).schedule} == {8}
    assert solve("job-scheduling", {"jobs": [{}], "machines": 2}, machines=["a, b"]).schedule[0]["machine"] == "a, b"
    with pytest.raises(InputError, match="without commas"):
        solve("job-scheduling", TABLE, machines=["a, b"])


@pytest.mark.parametrize("library", [pandas, polars])
def test_a_frame_has_lists_gaps_and_times(library: Any) -> None:
    frame = library.DataFrame(
        {
            "Task": ["7", "#2, «b»", "008"],
            "duration": [timedelta(hours=1), timedelta(minutes=30), timedelta(seconds=75)],
            "after": [None, ["7"], ["#2, «b»"]],
            "resources": [["Room 1"], [], ["Room 1"]],
        }
    )
    answer = solve("job-scheduling", frame)
    assert (answer.objective, answer.input["resources"], ids(answer)) == (91.25, 1, ["7", "#2, «b»", "008"])
    for plan in (answer, answer.to_frame()):
        assert chromasched.verify("job-scheduling", frame, plan)


def test_numbers_in_a_frame_keep_their_meaning() -> None:
    frame = pandas.DataFrame({"id": [1, 2, 3], "duration": [1.125, 1e-5, 2.0], "after": [None, 1, 2]})
    assert solve("job-scheduling", frame).objective == 3.12501
    assert solve("job-scheduling", frame.convert_dtypes()).objective == 3.12501


def test_an_index_holds_the_ids() -> None:
    frame = pandas.read_csv(io.StringIO(TABLE)).set_index("id")
    for each in (frame, frame.rename_axis(None), frame.set_index("resources", append=True)):
        answer = solve("job-scheduling", each)
        assert (answer.objective, ids(answer)) == (7, ["fire", "glaze", "pack"])


def test_a_frame_with_headings_of_its_own_is_never_guessed_at() -> None:
    enrolments = pandas.DataFrame({"Exam": ["art", "biology", "cooking"], "Student": [27001, 27001, 27002]})
    with pytest.raises(InputError, match="columns="):
        solve("max-coloring", enrolments)
    answer = solve("timetabling", enrolments, columns={"Exam": "id", "Student": "resources"}, slots=["Mon", "Tue"])
    assert ids(answer) == ["art", "biology", "cooking"]
    assert answer.schedule[0]["slot"] != answer.schedule[1]["slot"]


@pytest.mark.parametrize("nodes", [range(5), "abcde", ["4", "3", "2", "1", "0"], [4, 3, 2, 1, 0]])
def test_a_frame_may_be_a_list_of_edges_or_a_matrix(nodes: Any) -> None:
    cycle = networkx.cycle_graph(nodes)
    for frame in (networkx.to_pandas_edgelist(cycle), networkx.to_pandas_adjacency(cycle)):
        answer = solve("max-coloring", frame)
        assert (answer.objective, answer.input["edges"], set(ids(answer))) == (3, 5, set(nodes))


@pytest.mark.parametrize("make", [pandas.DataFrame, polars.DataFrame])
def test_a_frame_in_a_dict_may_have_the_cells_that_it_may_have_alone(make: Any) -> None:
    columns = {"id": ["7", "b", "c"], "duration": ["1.5", "2", "4"], "resources": ["kiln; cart", "kiln", None]}
    request = {"jobs": make(columns), "conflicts": (pair for pair in [("7", "c"), ("b", "c")])}
    answer = solve("job-scheduling", request, machines=["left, by the door", "right"])
    assert (answer.objective, ids(answer)) == (7.5, ["7", "b", "c"])
    assert chromasched.verify(
        "job-scheduling", {"jobs": make(columns), "machines": ["left, by the door", "right"]}, answer
    )
    assert solve("job-scheduling", {"jobs": make({"Job": ["a"], "Duration": [3]})}).objective == 3
    with pytest.raises(InputError) as refusal:
        solve("job-scheduling", {"jobs": make({"duration": [-1]})})
    assert refusal.value.pointer == "/jobs/0/duration"


def test_records_may_have_the_gaps_of_their_frame() -> None:
    frame = pandas.DataFrame({"id": ["a", "b"], "duration": [2, 3], "release": [4, None], "family": [None, "x"]})
    assert solve("job-scheduling", {"jobs": frame.to_dict("records")}).objective == 6


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph])
def test_a_view_of_edges_is_a_list_of_pairs(kind: Any) -> None:
    graph = networkx.path_graph("abc", kind)
    for edges in (graph.edges, graph.edges(), graph.edges(data=True)):
        colors = chromasched.color(edges)
        assert colors["a"] == colors["c"] != colors["b"]


def test_a_table_as_a_string_has_no_byte_order_mark() -> None:
    assert solve("max-coloring", {"jobs": [{"id": "\u00e9"}]}).to_csv().startswith('"id"')


def test_a_dict_may_hold_frames() -> None:
    jobs = pandas.DataFrame({"id": ["a", "b"], "demand": [30, 10], "after": [None, ["a"]]})
    slots = pandas.DataFrame({"id": ["small", "large", "late"], "capacity": [10, 30, None]})
    assert [row["slot"] for row in solve("timetabling", {"jobs": jobs, "slots": slots}).schedule] == ["large", "late"]


def test_a_graph_brings_its_attributes_and_gets_its_nodes_back() -> None:
    nodes = [(0, 1), Room(1), Room(2), "a room", 2.5]
    graph: networkx.Graph[Any] = networkx.path_graph(nodes)
    networkx.set_node_attributes(graph, dict(zip(nodes, [3, 1, 1, 3, 0], strict=True)), "duration")
    answer = solve("max-coloring", graph)
    assert (answer.objective, ids(answer)) == (5, nodes)
    assert answer.solution
    assert {node for batch in answer.solution["batches"] for node in batch["members"]} == set(nodes)
    assert chromasched.verify("max-coloring", graph, answer)
    broken = chromasched.verify("max-coloring", graph, [{"id": node, "batch": 0} for node in nodes])
    assert broken.violations[0]["ids"] == nodes[:2]

    graph.nodes[2.5].update(after=[(0, 1), Room(2)], owner=object())
    with pytest.warns(InputWarning, match="owner"):
        starts = {row["id"]: row["start"] for row in solve("job-scheduling", graph).schedule}
    assert starts[2.5] >= max(starts[0, 1] + 3, starts[Room(2)] + 1)


def test_edges_keep_their_weights_repeats_and_direction() -> None:
    transfers: networkx.MultiGraph[Any] = networkx.MultiGraph()
    transfers.add_weighted_edges_from([((0, 0), 1, 5), ((0, 0), 1, 2)])
    answer = solve("edge-coloring", transfers)
    assert (answer.objective, [(row["id"], row["source"]) for row in answer.schedule]) == (
        7,
        [(0, (0, 0)), (1, (0, 0))],
    )
    assert chromasched.verify("edge-coloring", transfers, answer)
    assert solve("feedback-vertex-set", networkx.DiGraph([(0, 1), (1, 2), (0, 2)])).objective == 0


def test_color_takes_any_hashable_nodes() -> None:
    nodes = [1, "1", (1,), frozenset({1}), Room(1), 1.5, "x" * 10_000]
    graph: networkx.Graph[Any] = networkx.cycle_graph(nodes)
    networkx.set_node_attributes(graph, 100, "weight")
    graph.add_node("alone")
    colors = chromasched.color(graph)
    assert (list(colors), set(colors.values())) == (list(graph), {0, 1, 2})
    assert all(colors[u] != colors[v] for u, v in graph.edges)


def test_color_takes_neighbours_and_pairs() -> None:
    assert sorted(chromasched.color({"a": ["b", "c"], "b": ["c"]}).values()) == [0, 1, 2]
    assert sorted(chromasched.color([("a", "b")]).values()) == [0, 1]
    assert chromasched.color(networkx.Graph()) == {}
    with pytest.raises(chromasched.Error) as error:
        chromasched.color(networkx.complete_graph(3), max_batches=2)
    assert error.value.code == "no_result"


@pytest.mark.parametrize(
    ("problem", "instance", "keywords", "code", "place"),
    [
        ("max-coloring", {"vertices": [{"id": "a"}], "edges": [["a", "ghost"]]}, {}, "unknown_id", "at /edges/0/1"),
        ("max-coloring", "id,duration\na,1\nb,-1\n", {}, "invalid_value", "line 3"),
        ("max-coloring", {}, {"time_limit": 5}, "unknown_field", ""),
        ("max-coloring", {}, {"output": "csv"}, "unknown_field", ""),
        ("max-colouring", {}, {}, "not_found", ""),
        ("max-coloring", {"vertices": [{"weight": float("inf")}]}, {}, "invalid_value", ""),
        ("max-coloring", {"vertices": [{"id": object()}]}, {}, "invalid_value", ""),
        ("max-coloring", 7, {}, "malformed", ""),
    ],
)
def test_bad_input_is_a_value_error(problem: str, instance: Any, keywords: Any, code: str, place: str) -> None:
    with pytest.raises(InputError) as error:
        solve(problem, instance, **keywords)
    assert isinstance(error.value, ValueError)
    assert error.value.code == code
    assert str(error.value).startswith(place)
    assert str(error.value).endswith(error.value.detail)


def test_a_warning_points_at_the_callers_line() -> None:
    with pytest.warns(InputWarning, match="colour") as caught:
        answer = solve("max-coloring", {"vertices": [{"colour": "red"}]})
    assert (caught[0].filename, answer.warnings[0]["code"]) == (__file__, "ignored_field")
