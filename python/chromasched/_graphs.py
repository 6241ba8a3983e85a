"""networkx graphs as requests."""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, Protocol, TypeVar

from ._values import is_missing, plain

Node = TypeVar("Node", bound=Hashable)
Node_co = TypeVar("Node_co", bound=Hashable, covariant=True)

#: The attributes of a node that name other nodes.
_REFERENCES = ("after", "conflicts")


class Graph(Protocol[Node_co]):
    """What is used of a networkx graph."""

    @property
    def nodes(self) -> Iterable[Node_co]: ...

    @property
    def edges(self) -> Any: ...

    def is_directed(self) -> bool: ...


def is_graph(value: object) -> bool:
    return all(hasattr(value, name) for name in ("nodes", "edges", "is_directed"))


def ids_of(nodes: Iterable[Node]) -> dict[Node, str | int]:
    """An id for each node: a string or an integer is its own, and any other node has its `repr`, made unique."""
    nodes = list(nodes)
    ids: dict[Node, str | int] = {}
    taken: set[str] = {node for node in nodes if isinstance(node, str)}
    for position, node in enumerate(nodes):
        own = node.item() if hasattr(node, "dtype") and hasattr(node, "item") else node
        if type(own) in (str, int):
            ids[node] = own  # type: ignore[assignment]
            continue
        label = repr(node)[:60]
        while label in taken:
            label += f" #{position}"
        taken.add(label)
        ids[node] = label
    return ids


def to_request(graph: Any, ids: Mapping[Any, str | int]) -> dict[str, Any]:
    def fields(attributes: Mapping[Any, Any]) -> dict[str, Any]:
        return {str(name): value for name, value in attributes.items() if not is_missing(value)}

    vertices = [{**fields(attributes), "id": ids[node]} for node, attributes in graph.nodes(data=True)]
    for vertex in vertices:
        for name in _REFERENCES:
            if isinstance(vertex.get(name), list | tuple | set | frozenset):
                vertex[name] = [ids.get(other, other) for other in plain(vertex[name])]
    edges = [{**fields(attributes), "source": ids[u], "target": ids[v]} for u, v, attributes in graph.edges(data=True)]
    return {"vertices": vertices, "edges": edges, **({"directed": True} if graph.is_directed() else {})}


def plain_or_text(value: Any) -> Any:
    """A graph's attributes may be anything, and most are the caller's own, which are ignored."""
    try:
        return plain(value)
    except TypeError:
        return repr(value)


def nodes_and_edges(graph: Any) -> tuple[list[Any], list[tuple[int, int]]]:
    """The nodes of a graph, of a dict of neighbours or of a list of pairs, and its edges by the nodes' positions."""
    if is_graph(graph):
        nodes, pairs = graph.nodes, graph.edges()
    elif isinstance(graph, Mapping) and not isinstance(graph, Set):
        nodes, pairs = graph, [(node, other) for node, neighbours in graph.items() for other in neighbours]
    else:
        # A view of a graph's edges is a mapping too. Its members may have a key or data after their ends.
        nodes, pairs = (), [(u, v) for u, v, *_ in graph]
    positions = {node: position for position, node in enumerate(nodes)}
    edges = [(positions.setdefault(u, len(positions)), positions.setdefault(v, len(positions))) for u, v in pairs]
    return list(positions), [(u, v) for u, v in edges if u != v]
