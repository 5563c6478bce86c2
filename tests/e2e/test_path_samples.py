"""The path engine against networkx, on real networks."""
import itertools
import random
import subprocess

import networkx
import pytest

from paths import BUILD

pytestmark = pytest.mark.once

METRICS = {"weight": 0, "delay": 2, "hops": 3}
LINK, NODE = 1, 2


class Sample:
    def __init__(self, path):
        self.path = path
        self.graph = networkx.MultiDiGraph()
        for line in path.read_text().split("EDGES")[1].splitlines()[2:]:
            a, b, weight, bandwidth, delay = map(int, line.split()[1:])
            self.graph.add_edge(a, b, weight=weight, bandwidth=bandwidth, delay=delay, hops=1)

    def pairs(self, count):
        chance = random.Random(count)
        return [chance.sample(sorted(self.graph), 2) for _ in range(count)]

    def ask(self, pairs, metric="weight", bandwidth=0, most_hops=0, paths=1, diversity=0):
        questions = "".join(f"{a} {b} {METRICS[metric]} {bandwidth} {most_hops} {paths} "
                            f"{diversity}\n" for a, b in pairs)
        lines = subprocess.run([BUILD / "engine_paths", self.path], input=questions, text=True,
                               capture_output=True, check=True).stdout.splitlines()
        return [[int(total) for total in line.split()] for line in lines[:-1]]


@pytest.fixture(params=["Geant2012", "Cogentco", "rf1239_real_hard"])
def sample(request, shared):
    return Sample(shared / f"samples/topologies/{request.param}.graph")


def least(graph, a, b, metric="weight"):
    try:
        return [networkx.bidirectional_dijkstra(graph, a, b, metric)[0]]
    except networkx.NetworkXNoPath:
        return []


def test_each_metric(sample):
    pairs = sample.pairs(40)
    for metric in METRICS:
        assert sample.ask(pairs, metric) == [least(sample.graph, *pair, metric) for pair in pairs]


def test_bandwidth(sample):
    pairs = sample.pairs(30)
    links = list(sample.graph.edges(keys=True, data="bandwidth"))
    most = max(link[3] for link in links)
    sample.graph.remove_edges_from(link[:3] for link in links if link[3] < most)
    assert sample.ask(pairs, bandwidth=most) == [least(sample.graph, *pair) for pair in pairs]


def test_least_delay_within_the_fewest_hops(sample):
    """A hop outweighs any delay, so that an unbounded search gives the same path."""
    hop = 10**9
    for *_, link in sample.graph.edges(data=True):
        link["both"] = hop + link["delay"]
    for pair in sample.pairs(12):
        hops, delay = divmod(least(sample.graph, *pair, "both")[0], hop)
        assert sample.ask([pair], "delay", most_hops=hops) == [[delay]]


def test_k_shortest(sample):
    """networkx ranks no parallel links, so each further one gets a node in its middle."""
    graph = networkx.DiGraph()
    for a, b, key, weight in sample.graph.edges(keys=True, data="weight"):
        graph.add_weighted_edges_from(
            [(a, (a, b, key), weight), ((a, b, key), b, 0)] if key else [(a, b, weight)])
    pairs = sample.pairs(4)
    assert sample.ask(pairs, paths=6) == [
        [networkx.path_weight(graph, path, "weight") for path in
         itertools.islice(networkx.shortest_simple_paths(graph, *pair, "weight"), 6)]
        for pair in pairs]


def cheapest_pair(graph, source, destination, diversity):
    split = networkx.MultiDiGraph()
    for node in graph:
        split.add_edge((node, "in"), (node, "out"), capacity=1 if diversity == NODE else 2)
    for a, b, weight in graph.edges(data="weight"):
        split.add_edge((a, "out"), (b, "in"), capacity=1, weight=weight)
    split.nodes[source, "out"]["demand"] = -2
    split.nodes[destination, "in"]["demand"] = 2
    try:
        return networkx.min_cost_flow_cost(split)
    except networkx.NetworkXUnfeasible:
        return 0


@pytest.mark.parametrize("diversity", [LINK, NODE])
def test_diverse_pairs(sample, diversity):
    pairs = sample.pairs(5)
    assert [sum(totals) for totals in sample.ask(pairs, paths=2, diversity=diversity)] == [
        cheapest_pair(sample.graph, *pair, diversity) for pair in pairs]
