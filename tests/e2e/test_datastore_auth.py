"""Edits never drop or show the secrets of PCEP's `auth`."""
import json

import pytest

from auth_documents import BY_CHAIN, DIRECT, HEXADECIMAL, PASSWORD, chains, every_form, secrets_in
from datastore import ENTITY, Session, op, pcep, refusal, stored
from tls_modules import judge


def kinds(daemon):
    return [row["auth"] for row in [daemon.show("entity"), *daemon.show("peers")]]


@pytest.mark.threads
def test_every_form_outlasts_being_fed_back(lab, shared):
    entity, beside = every_form(lab.address, lab.new_folder("keys"))
    daemon = lab.pcepd(entity, network=beside)
    session = Session(daemon)
    before, protected = session.config(), kinds(daemon)
    secrets = secrets_in(daemon.config.read_text())
    for arguments in {"command": "datastore-replace"}, {"default_operation": "replace"}, {}:
        session.edit(before, **arguments)
        assert (session.config(), kinds(daemon)) == (before, protected)
        assert secrets_in(stored(daemon)) == secrets != []
    assert secrets_in(json.dumps([before, session.get()]) + daemon.log()) == []
    judge(lab, shared).check("config", {"config.json": json.dumps(before)})
    judge(lab, shared).check("data", {"get.json": json.dumps(session.get())})

    fresh = Session(lab.pcepd({"pcep-bridge:port": 4190}))
    for peer in before["ietf-pcep:pcep"]["entity"]["peers"]["peer"][:2]:
        assert refusal(fresh.edit, pcep(peers={"peer": [peer]})).tag == "missing-element"
    for part in pcep(auth=before["ietf-pcep:pcep"]["entity"]["auth"]), {
            "ietf-keystore:keystore": before["ietf-keystore:keystore"]}:
        refused = refusal(fresh.edit, part)
        assert (refused.tag, refused.element) == ("missing-element", "cleartext-private-key")


def test_one_form_gives_way_to_another(lab):
    daemon = lab.pcepd({"auth": DIRECT})
    session = Session(daemon)
    refused = refusal(session.edit, pcep(auth={"keystring": op("delete")}))
    assert (refused.tag, refused.path) == ("missing-element", ENTITY + "/auth")
    refused = refusal(session.edit, pcep(auth={"crypto-algorithm": PASSWORD}))
    assert (refused.tag, secrets_in(refused.message)) == ("invalid-value", [])
    assert refusal(session.edit, pcep(auth=BY_CHAIN)).app_tag == "instance-required"
    for auth in HEXADECIMAL, BY_CHAIN, DIRECT:
        session.edit(pcep(auth=auth) | chains())
        assert json.loads(stored(daemon))["ietf-pcep:pcep"]["entity"]["auth"] == auth
    session.edit(pcep(auth=op("delete")))
    assert PASSWORD not in stored(daemon) and "auth" not in daemon.show("entity")
