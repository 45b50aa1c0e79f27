"""A network too large for a page, cut down to its worst components and the ways to them."""

from collections import Counter

from reports.diagram.circuit import FOLDED, Circuit, Part, spanning_tree


def reduce(circuit: Circuit, tree: dict[str, Part | None], count: int) -> Circuit:
    """Keep the `count` parts with the largest shares and a few of the worst load points, and fold what lies between.

    `tree` is the circuit's `supply_tree`.
    """
    reached = [part for part in circuit.parts if part.share > 0 and part.from_node in tree]
    worst = sorted(reached, key=lambda part: (-part.share, part.name))[:count]
    loads = [load for load in circuit.loads if load[1] in tree][: max(count // 3, 1)]
    stops = {node for _, node in loads} | {part.from_node for part in worst}
    stops |= {part.to_node for part in worst if part.to_node is not None}
    shown: set[str] = set()
    forks: Counter[str] = Counter()
    for node in stops:
        while node not in shown:
            shown.add(node)
            if (via := tree[node]) is not None:
                node = via.other_end(node)
                forks[node] += 1
    roots = sorted(node for node in shown if tree[node] is None)
    stops |= {node for node, ways in forks.items() if ways > 1} | set(roots)
    parts = [*worst, *(circuit.sources_at[root][0] for root in roots)]
    for stop in sorted(stops):
        run: list[Part] = []
        node = stop
        while (via := tree[node]) is not None and (not run or node not in stops):
            run.append(via)
            node = via.other_end(node)
        if len(run) > 1:
            parts.append(Part(f"{run[-1].name} to {run[0].name}", FOLDED, node, stop, count=len(run)))
        else:
            parts += run
    return Circuit(tuple(dict.fromkeys(parts)), tuple(loads))


def supply_tree(circuit: Circuit) -> dict[str, Part | None]:
    return spanning_tree(circuit, circuit.sources_at)
