#!/usr/bin/env bash
# A private snmpd, snmptrapd, PCE and PCC on loopback. Nothing outside a temporary folder is touched.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d /tmp/pcep-demo.XXXXXX)
started=()
finish() {
    [ ${#started[@]} = 0 ] || kill "${started[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
}
trap finish EXIT
trap 'exit 1' INT TERM

export PATH=$root/build:$PATH:/usr/sbin
export MIBDIRS=$root/mibs:$root/mibs/base MIBS=ALL SNMPCONFPATH=$work SNMP_PERSISTENT_DIR=$work
mkdir "$work/cert_indexes"
cd "$work"

# Loopback is a whole /8, so addresses of our own keep clear of anything that is running.
net=127.$((RANDOM % 200 + 16)).$((RANDOM % 256))
pce=$net.1 pcc=$net.2 agent=$net.1:16161 receiver=$net.1:16162

start() {
    local log=$1
    shift
    "$@" >>"$log" 2>&1 &
    started+=($!)
}
await() {
    for _ in $(seq 200); do
        if grep -qs "$1" "$2"; then return; fi
        sleep 0.05
    done
    echo "Gave up waiting for \"$1\" in $2:" >&2
    tail ./*.log >&2
    exit 1
}
say() { printf '\n== %s\n' "$*"; }
show() {
    printf '$ %s\n' "$*"
    "$@"
}
show_trap() {
    await "$1" trapd.log
    grep "$1" trapd.log | tr '\t' '\n'
}

cat >master.cfg <<END
agentaddress udp:$agent
rocommunity public 127.0.0.0/8
master agentx
agentXSocket $work/agentx
trap2sink udp:$receiver public
END
echo "authCommunity log public" >receiver.cfg
cat >pce.json <<END
{"ietf-pcep:pcep": {"entity": {
  "addr": ["$pce"], "role": "pce",
  "pcep-bridge:accept-from": ["$net.0/24"],
  "pcep-bridge:static-path": [
    {"source": "192.0.2.1", "destination": "192.0.2.9", "hop": ["192.0.2.5", "192.0.2.9"]}]}}}
END
pcepctl init --addr "$pcc" --pce "$pce" -o pcc.json

say "Starting snmptrapd, snmpd, a PCE on $pce and a PCC on $pcc"
start trapd.log snmptrapd -f -C -c receiver.cfg -Lf trapd.log -n -X -F '%v\n' "udp:$receiver"
await "NET-SNMP version" trapd.log
start snmpd.log snmpd -f -C -c master.cfg -Lf snmpd.log -r -I vacm_conf,system_mib
await "NET-SNMP version" snmpd.log
start pce.log pcepd -c pce.json -s pce.sock --state-dir pce.state -x "$work/agentx"
await "registered with the master" pce.log
start pcc.log pcepd -c pcc.json -s pcc.sock --state-dir pcc.state -x "$work/no-master"
await "session up" pcc.log

say "The trap receiver hears of the session"
show_trap pcePcepSessUp

say "The PCC asks for a path"
show pcepctl -s pcc.sock path 192.0.2.1 192.0.2.9

say "The PCE, as an NMS sees it"
show snmpwalk -v2c -c public "$agent" PCE-PCEP-MIB::pcePcepMIB

say "The same facts as RFC 9826 data"
show pcepctl -s pce.sock export

say "The PCC stops"
kill "${started[-1]}"
show_trap pcePcepSessDown
