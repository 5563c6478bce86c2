#include "yang/modules.h"

#include <string.h>

#include "base/util.h"

EMBED(pcep_text, "ietf-pcep.yang");
EMBED(stats_text, "ietf-pcep-stats.yang");
EMBED(network_text, "ietf-network.yang");
EMBED(links_text, "ietf-network-topology.yang");
EMBED(te_types_text, "ietf-te-types.yang");
EMBED(te_topology_text, "ietf-te-topology.yang");
EMBED(te_text, "ietf-te.yang");
EMBED(computation_text, "ietf-te-path-computation.yang");
EMBED(access_control_text, "ietf-netconf-acm.yang");
EMBED(interfaces_text, "ietf-interfaces.yang");
EMBED(interface_types_text, "iana-if-type.yang");
EMBED(key_chain_text, "ietf-key-chain.yang");
EMBED(crypto_types_text, "ietf-crypto-types.yang");
EMBED(keystore_text, "ietf-keystore.yang");
EMBED(truststore_text, "ietf-truststore.yang");
EMBED(tls_common_text, "ietf-tls-common.yang");
EMBED(tls_server_text, "ietf-tls-server.yang");
EMBED(tls_client_text, "ietf-tls-client.yang");
EMBED(routing_types_text, "ietf-routing-types.yang");
EMBED(routing_text, "ietf-routing.yang");
EMBED(mpls_text, "ietf-mpls.yang");
EMBED(mpls_static_text, "ietf-mpls-static.yang");
EMBED(rsvp_text, "ietf-rsvp.yang");
EMBED(rsvp_extended_text, "ietf-rsvp-extended.yang");
EMBED(packet_types_text, "ietf-te-packet-types.yang");
EMBED(te_device_text, "ietf-te-device.yang");
EMBED(te_mpls_text, "ietf-te-mpls.yang");
EMBED(rsvp_te_text, "ietf-rsvp-te.yang");
EMBED(rsvp_te_mpls_text, "ietf-rsvp-te-mpls.yang");
EMBED(bridge_text, "pcep-bridge.yang");
EMBED(bridge_rsvp_text, "pcep-bridge-rsvp.yang");
EMBED(deviations_text, "pcep-bridge-deviations.yang");
EMBED(topology_deviations_text, "pcep-bridge-topology-deviations.yang");
EMBED(te_deviations_text, "pcep-bridge-te-deviations.yang");
EMBED(routing_deviations_text, "pcep-bridge-routing-deviations.yang");

EMBED(pcep_2017_text, "2017/ietf-pcep.yang");
EMBED(stats_2017_text, "2017/ietf-pcep-stats.yang");

static const struct {
    const char *revision;
    const char *name;
    const char *text;
} modules[] = {
    {"2025-09-12", "ietf-pcep", pcep_text},
    {"2025-09-12", "ietf-pcep-stats", stats_text},
    {"2025-09-12", "ietf-network", network_text},
    {"2025-09-12", "ietf-network-topology", links_text},
    {"2025-09-12", "ietf-te-types", te_types_text},
    {"2025-09-12", "ietf-te-topology", te_topology_text},
    {"2025-09-12", "ietf-te", te_text},
    {"2025-09-12", "ietf-te-path-computation", computation_text},
    {"2025-09-12", "ietf-netconf-acm", access_control_text},
    {"2025-09-12", "ietf-interfaces", interfaces_text},
    {"2025-09-12", "iana-if-type", interface_types_text},
    {"2025-09-12", "ietf-key-chain", key_chain_text},
    {"2025-09-12", "ietf-crypto-types", crypto_types_text},
    {"2025-09-12", "ietf-keystore", keystore_text},
    {"2025-09-12", "ietf-truststore", truststore_text},
    {"2025-09-12", "ietf-tls-common", tls_common_text},
    {"2025-09-12", "ietf-tls-server", tls_server_text},
    {"2025-09-12", "ietf-tls-client", tls_client_text},
    {"2025-09-12", "ietf-routing-types", routing_types_text},
    {"2025-09-12", "ietf-routing", routing_text},
    {"2025-09-12", "ietf-mpls", mpls_text},
    {"2025-09-12", "ietf-mpls-static", mpls_static_text},
    {"2025-09-12", "ietf-rsvp", rsvp_text},
    {"2025-09-12", "ietf-rsvp-extended", rsvp_extended_text},
    {"2025-09-12", "ietf-te-packet-types", packet_types_text},
    {"2025-09-12", "ietf-te-device", te_device_text},
    {"2025-09-12", "ietf-te-mpls", te_mpls_text},
    {"2025-09-12", "ietf-rsvp-te", rsvp_te_text},
    {"2025-09-12", "ietf-rsvp-te-mpls", rsvp_te_mpls_text},
    {"2025-09-12", "pcep-bridge", bridge_text},
    {"2025-09-12", "pcep-bridge-rsvp", bridge_rsvp_text},
    {"2025-09-12", "pcep-bridge-deviations", deviations_text},
    {"2025-09-12", "pcep-bridge-topology-deviations", topology_deviations_text},
    {"2025-09-12", "pcep-bridge-te-deviations", te_deviations_text},
    {"2025-09-12", "pcep-bridge-routing-deviations", routing_deviations_text},
    {"2017-07-01", "ietf-pcep", pcep_2017_text},
    {"2017-07-01", "ietf-pcep-stats", stats_2017_text},
};

const char *yang_module_text(const char *name, const char *revision)
{
    for (size_t i = 0; i < COUNT_OF(modules); i++)
        if (strcmp(modules[i].name, name) == 0 && strcmp(modules[i].revision, revision) == 0)
            return modules[i].text;
    return NULL;
}

const char *yang_module_name(size_t position)
{
    return position < COUNT_OF(modules) ? modules[position].name : NULL;
}
