"""Network design: new links for real backbones, cheap subgraphs of complete graphs, and new sources.

`python -m benchmarks.design` prints the best design of each backbone beside the greedy choice.
"""

import itertools
import math
import random
from functools import partial

import networkx as nx

import symrel
from benchmarks.figures import Timed, close_to

_DOWN_PER_KM = 4e-6
# The network of TopoHub, the longest candidate, the budget in km, and the least unreliability.
BACKBONES = [
    ("sndlib/germany50", 250, 400, 6.844367370563382e-07),
    ("sndlib/germany50", 250, 900, 1.771372087912597e-08),
    ("sndlib/cost266", 1000, 3000, 2.2882864128891477e-07),
    ("sndlib/germany50", 250, 1200, 1.088872394644538e-09),
]


def backbone(name, reach):
    """A backbone with every missing link up to a length, and those links. Each has its `km` and its `q`."""
    import topohub

    graph = nx.Graph(nx.node_link_graph(topohub.get(name, use_names=True), edges="edges"))

    def km(u, v):
        (x1, y1), (x2, y2) = (map(math.radians, graph.nodes[end]["pos"]) for end in (u, v))
        haversine = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
        return round(2 * 6371 * math.asin(math.sqrt(haversine)))

    missing = (pair for pair in itertools.combinations(graph, 2) if not graph.has_edge(*pair))
    graph.add_edges_from(candidates := [pair for pair in missing if km(*pair) <= reach])
    for u, v, data in graph.edges(data=True):
        data.update(km=km(u, v), q=_DOWN_PER_KM * km(u, v))
    return graph, candidates


def upgrading(name, reach, budget):
    graph, candidates = backbone(name, reach)
    return partial(symrel.design, graph, candidates=candidates, cost="km", q="q", budget=budget)


def greedy(name, reach, budget):
    """The unreliability after adding, while the budget lasts, the link that saves most for each km."""
    whole, candidates = backbone(name, reach)
    graph = nx.restricted_view(whole, [], candidates).copy()

    def with_link(link):
        return nx.Graph([*graph.edges(data=True), (*link, whole.edges[link])])

    failure = symrel.unreliability(graph, q="q")
    while candidates := [link for link in candidates if whole.edges[link]["km"] <= budget]:
        after = {link: symrel.unreliability(with_link(link), q="q") for link in candidates}
        best = max(candidates, key=lambda link: (failure - after[link]) / whole.edges[link]["km"])
        graph, failure, budget = with_link(best), after[best], budget - whole.edges[best]["km"]
        candidates.remove(best)
    return failure


def cheapest_subgraph(n, **limits):
    graph, rng = nx.complete_graph(n), random.Random(0)
    costs = {edge: rng.randint(1, 100) for edge in graph.edges}
    design = partial(symrel.design, graph, cost=costs, p=0.9, target=0.97, **limits)

    def best_so_far():
        try:
            return design()
        except symrel.LimitError as limit:
            return limit.partial

    return best_so_far


def meets_target(found):
    return symrel.reliability(found.graph, p=0.9) >= 0.97 and 0 < found.bound <= found.cost


def new_sources():
    from benchmarks.infrastructure import water_network

    graph, sources = water_network("Net6")
    places = dict.fromkeys(random.Random(0).sample(sorted(set(graph) - set(sources)), 50), 1)
    keywords = {"source": sources, "weight": 1, "q": 0.001}
    return partial(symrel.design, graph, candidates=[], candidate_sources=places, budget=3, **keywords)


def is_proved_at(unreliability):
    return lambda found: close_to(unreliability)(found.unreliability) and found.bound == found.unreliability


def _cases():
    for name, reach, budget, least in BACKBONES:
        key, title = f"{name.partition('/')[2]}:{budget}", f"{budget:,} km of new links for {name}"
        ours = partial(upgrading, name, reach, budget)
        yield (
            f"design:{key}",
            Timed(f"the best {title}, proved", ours, is_proved_at(least), 30 if budget == 1200 else 2),
        )


CASES = {
    **dict(_cases()),
    "design:greedy": Timed(
        "the greedy 900 km for sndlib/germany50, by exact values",
        lambda: partial(greedy, *BACKBONES[1][:3]),
        lambda failure: failure >= BACKBONES[1][3] * (1 - 1e-9),
    ),
    "design:K7": Timed(
        "the cheapest subgraph of K₇ with R ≥ 0.97, proved",
        partial(cheapest_subgraph, 7),
        lambda found: meets_target(found) and found.bound == found.cost == 298,
        10,
    ),
    "design:K12": Timed(
        "a subgraph of K₁₂ with R ≥ 0.97 and its bound, at a limit of 10 s",
        partial(cheapest_subgraph, 12, timeout=10),
        meets_target,
        11,
    ),
    "design:Net6": Timed(
        "the 3 best of 50 new sources for Net6, proved", new_sources, is_proved_at(0.0017281125979051659), 60
    ),
}

if __name__ == "__main__":
    print("| network | km | least unreliability | greedy | ratio |\n| --- | ---: | ---: | ---: | ---: |")
    for *case, _ in BACKBONES:
        best, plain = upgrading(*case)().unreliability, greedy(*case)
        print(f"| {case[0]} | {case[2]:,} | {best:.3g} | {plain:.3g} | {plain / best:.2f} |", flush=True)
