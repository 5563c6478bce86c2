"""Reduces MIB and YANG modules to their facts, so that two renderings can be compared.

libsmi and libyang do the parsing; this file reads what they print. The facts of a module are a
dict from each definition's name or path to its properties, without any prose.
"""
import os
import re
import subprocess
import xml.etree.ElementTree as ElementTree

PROSE = {"description", "reference", "organization", "contact", "error-message"}
# Hints to NETCONF access control, which is not implemented. They do not bear on data.
ACCESS_CONTROL = {"ietf-netconf-acm:default-deny-all", "ietf-netconf-acm:default-deny-write"}
SMI_ACCESS = re.compile(r"(\w+)\s+OBJECT-TYPE\s+SYNTAX\s.*?MAX-ACCESS\s+(\S+)", re.DOTALL)
YANG_NODES = {"container", "list", "leaf", "leaf-list", "choice", "case", "anydata", "anyxml",
              "rpc", "action", "input", "output", "notification"}
YANG_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|[{};]|[^\s{};"]+')
XPATH_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[\w:.-]+|\S""")
YIN = "{urn:ietf:params:xml:ns:yang:yin:1}"


def run(*command, **environment):
    """Returns (stdout, stderr) of a tool that must succeed."""
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          timeout=60, env={**os.environ, **environment})
    assert done.returncode == 0, done.stderr
    return done.stdout, done.stderr


def differences(ours, theirs):
    """Names the definitions of ours that are absent from theirs, or not the same there."""
    return [name for name in ours if ours[name] != theirs.get(name)]


def smi_tool(tool, folders, *arguments):
    """Runs a libsmi tool that sees no MIB outside the folders."""
    return run(tool, "-c", os.devnull, *arguments, SMIPATH=":".join(map(str, folders)))


def smi_properties(element):
    """Named OIDs inside the element, such as a row's columns, are definitions of their own."""
    children = [smi_properties(child) for child in element
                if child.tag not in PROSE and "oid" not in child.attrib]
    return element.tag, element.attrib, (element.text or "").strip(), children


def mib_facts(folders, module):
    # -k, because libsmi finds fault with the base types in any SNMPv2-SMI, the published one too.
    dump, _ = smi_tool("smidump", folders, "-k", "-f", "xml", module)
    root = ElementTree.fromstring(dump)
    definitions = root.findall(".//*[@oid]") + root.findall("typedefs/typedef")
    facts = {element.get("name"): smi_properties(element) for element in definitions}
    # libsmi merges read-create with read-write, so that one word comes from the source.
    source = next(path for folder in folders for path in folder.glob(f"{module}.txt"))
    for name, access in SMI_ACCESS.findall(source.read_text()):
        if access == "read-create":
            facts[name][1]["access"] = access
    for latest in root.findall("module/revision")[:1]:
        facts["latest revision"] = smi_properties(latest)
    return facts


def xpath(expression):
    """Evens out spacing, the kind of quote, and brackets around the whole expression."""
    tokens = XPATH_TOKEN.findall(expression.replace('\\"', "'").replace("\\n", " "))
    if tokens[0] == "(" and tokens[-1] == ")" and tokens.count("(") == 1:
        tokens = tokens[1:-1]
    return " ".join(tokens)


def yang_statements(tokens):
    """Reads (keyword, argument, substatements) up to the end of the enclosing block."""
    statements, words = [], []
    for token in tokens:
        if token == "}":
            break
        if token not in ("{", ";"):
            words.append(token[1:-1] if token.startswith('"') else token)
            continue
        keyword, argument, words = words[0], " ".join(words[1:]), []
        body = yang_statements(tokens) if token == "{" else []
        if keyword not in PROSE and keyword not in ACCESS_CONTROL:
            statements.append(
                (keyword, xpath(argument) if keyword in ("must", "when") else argument, body))
    return statements


def add_compiled_nodes(facts, parent, statements):
    for keyword, name, body in statements:
        if keyword in YANG_NODES:
            path = f"{parent}/{name or keyword}"
            facts[path] = [keyword] + [item for item in body if item[0] not in YANG_NODES]
            add_compiled_nodes(facts, path, body)


def yang_facts(*arguments, modules=("ietf-pcep", "ietf-pcep-stats")):
    """The compiled nodes of those modules, in schema order.

    Groupings, augments, features and deviations are applied, and types are resolved.
    """
    printed, _ = run("yanglint", "-D", "-f", "info", *arguments)
    # libyang 2.1.30 leaves out the closing quote of `unique`.
    printed = re.sub(r'^( *unique "[^"\n]*);$', r'\1";', printed, flags=re.MULTILINE)
    facts = {}
    for _, module, body in yang_statements(iter(YANG_TOKEN.findall(printed))):
        if module in modules:
            facts[module] = [item for item in body
                             if item[0] in ("namespace", "prefix", "revision")]
            add_compiled_nodes(facts, module, body)
    return facts


def yin_names(element, keyword):
    return [child.get("name") for child in element.findall(YIN + keyword)]


def add_source_nodes(facts, parent, element, groupings):
    for child in element:
        keyword, name = child.tag.removeprefix(YIN), child.get("name")
        if keyword == "uses":
            add_source_nodes(facts, parent, groupings.get(name, []), groupings)
        elif keyword == "augment":
            add_source_nodes(facts, child.get("target-node"), child, groupings)
        elif keyword in YANG_NODES:
            path = f"{parent}/{name or keyword}"
            facts[path] = yin_names(child, "type"), yin_names(child, "if-feature")
            add_source_nodes(facts, path, child, groupings)


def yang_source_facts(module, *arguments):
    """What compiling erases: features, typedefs, and each node's type name and if-features."""
    printed, _ = run("yanglint", "-D", "-i", "-f", "yin", *arguments, module)
    root = ElementTree.fromstring(printed)
    facts = {f"feature {name}": True for name in yin_names(root, "feature")}
    for typedef in root.findall(YIN + "typedef"):
        facts[f"typedef {typedef.get('name')}"] = [
            (item.tag, item.attrib) for item in typedef.iter() if item.attrib]
    groupings = {grouping.get("name"): grouping for grouping in root.findall(YIN + "grouping")}
    add_source_nodes(facts, "", root, groupings)
    return facts


def yang_identities(module, *arguments):
    """Each identity's bases."""
    printed, _ = run("yanglint", "-D", "-i", "-f", "yin", *arguments, module)
    return {identity.get("name"): yin_names(identity, "base")
            for identity in ElementTree.fromstring(printed).findall(YIN + "identity")}
