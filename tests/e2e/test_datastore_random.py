"""Random edits against a model of RFC 6241 section 7.2: the same verdict, and the same result."""
import copy
import random
import signal

from datastore import Refused, Session, op, pcep

PEERS = [f"198.51.100.{host}" for host in range(1, 4)]
HOPS = [f"10.0.0.{host}" for host in range(1, 5)]
OPERATIONS = [None] * 6 + ["merge", "replace", "create", "delete", "remove"]
PATHS = "pcep-bridge:static-path"

# A leaf has its values, and a list or leaf-list has (keys, what is in an entry).
SHAPE = {"description": ["a", "b"], "keepalive-timer": [30, 9],
         "peers": {"peer": (PEERS, {"description": ["a", "b"]})},
         PATHS: (PEERS, {"hop": (HOPS, None)})}
KEYS = {"peer": lambda key: {"addr": key},
        PATHS: lambda key: {"source": key, "destination": PEERS[0]}}


def draw(rng, shape):
    """Steps of (name, key or None, operation, insert and its anchor, value or steps)."""
    steps = []
    for name, kind in shape.items():
        keys, inner = kind if isinstance(kind, tuple) else ([None], kind)
        for key in rng.sample(keys, rng.randint(name == "hop", min(len(keys), 2))):
            operation = rng.choice(OPERATIONS)
            places = inner is None and operation in ("merge", "replace", "create")
            place = (rng.choice(["first", "last", "before", "after"]), rng.choice(keys))
            content = draw(rng, inner) if isinstance(inner, dict) else inner and rng.choice(inner)
            steps.append((name, key, operation, place if places else None, content))
    return steps


def members(steps):
    result = {}
    for name, key, operation, place, content in steps:
        attributes = {"insert": place[0]} if place else {}
        attributes |= {"value": place[1]} if place and place[0] in ("before", "after") else {}
        if isinstance(content, list):
            content = (KEYS[name](key) if key else {}) | members(content)
        result.setdefault(name, []).append(op(operation, key if content is None else content,
                                              **attributes))
    return result


def move(level, slot, where, anchor):
    if where in ("before", "after") and anchor not in level:
        raise Refused("bad-attribute")
    if anchor != slot or where in ("first", "last"):
        order = [other for other in level if other != slot]
        at = {"first": 0, "last": len(order)}.get(where)
        order.insert(order.index(anchor) + (where == "after") if at is None else at, slot)
        level.update({other: level.pop(other) for other in order})


def apply(level, steps, inherited):
    """A level is {(name, key): a value or a level}, in order."""
    given = []
    for name, key, operation, place, content in steps:
        slot, operation = (name, key), operation or inherited
        must_exist = operation == "delete" or operation == "none" and name != "peers"
        if operation == "create" and slot in level:
            raise Refused("data-exists")
        if slot not in level and must_exist:
            raise Refused("data-missing")
        if operation in ("delete", "remove"):
            level.pop(slot, None)
            continue
        if isinstance(content, list):
            apply(level.setdefault(slot, {}), content, operation)
        elif operation != "none":
            level[slot] = content
        if place:
            move(level, slot, place[0], (name, place[1]))
        elif name == "hop" and inherited == "replace":
            before = [other for other in level if other in given]
            move(level, slot, *(("after", before[-1]) if before else ("first", None)))
        given.append(slot)
    for slot in list(level):
        if slot not in given and inherited == "replace" or slot[0] == "peers" and not level[slot]:
            del level[slot]


def plain(level):
    """Only the hops have an order."""
    return {"hops": [key for name, key in level if name == "hop"]} | {
        slot: plain(value) if isinstance(value, dict) else value for slot, value in level.items()}


def level_of(content, shape):
    level = {}
    for name, kind in shape.items():
        if name not in content:
            continue
        if not isinstance(kind, tuple):
            level[name, None] = level_of(content[name], kind) if name == "peers" else content[name]
            continue
        for entry in content[name]:
            key = entry if name == "hop" else entry.get("addr") or entry["source"]
            level[name, key] = kind[1] and level_of(entry, kind[1])
    return level


def test_random_edits(lab):
    rng = random.Random(6241)
    daemon = lab.pcepd()
    session, model, verdicts = Session(daemon), {}, []
    for _ in range(400):
        steps = draw(rng, {name: kind for name, kind in SHAPE.items() if rng.random() < 0.5})
        default = rng.choice(["merge", "merge", "none"])
        expected, wanted = None, copy.deepcopy(model)
        try:
            apply(wanted, steps, default)
            if any(name == PATHS and not hops for (name, _), hops in wanted.items()):
                raise Refused("operation-failed")
            model = wanted
        except Refused as refused:
            expected = refused.args[0]
        try:
            verdicts.append(session.edit(pcep(**members(steps)), default_operation=default))
        except Refused as refused:
            verdicts.append(refused.args[0].tag)
        assert (verdicts[-1], plain(level_of(session.entity(), SHAPE))) == (
            expected, plain(model)), (default, steps)
    assert set(verdicts) == {None, "data-exists", "data-missing", "bad-attribute",
                             "operation-failed"}
    assert verdicts.count(None) > 100
    daemon.stop(signal.SIGKILL)
    daemon.start()
    assert plain(level_of(Session(daemon).entity(), SHAPE)) == plain(model)
