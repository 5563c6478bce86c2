"""One small state as JSON and as XML, and pcepctl reading such documents."""
import json
import re

from pcepd import PCEPCTL, document

PCEP = "urn:ietf:params:xml:ns:yang:ietf-pcep"
ENTITY = "/ietf-pcep:pcep/entity"
STATE = document({
    "addr": ["192.0.2.1"], "role": "pce", "description": "Zürich", "max-sessions": 9,
    "peers": [
        {"addr": "192.0.2.7", "role": "pcc", "ietf-pcep-stats:stats": {"pcerr-sent": 3},
         "sessions": {"session": [{"initiator": "remote", "state": "session-up"}]}},
        {"addr": "2001:db8::7", "role": "pce"}]})


def xml_lines(members):
    for member, value in members.items():
        module, _, name = member.rpartition(":")
        tag = f'<{name} xmlns="urn:ietf:params:xml:ns:yang:{module}">' if module else f"<{name}>"
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, dict):
                yield from [tag, *xml_lines(item), f"</{name}>"]
            else:
                yield f"{tag}{json.dumps(item, ensure_ascii=False).strip(chr(34))}</{name}>"


def as_xml(members):
    return "\n".join(xml_lines(members)) + "\n"


def as_json(members):
    return json.dumps(members, indent=1, ensure_ascii=False) + "\n"


JSON, XML = as_json(STATE), as_xml(STATE)


def line_of(text, part):
    return text[:text.index(part)].count("\n") + 1


def feed(lab, command, content, status=0):
    """Gives a command its standard input. Returns its output, and its messages without labels."""
    content = content if isinstance(content, bytes) else content.encode()
    result = lab.run(command, input=content, text=False, status=status)
    assert result.returncode in (0, 1) and not (result.returncode and result.stdout), content
    return result.stdout.decode(), [re.sub(r"^\w+: (\w+: standard input: )?", "", line)
                                    for line in result.stderr.decode().split("\n")[:-1]]


def convert(lab, content, *options, status=0):
    return feed(lab, [PCEPCTL, "convert", "-", *options], content, status)


def read(lab, content):
    """The converted document and the warnings, without the notes on placeholders."""
    output, messages = convert(lab, content)
    return json.loads(output), [line for line in messages if line.startswith("line ")]


def refusal(lab, content):
    return convert(lab, content, status=1)[1][-1]


def skipped(line, what, count=1):
    return f"line {line}: skipped {what}, which is unknown or not implemented ({count})"
