"""Single-pair paths, against igraph's Dijkstra on the same pairs."""
import random
import statistics
import subprocess

from measuring import report

from paths import BUILD, SHARED

SAMPLE = SHARED / "samples/topologies/rf1239_real_hard.graph"
ROUNDS = 5
SIDE = 100


def write_mesh(path):
    """A grid has no long links, which would favour a search from both ends."""
    chance = random.Random(1)
    nodes = range(SIDE * SIDE)
    wires = [(node, node + 1) for node in nodes if (node + 1) % SIDE]
    wires += [(node, node + SIDE) for node in nodes[:-SIDE]]
    lines = [f"NODES {len(nodes)}", "label x y", *(f"n{node} 0 0" for node in nodes),
             f"EDGES {2 * len(wires)}", "label src dest weight bw delay"]
    for a, b in wires:
        weight = chance.randint(1, 100)
        lines += [f"there {a} {b} {weight} 1 1", f"back {b} {a} {weight} 1 1"]
    path.write_text("\n".join(lines) + "\n")
    return path


def run(program, graph, questions):
    *totals, seconds = subprocess.run([BUILD / program, graph], input=questions, text=True,
                                      capture_output=True, check=True).stdout.splitlines()
    return totals, float(seconds)


def compare(graph, count):
    nodes = int(graph.read_text().split()[1])
    chance = random.Random(2)
    questions = "".join("{} {}\n".format(*chance.sample(range(nodes), 2)) for _ in range(count))
    times = []
    for _ in range(ROUNDS):
        totals, seconds = zip(*(run(program, graph, questions)
                                for program in ["engine_paths", "igraph_paths"]))
        assert totals[0] == totals[1] and len(totals[0]) == count
        times.append(seconds)
    ours, theirs = (statistics.median(column) / count * 1e6 for column in zip(*times))
    report(f"a path among {nodes:,} nodes, against igraph", ours / theirs, 0.5,
           f"{ours:.1f} and {theirs:.1f} microseconds, over {count:,} pairs")


def paths(lab):
    if SAMPLE.exists():
        compare(SAMPLE, 5000)
    else:
        print("left out: paths on the 315-node sample, which is in ../shared")
    compare(write_mesh(lab.folder / "mesh.graph"), 500)
