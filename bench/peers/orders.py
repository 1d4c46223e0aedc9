"""Elimination orders of the kinds that spinbound tries, to hand to a peer."""

from collections.abc import Iterable, Mapping

Graph = Mapping[int, set[int]]


def eliminate(graph: dict[int, set[int]], v: int) -> int:
    """Removes v and joins its neighbours. Returns the entries of the table that this takes."""
    around = graph.pop(v)
    for u in around:
        graph[u] = (graph[u] | around) - {u, v}
    return 2 << len(around)


def table_entries(graph: Graph, order: Iterable[int]) -> int:
    left = dict(graph)
    return sum(eliminate(left, v) for v in order)


def min_degree(graph: Graph) -> list[int]:
    left = dict(graph)
    order = []
    while left:
        order.append(min(left, key=lambda v: len(left[v])))
        eliminate(left, order[-1])
    return order


def breadth_first(graph: Graph, start: int) -> list[int]:
    order: list[int] = []
    seen: set[int] = set()
    for root in (start, *graph):
        if root in seen:
            continue
        seen.add(root)
        queue = [root]
        for v in queue:
            queue.extend(sorted(graph[v] - seen))
            seen |= graph[v]
        order += queue
    return order


def candidates(graph: Graph) -> dict[str, list[int]]:
    far_end = breadth_first(graph, min(graph))[-1]
    sweep = breadth_first(graph, far_end)
    return {
        "natural": sorted(graph),
        "min-degree": min_degree(graph),
        "breadth-first": sweep,
        "breadth-first, back": breadth_first(graph, sweep[-1]),
    }
