"""Wireshark's dissector, as a second opinion on PCEP messages such as a peer's `received`."""
import json

from pcep_wire import PORT


def dissect(lab, messages, *fields):
    """For each message, a dictionary of the named fields to lists of their values."""
    capture = lab.new_folder("tshark") / "capture"
    lab.run(["text2pcap", "-q", "-T", f"{PORT},{PORT}", "-", capture],
            input="".join(f"000000 {message.hex(' ')}\n" for message in messages))
    options = [word for field in fields for word in ("-e", field)]
    packets = json.loads(lab.run(["tshark", "-n", "-r", capture, "-T", "json", *options]).stdout)
    return [packet["_source"]["layers"] for packet in packets]
