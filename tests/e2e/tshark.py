"""Wireshark's dissectors, as a second opinion on PCEP messages and on frames."""
import json
import re
from xml.etree import ElementTree

import captures
from pcep_wire import PORT


def dissect(lab, messages, *fields):
    """For each message, a dictionary of the named fields to lists of their values."""
    capture = lab.new_folder("tshark") / "capture"
    lab.run(["text2pcap", "-q", "-T", f"{PORT},{PORT}", "-", capture],
            input="".join(f"000000 {message.hex(' ')}\n" for message in messages))
    options = [word for field in fields for word in ("-e", field)]
    packets = json.loads(lab.run(["tshark", "-n", "-r", capture, "-T", "json", *options]).stdout)
    return [packet["_source"]["layers"] for packet in packets]


def all_fields(lab, capture, protocol):
    """For each packet of a file that has the protocol, all its fields, as `dissect` gives them."""
    text = lab.run(["tshark", "-n", "-r", capture, "-Y", protocol, "-T", "pdml"]).stdout
    for layer in ElementTree.fromstring(text).iterfind(f"packet/proto[@name='{protocol}']"):
        fields = {}
        for field in layer.iter("field"):
            if field.get("name"):
                fields.setdefault(field.get("name"), []).append(field.get("show"))
        yield fields


def explain(lab, frames):
    """All that it has to say of each Ethernet frame, which is a captures.Packet, as text."""
    text = lab.run(["tshark", "-n", "-V", "-o", "ip.check_checksum:TRUE", "-r", "-"],
                   input=captures.pcap(frames), text=False).stdout.decode(errors="replace")
    return re.split(r"^(?=Frame \d+:)", text, flags=re.M)[1:]


def faults(explanation):
    """The lines in which it complains. A wrong RSVP checksum is no expert's matter to it."""
    return re.findall(r"^.*(?:Expert Info \((?:Warning|Error)|Malformed|\[incorrect).*$",
                      explanation, re.M)
