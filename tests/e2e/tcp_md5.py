"""Scripted peers whose segments the kernel signs (RFC 2385), and pcepd's settings for that."""
import datetime
import socket
import struct

import pcep_wire as wire
from peer import Listener, Peer, bound_socket

TCP_MD5SIG = 14
CHAIN = {"key-chain": "pcep"}


def key(secret):
    return {"crypto-algorithm": "ietf-key-chain:md5", "keystring": secret}


def chain(starts):
    """The document of CHAIN, from each secret's start in seconds since 1970."""
    def date(seconds):
        return datetime.datetime.fromtimestamp(seconds, datetime.timezone.utc).isoformat()

    return {"ietf-key-chain:key-chains": {"key-chain": [{"name": "pcep", "key": [
        {"key-id": str(number), "crypto-algorithm": "ietf-key-chain:md5",
         "key-string": {"keystring": secret},
         "lifetime": {"send-accept-lifetime": {"start-date-time": date(int(start))}}}
        for number, (secret, start) in enumerate(starts.items(), 1)]}]}}


def sign(own, remote, secret):
    """Sets or replaces a socket's key for one address."""
    name = struct.pack("H", own.family) + bytes(6 if ":" in remote else 2)
    name += socket.inet_pton(own.family, remote)
    own.setsockopt(socket.IPPROTO_TCP, TCP_MD5SIG,
                   struct.pack("128sBBHi80s", name, 0, 0, len(secret), 0, secret.encode()))


def signed_socket(lab, destination, source, secret):
    own = bound_socket(lab, source, 0)
    if secret:
        sign(own, destination, secret)
    return own


def connect(lab, destination, source, secret):
    own = signed_socket(lab, destination, source, secret)
    own.connect((destination, wire.PORT))
    return Peer(own)


def knock(lab, destination, source, secret):
    """Sends a single SYN, and returns whether it was answered. Loopback answers at once."""
    with signed_socket(lab, destination, source, secret) as own:
        own.settimeout(0.1)
        return own.connect_ex((destination, wire.PORT)) == 0


def listen(lab, address, dialler, secret):
    listener = Listener(lab, address)
    sign(listener.socket, dialler, secret)
    return listener
