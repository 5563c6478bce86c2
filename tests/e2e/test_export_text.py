"""Exports are printed by our own code, so libyang's printer and other parsers judge the text."""
import json
from xml.etree import ElementTree

import pytest

from documents import PCEP, convert, feed
from pcepd import PCEPCTL, document
from walks import random_cells, walk_text, with_gaps
from yanglint import Yanglint

AWKWARD = " <a>\n & \"b\" \\ \t\r\x7f\x85\u202e é "


@pytest.mark.parametrize("form", ["json", "xml"])
@pytest.mark.parametrize("seed", range(3))
def test_the_text_is_what_libyang_prints(lab, form, seed):
    walk = walk_text(with_gaps(random_cells(seed, peers=6), seed))
    ours, _ = feed(lab, [PCEPCTL, "walk2yang", "-", "--format", form], walk)
    judge = Yanglint.own(lab)
    theirs = lab.run(["yanglint", "-t", "get", "-f", form, *judge.arguments,
                      *judge.write({f"export.{form}": ours})]).stdout
    assert ours == theirs


def test_a_description_is_escaped_and_comes_back_whole(lab):
    source = json.dumps(document({"addr": ["192.0.2.1"], "role": "pce", "description": AWKWARD}))
    as_json, as_xml = (convert(lab, source, "--format", form)[0] for form in ("json", "xml"))
    assert not set(as_json + as_xml) & set("\t\r\x7f\x85\u202e")
    assert ElementTree.fromstring(as_xml).findtext(f".//{{{PCEP}}}description") == AWKWARD
    for text in (as_json, convert(lab, as_xml)[0]):
        assert json.loads(text)["ietf-pcep:pcep"]["entity"]["description"] == AWKWARD
