/*
 * MPLS-TE-STD-MIB (RFC 3812) = the model = ietf-te and pcep-bridge. Every object has a leaf of ours
 * that can hold any value. Where the tables of leaves at the end give its field a standard leaf,
 * ours is written only if that one does not say the same.
 */
#include "mapping/types.h"

#define OWN "pcep-bridge:mib/"
#define TYPES "ietf-te-types:"
#define SUMMARY(field) offsetof(struct tunnel_summary, field)
#define TUNNEL(field) offsetof(struct tunnel_row, field)
#define HOP(field) offsetof(struct hop_row, field)
#define RESOURCE(field) offsetof(struct resource_row, field)
#define PART(number) offsetof(struct indexed_row, index[number])
#define KEY (MAP_INDEX | MAP_STRUCTURE)

/* clang-format off */

#define UNSIGNED(name, low, high, unit) {name, MIB_UNSIGNED, FIELD_NUMBER, low, high, unit, .is_open = true}
#define OCTETS(name, low, high, spelt) {name, MIB_OCTETS, FIELD_OCTETS, low, high, .spelling = (spelt), .is_open = true}
#define LABELS(...) .labels = (const struct map_label[]){__VA_ARGS__, {0}}
#define ENUMERATION(name, ...) {name, MIB_INTEGER, LABELS(__VA_ARGS__), .is_open = true}
#define BITS(...) {"BITS", MIB_OCTETS, FIELD_BITS, LABELS(__VA_ARGS__), .is_open = true}
#define LABEL(value, mib, yang) {value, value, mib, yang}

static const struct map_type tunnel_index = UNSIGNED("MplsTunnelIndex", 0, UINT16_MAX, NULL);
static const struct map_type next_tunnel_index = UNSIGNED("IndexIntegerNextFree", 0, UINT16_MAX, NULL);
static const struct map_type instance = UNSIGNED("MplsTunnelInstanceIndex", 0, UINT32_MAX, NULL);
static const struct map_type path_index = UNSIGNED("MplsPathIndex", 1, UINT32_MAX, NULL);
static const struct map_type path_or_zero = UNSIGNED("MplsPathIndexOrZero", 0, UINT32_MAX, NULL);
static const struct map_type resource_index = UNSIGNED("Unsigned32", 1, INT32_MAX, NULL);
static const struct map_type next_resource = UNSIGNED("Unsigned32", 0, INT32_MAX, NULL);
static const struct map_type affinity = UNSIGNED("MplsTunnelAffinity", 0, UINT32_MAX, NULL);
static const struct map_type prefix_length = UNSIGNED("InetAddressPrefixLength", 0, 2040, NULL);
static const struct map_type bit_rate = UNSIGNED("MplsBitRate", 0, UINT32_MAX, "kilobits per second");
static const struct map_type burst_size = UNSIGNED("MplsBurstSize", 0, UINT32_MAX, "bytes");
static const struct map_type weight = UNSIGNED("Unsigned32", 0, UINT8_MAX, NULL);
static const struct map_type lsr_id = {"MplsExtendedTunnelId", MIB_UNSIGNED, FIELD_NUMBER, .max = UINT32_MAX, .spelling = SPELL_ADDRESS};
static const struct map_type if_index = {"InterfaceIndexOrZero", MIB_INTEGER, FIELD_NUMBER, .max = INT32_MAX, .is_open = true};
static const struct map_type priority = {"Integer32", MIB_INTEGER, FIELD_NUMBER, .max = 7, .is_open = true};
static const struct map_type duration = {"TimeTicks", MIB_TIMETICKS, FIELD_DURATION, .max = UINT32_MAX};
static const struct map_type pointer = {"RowPointer", MIB_OID, .field = FIELD_POINTER};

static const struct map_type text = OCTETS("SnmpAdminString", 0, 255, SPELL_ESCAPED);
static const struct map_type hop_address = OCTETS("TeHopAddress", 0, 32, SPELL_ADDRESS);
static const struct map_type as_number = OCTETS("TeHopAddressAS", 4, 4, SPELL_NUMBER);
static const struct map_type unnumbered = OCTETS("TeHopAddressUnnum", 4, 4, SPELL_NUMBER);
static const struct map_type lsp_id = OCTETS("MplsLSPID", 2, 6, SPELL_USUAL);

static const struct map_type protocols = BITS(
    LABEL(1 << 0, "other", "other"),
    LABEL(1 << 1, "ospf", "ospf"),
    LABEL(1 << 2, "isis", "isis"));
static const struct map_type attributes = BITS(
    LABEL(TUNNEL_FAST_REROUTE, "fastReroute", "fast-reroute"),
    LABEL(TUNNEL_MERGING_PERMITTED, "mergingPermitted", "merging-permitted"),
    LABEL(TUNNEL_IS_PERSISTENT, "isPersistent", "is-persistent"),
    LABEL(TUNNEL_IS_PINNED, "isPinned", "is-pinned"),
    LABEL(TUNNEL_RECORD_ROUTE, "recordRoute", "record-route"));

static const struct map_type truth = ENUMERATION("TruthValue",
    {true, 1, "true", "true"},
    {false, 2, "false", "false"});
static const struct map_type owner = ENUMERATION("MplsOwner",
    LABEL(OWNER_UNKNOWN, "unknown", "unknown"),
    LABEL(OWNER_OTHER, "other", "other"),
    LABEL(OWNER_SNMP, "snmp", "snmp"),
    LABEL(OWNER_LDP, "ldp", "ldp"),
    LABEL(OWNER_CRLDP, "crldp", "crldp"),
    LABEL(OWNER_RSVP_TE, "rsvpTe", "rsvp-te"),
    LABEL(OWNER_POLICY_AGENT, "policyAgent", "policy-agent"));
static const struct map_type role = ENUMERATION("INTEGER",
    LABEL(TUNNEL_HEAD, "head", "head"),
    LABEL(TUNNEL_TRANSIT, "transit", "transit"),
    LABEL(TUNNEL_TAIL, "tail", "tail"),
    LABEL(TUNNEL_HEAD_TAIL, "headTail", "head-tail"));
static const struct map_type signalling = ENUMERATION("INTEGER",
    LABEL(SIGNALLING_NONE, "none", "none"),
    LABEL(SIGNALLING_RSVP, "rsvp", "rsvp"),
    LABEL(SIGNALLING_CRLDP, "crldp", "crldp"),
    LABEL(SIGNALLING_OTHER, "other", "other"));
static const struct map_type admin_status = ENUMERATION("INTEGER",
    LABEL(TUNNEL_UP, "up", "up"),
    LABEL(TUNNEL_DOWN, "down", "down"),
    LABEL(TUNNEL_TESTING, "testing", "testing"));
static const struct map_type oper_status = ENUMERATION("INTEGER",
    LABEL(TUNNEL_UP, "up", "up"),
    LABEL(TUNNEL_DOWN, "down", "down"),
    LABEL(TUNNEL_TESTING, "testing", "testing"),
    LABEL(TUNNEL_UNKNOWN, "unknown", "unknown"),
    LABEL(TUNNEL_DORMANT, "dormant", "dormant"),
    LABEL(TUNNEL_NOT_PRESENT, "notPresent", "not-present"),
    LABEL(TUNNEL_LOWER_LAYER_DOWN, "lowerLayerDown", "lower-layer-down"));
static const struct map_type row_status = ENUMERATION("RowStatus",
    LABEL(ROW_STATUS_ACTIVE, "active", "active"),
    LABEL(ROW_STATUS_NOT_IN_SERVICE, "notInService", "not-in-service"),
    LABEL(ROW_STATUS_NOT_READY, "notReady", "not-ready"),
    LABEL(ROW_STATUS_CREATE_AND_GO, "createAndGo", NULL),
    LABEL(ROW_STATUS_CREATE_AND_WAIT, "createAndWait", NULL),
    LABEL(ROW_STATUS_DESTROY, "destroy", NULL));
static const struct map_type storage_type = ENUMERATION("StorageType",
    LABEL(STORAGE_OTHER, "other", "other"),
    LABEL(STORAGE_VOLATILE, "volatile", "volatile"),
    LABEL(STORAGE_NON_VOLATILE, "nonVolatile", "non-volatile"),
    LABEL(STORAGE_PERMANENT, "permanent", "permanent"),
    LABEL(STORAGE_READ_ONLY, "readOnly", "read-only"));
static const struct map_type address_type = ENUMERATION("TeHopAddressType",
    LABEL(HOP_TYPE_UNKNOWN, "unknown", "unknown"),
    LABEL(HOP_TYPE_IPV4, "ipv4", "ipv4"),
    LABEL(HOP_TYPE_IPV6, "ipv6", "ipv6"),
    LABEL(HOP_TYPE_AS, "asnumber", "as-number"),
    LABEL(HOP_TYPE_UNNUMBERED, "unnum", "unnumbered"),
    LABEL(HOP_TYPE_LSP_ID, "lspid", "lsp-id"));
static const struct map_type strictness = ENUMERATION("INTEGER",
    LABEL(HOP_STRICT, "strict", "strict"),
    LABEL(HOP_LOOSE, "loose", "loose"));
static const struct map_type computation = ENUMERATION("INTEGER",
    LABEL(PATH_DYNAMIC, "dynamic", "dynamic"),
    LABEL(PATH_EXPLICIT, "explicit", "explicit"));
static const struct map_type frequency = ENUMERATION("INTEGER",
    LABEL(1, "unspecified", "unspecified"),
    LABEL(2, "frequent", "frequent"),
    LABEL(3, "veryFrequent", "very-frequent"));

/* As ietf-te spells them. Of two labels with one value, or one identity, the first counts. */
#define STANDARD(...) {"INTEGER", MIB_INTEGER, LABELS(__VA_ARGS__)}

static const struct map_type plain_text = OCTETS("SnmpAdminString", 0, 255, SPELL_TEXT);
static const struct map_type plain_priority = {"Integer32", MIB_INTEGER, FIELD_NUMBER, .max = 7};
static const struct map_type signaling_type = STANDARD(
    LABEL(SIGNALLING_NONE, "none", TYPES "path-setup-static"),
    LABEL(SIGNALLING_RSVP, "rsvp", TYPES "path-setup-rsvp"),
    LABEL(SIGNALLING_OTHER, "other", NULL),
    LABEL(SIGNALLING_OTHER, "other", TYPES "path-setup-sr"));
static const struct map_type admin_state = STANDARD(
    LABEL(TUNNEL_UP, "up", TYPES "tunnel-admin-state-up"),
    LABEL(TUNNEL_UP, "up", TYPES "tunnel-admin-state-auto"),
    LABEL(TUNNEL_DOWN, "down", TYPES "tunnel-admin-state-down"),
    LABEL(TUNNEL_TESTING, "testing", TYPES "tunnel-admin-state-down"));
static const struct map_type tunnel_state = STANDARD(
    LABEL(TUNNEL_UP, "up", TYPES "tunnel-state-up"),
    LABEL(TUNNEL_DOWN, "down", TYPES "tunnel-state-down"),
    LABEL(TUNNEL_TESTING, "testing", TYPES "tunnel-state-down"),
    LABEL(TUNNEL_DORMANT, "dormant", TYPES "tunnel-state-down"),
    LABEL(TUNNEL_NOT_PRESENT, "notPresent", TYPES "tunnel-state-down"),
    LABEL(TUNNEL_LOWER_LAYER_DOWN, "lowerLayerDown", TYPES "tunnel-state-down"));
static const struct map_type lsp_state = STANDARD(
    LABEL(TUNNEL_UP, "up", TYPES "lsp-state-up"),
    LABEL(TUNNEL_UP, "up", TYPES "lsp-state-setup-ok"),
    LABEL(TUNNEL_DOWN, "down", TYPES "lsp-state-down"),
    LABEL(TUNNEL_DOWN, "down", TYPES "lsp-state-setting-up"),
    LABEL(TUNNEL_DOWN, "down", TYPES "lsp-state-setup-failed"),
    LABEL(TUNNEL_DOWN, "down", TYPES "lsp-state-tearing-down"),
    LABEL(TUNNEL_TESTING, "testing", TYPES "lsp-state-down"),
    LABEL(TUNNEL_DORMANT, "dormant", TYPES "lsp-state-down"),
    LABEL(TUNNEL_NOT_PRESENT, "notPresent", TYPES "lsp-state-down"),
    LABEL(TUNNEL_LOWER_LAYER_DOWN, "lowerLayerDown", TYPES "lsp-state-down"));
static const struct map_type origin_type = STANDARD(
    LABEL(TUNNEL_HEAD, "head", "ingress"),
    LABEL(TUNNEL_TRANSIT, "transit", "transit"),
    LABEL(TUNNEL_TAIL, "tail", "egress"),
    LABEL(TUNNEL_HEAD_TAIL, "headTail", "ingress"));

static const struct map_object scalars[] = {
    {"mplsTunnelConfigured", 1, &type_unsigned, SUMMARY(configured), OWN "configured", 0, NULL},
    {"mplsTunnelActive", 2, &type_unsigned, SUMMARY(active), OWN "active", 0, NULL},
    {"mplsTunnelTEDistProto", 3, &protocols, SUMMARY(distribution_protocols), OWN "distribution-protocols", 0, NULL},
    {"mplsTunnelMaxHops", 4, &type_unsigned, SUMMARY(max_hops), OWN "max-hops", 0, NULL},
    {"mplsTunnelNotificationMaxRate", 5, &type_unsigned, SUMMARY(notification_max_rate), OWN "notification-max-rate", 0, NULL},
};

static const struct map_object before_tunnels[] = {
    {"mplsTunnelIndexNext", 1, &next_tunnel_index, SUMMARY(next_tunnel_index), OWN "next-tunnel-index", 0, NULL},
};

static const struct map_object tunnel_objects[] = {
    {"mplsTunnelIndex", 1, &tunnel_index, PART(0), OWN "identifier", MAP_INDEX, NULL},
    {"mplsTunnelInstance", 2, &instance, PART(1), OWN "instance", MAP_INDEX, NULL},
    {"mplsTunnelIngressLSRId", 3, &lsr_id, PART(2), OWN "source", MAP_INDEX, NULL},
    {"mplsTunnelEgressLSRId", 4, &lsr_id, PART(3), OWN "destination", MAP_INDEX, NULL},
    {"mplsTunnelName", 5, &text, TUNNEL(name), OWN "name", 0, NULL},
    {"mplsTunnelDescr", 6, &text, TUNNEL(description), OWN "description", 0, NULL},
    {"mplsTunnelIsIf", 7, &truth, TUNNEL(is_interface), OWN "is-interface", 0, NULL},
    {"mplsTunnelIfIndex", 8, &if_index, TUNNEL(if_index), OWN "if-index", 0, NULL},
    {"mplsTunnelOwner", 9, &owner, TUNNEL(owner), OWN "owner", 0, NULL},
    {"mplsTunnelRole", 10, &role, TUNNEL(role), OWN "role", 0, NULL},
    {"mplsTunnelXCPointer", 11, &pointer, TUNNEL(cross_connect), OWN "cross-connect", 0, NULL},
    {"mplsTunnelSignallingProto", 12, &signalling, TUNNEL(signalling), OWN "signaling-type", 0, NULL},
    {"mplsTunnelSetupPrio", 13, &priority, TUNNEL(setup_priority), OWN "setup-priority", 0, NULL},
    {"mplsTunnelHoldingPrio", 14, &priority, TUNNEL(hold_priority), OWN "hold-priority", 0, NULL},
    {"mplsTunnelSessionAttributes", 15, &attributes, TUNNEL(attributes), OWN "session-attributes", 0, NULL},
    {"mplsTunnelLocalProtectInUse", 16, &truth, TUNNEL(local_protect_in_use), OWN "local-protect-in-use", 0, NULL},
    {"mplsTunnelResourcePointer", 17, &pointer, TUNNEL(resource), OWN "resource", 0, NULL},
    {"mplsTunnelPrimaryInstance", 18, &instance, TUNNEL(primary_instance), OWN "primary-instance", 0, NULL},
    {"mplsTunnelInstancePriority", 19, &type_unsigned, TUNNEL(instance_priority), OWN "instance-priority", 0, NULL},
    {"mplsTunnelHopTableIndex", 20, &path_or_zero, TUNNEL(hop_list), OWN "hop-list", 0, NULL},
    {"mplsTunnelPathInUse", 21, &path_or_zero, TUNNEL(path_in_use), OWN "path-in-use", 0, NULL},
    {"mplsTunnelARHopTableIndex", 22, &path_or_zero, TUNNEL(actual_hop_list), OWN "actual-hop-list", 0, NULL},
    {"mplsTunnelCHopTableIndex", 23, &path_or_zero, TUNNEL(computed_hop_list), OWN "computed-hop-list", 0, NULL},
    {"mplsTunnelIncludeAnyAffinity", 24, &affinity, TUNNEL(include_any), OWN "include-any", 0, NULL},
    {"mplsTunnelIncludeAllAffinity", 25, &affinity, TUNNEL(include_all), OWN "include-all", 0, NULL},
    {"mplsTunnelExcludeAnyAffinity", 26, &affinity, TUNNEL(exclude_any), OWN "exclude-any", 0, NULL},
    {"mplsTunnelTotalUpTime", 27, &duration, TUNNEL(total_up), OWN "total-up-time", 0, NULL},
    {"mplsTunnelInstanceUpTime", 28, &duration, TUNNEL(instance_up), OWN "instance-up-time", 0, NULL},
    {"mplsTunnelPrimaryUpTime", 29, &duration, TUNNEL(primary_up), OWN "primary-up-time", 0, NULL},
    {"mplsTunnelPathChanges", 30, &type_counter, TUNNEL(path_changes), OWN "path-changes", 0, NULL},
    {"mplsTunnelLastPathChange", 31, &duration, TUNNEL(since_path_change), OWN "since-path-change", 0, NULL},
    {"mplsTunnelCreationTime", 32, &type_time_stamp, TUNNEL(creation_time), OWN "creation-time", 0, NULL},
    {"mplsTunnelStateTransitions", 33, &type_counter, TUNNEL(state_transitions), OWN "state-transitions", 0, NULL},
    {"mplsTunnelAdminStatus", 34, &admin_status, TUNNEL(admin_status), OWN "admin-state", 0, NULL},
    {"mplsTunnelOperStatus", 35, &oper_status, TUNNEL(oper_status), OWN "operational-state", 0, NULL},
    {"mplsTunnelRowStatus", 36, &row_status, TUNNEL(row_status), OWN "row-status", 0, NULL},
    {"mplsTunnelStorageType", 37, &storage_type, TUNNEL(storage_type), OWN "storage-type", 0, NULL},
};

static const struct map_object before_hops[] = {
    {"mplsTunnelHopListIndexNext", 3, &path_or_zero, SUMMARY(next_hop_list), OWN "next-hop-list", 0, NULL},
};

static const struct map_object hop_objects[] = {
    {"mplsTunnelHopListIndex", 1, &path_index, PART(0), "list", KEY, NULL},
    {"mplsTunnelHopPathOptionIndex", 2, &path_index, PART(1), "path-option", KEY, NULL},
    {"mplsTunnelHopIndex", 3, &path_index, PART(2), "index", KEY, NULL},
    {"mplsTunnelHopAddrType", 4, &address_type, HOP(address_type), "address-type", 0, NULL},
    {"mplsTunnelHopIpAddr", 5, &hop_address, HOP(address), "address", 0, NULL},
    {"mplsTunnelHopIpPrefixLen", 6, &prefix_length, HOP(prefix_length), "prefix-length", 0, NULL},
    {"mplsTunnelHopAsNumber", 7, &as_number, HOP(as_number), "as-number", 0, NULL},
    {"mplsTunnelHopAddrUnnum", 8, &unnumbered, HOP(unnumbered), "link-tp-id", 0, NULL},
    {"mplsTunnelHopLspId", 9, &lsp_id, HOP(lsp_id), "lsp-id", 0, NULL},
    {"mplsTunnelHopType", 10, &strictness, HOP(strictness), "hop-type", 0, NULL},
    {"mplsTunnelHopInclude", 11, &truth, HOP(include), "include", 0, NULL},
    {"mplsTunnelHopPathOptionName", 12, &text, HOP(option_name), "path-name", 0, NULL},
    {"mplsTunnelHopEntryPathComp", 13, &computation, HOP(computation), "computation", 0, NULL},
    {"mplsTunnelHopRowStatus", 14, &row_status, HOP(row_status), "row-status", 0, NULL},
    {"mplsTunnelHopStorageType", 15, &storage_type, HOP(storage_type), "storage-type", 0, NULL},
};

static const struct map_object before_resources[] = {
    {"mplsTunnelResourceIndexNext", 5, &next_resource, SUMMARY(next_resource), OWN "next-resource", 0, NULL},
};

static const struct map_object resource_objects[] = {
    {"mplsTunnelResourceIndex", 1, &resource_index, PART(0), "index", KEY, NULL},
    {"mplsTunnelResourceMaxRate", 2, &bit_rate, RESOURCE(max_rate), "max-rate", 0, NULL},
    {"mplsTunnelResourceMeanRate", 3, &bit_rate, RESOURCE(mean_rate), "mean-rate", 0, NULL},
    {"mplsTunnelResourceMaxBurstSize", 4, &burst_size, RESOURCE(max_burst_size), "max-burst-size", 0, NULL},
    {"mplsTunnelResourceMeanBurstSize", 5, &burst_size, RESOURCE(mean_burst_size), "mean-burst-size", 0, NULL},
    {"mplsTunnelResourceExBurstSize", 6, &burst_size, RESOURCE(excess_burst_size), "excess-burst-size", 0, NULL},
    {"mplsTunnelResourceFrequency", 7, &frequency, RESOURCE(frequency), "frequency", 0, NULL},
    {"mplsTunnelResourceWeight", 8, &weight, RESOURCE(weight), "weight", 0, NULL},
    {"mplsTunnelResourceRowStatus", 9, &row_status, RESOURCE(row_status), "row-status", 0, NULL},
    {"mplsTunnelResourceStorageType", 10, &storage_type, RESOURCE(storage_type), "storage-type", 0, NULL},
};

static const struct map_object actual_hop_objects[] = {
    {"mplsTunnelARHopListIndex", 1, &path_index, PART(0), "list", KEY, NULL},
    {"mplsTunnelARHopIndex", 2, &path_index, PART(1), "index", KEY, NULL},
    {"mplsTunnelARHopAddrType", 3, &address_type, HOP(address_type), "address-type", 0, NULL},
    {"mplsTunnelARHopIpAddr", 4, &hop_address, HOP(address), "address", 0, NULL},
    {"mplsTunnelARHopAddrUnnum", 5, &unnumbered, HOP(unnumbered), "link-tp-id", 0, NULL},
    {"mplsTunnelARHopLspId", 6, &lsp_id, HOP(lsp_id), "lsp-id", 0, NULL},
};

static const struct map_object computed_hop_objects[] = {
    {"mplsTunnelCHopListIndex", 1, &path_index, PART(0), "list", KEY, NULL},
    {"mplsTunnelCHopIndex", 2, &path_index, PART(1), "index", KEY, NULL},
    {"mplsTunnelCHopAddrType", 3, &address_type, HOP(address_type), "address-type", 0, NULL},
    {"mplsTunnelCHopIpAddr", 4, &hop_address, HOP(address), "address", 0, NULL},
    {"mplsTunnelCHopIpPrefixLen", 5, &prefix_length, HOP(prefix_length), "prefix-length", 0, NULL},
    {"mplsTunnelCHopAsNumber", 6, &as_number, HOP(as_number), "as-number", 0, NULL},
    {"mplsTunnelCHopAddrUnnum", 7, &unnumbered, HOP(unnumbered), "link-tp-id", 0, NULL},
    {"mplsTunnelCHopLspId", 8, &lsp_id, HOP(lsp_id), "lsp-id", 0, NULL},
    {"mplsTunnelCHopType", 9, &strictness, HOP(strictness), "hop-type", 0, NULL},
};

static const struct map_object after_tables[] = {
    {"mplsTunnelNotificationEnable", 11, &truth, SUMMARY(notifications_enabled), OWN "notification-enable", MAP_LAST, NULL},
};

static const struct map_object tunnel_leaves[] = {
    {NULL, 0, &plain_text, TUNNEL(name), "name", MAP_CONFIG, NULL},
    {NULL, 0, &type_unsigned, PART(0), "identifier", MAP_CONFIG | MAP_INDEX, NULL},
    {NULL, 0, &lsr_id, PART(2), "source/te-node-id", MAP_CONFIG | MAP_INDEX, NULL},
    {NULL, 0, &lsr_id, PART(3), "destination/te-node-id", MAP_CONFIG | MAP_INDEX, NULL},
    {NULL, 0, &plain_text, TUNNEL(description), "description", MAP_CONFIG | MAP_SPARSE, NULL},
    {NULL, 0, &signaling_type, TUNNEL(signalling), "signaling-type", MAP_CONFIG, NULL},
    {NULL, 0, &plain_priority, TUNNEL(setup_priority), "setup-priority", MAP_CONFIG, NULL},
    {NULL, 0, &plain_priority, TUNNEL(hold_priority), "hold-priority", MAP_CONFIG, NULL},
    {NULL, 0, &admin_state, TUNNEL(admin_status), "admin-state", MAP_CONFIG, NULL},
    {NULL, 0, &tunnel_state, TUNNEL(oper_status), "operational-state", 0, NULL},
};

static const struct map_object lsp_leaves[] = {
    {NULL, 0, &plain_text, TUNNEL(name), "tunnel-name", 0, NULL},
    {NULL, 0, &type_port, PART(0), "tunnel-id", MAP_INDEX, NULL},
    {NULL, 0, &type_port, PART(1), "lsp-id", MAP_INDEX, NULL},
    {NULL, 0, &lsr_id, PART(2), "source", MAP_INDEX, NULL},
    {NULL, 0, &lsr_id, PART(3), "destination", MAP_INDEX, NULL},
    {NULL, 0, &origin_type, TUNNEL(role), "origin-type", 0, NULL},
    {NULL, 0, &signaling_type, TUNNEL(signalling), "signaling-type", 0, NULL},
    {NULL, 0, &lsp_state, TUNNEL(oper_status), "operational-state", 0, NULL},
};

/* These two are settings of our own. */
static const struct map_object te_leaves[] = {
    {NULL, 0, &type_unsigned, SUMMARY(notification_max_rate), "pcep-bridge:notification-max-rate", MAP_CONFIG | MAP_SPARSE, NULL},
    {NULL, 0, &type_truth, SUMMARY(notifications_enabled), "pcep-bridge:notification-enable", MAP_CONFIG | MAP_SPARSE, NULL},
};

static const struct map_table tables[] = {
    {ROW_TE, INDEX_SCALAR, {1}, 1, ROWS(scalars), NULL},
    {ROW_TE, INDEX_SCALAR, {2}, 1, ROWS(before_tunnels), NULL},
    {ROW_TUNNEL, INDEX_4_NUMBERS, {2, 2, 1}, 3, ROWS(tunnel_objects), NULL},
    {ROW_TE, INDEX_SCALAR, {2}, 1, ROWS(before_hops), NULL},
    {ROW_HOP, INDEX_3_NUMBERS, {2, 4, 1}, 3, ROWS(hop_objects), NULL},
    {ROW_TE, INDEX_SCALAR, {2}, 1, ROWS(before_resources), NULL},
    {ROW_RESOURCE, INDEX_1_NUMBER, {2, 6, 1}, 3, ROWS(resource_objects), NULL},
    {ROW_ACTUAL_HOP, INDEX_2_NUMBERS, {2, 7, 1}, 3, ROWS(actual_hop_objects), NULL},
    {ROW_COMPUTED_HOP, INDEX_2_NUMBERS, {2, 8, 1}, 3, ROWS(computed_hop_objects), NULL},
    {ROW_TE, INDEX_SCALAR, {2}, 1, ROWS(after_tables), NULL},
    {ROW_TUNNEL, INDEX_4_NUMBERS, {0}, 0, ROWS(tunnel_leaves), NULL},
    {ROW_LSP, INDEX_4_NUMBERS, {0}, 0, ROWS(lsp_leaves), NULL},
    {ROW_TE, INDEX_SCALAR, {0}, 0, ROWS(te_leaves), NULL},
};

static const struct map_object event_leaves[] = {
    {NULL, 0, &plain_text, TUNNEL(name), "name", 0, NULL},
    {NULL, 0, &tunnel_index, PART(0), "identifier", MAP_INDEX, NULL},
    {NULL, 0, &instance, PART(1), "instance", MAP_INDEX, NULL},
    {NULL, 0, &lsr_id, PART(2), "source", MAP_INDEX, NULL},
    {NULL, 0, &lsr_id, PART(3), "destination", MAP_INDEX, NULL},
    {NULL, 0, &admin_status, TUNNEL(admin_status), "admin-state", 0, NULL},
    {NULL, 0, &oper_status, TUNNEL(oper_status), "operational-state", 0, NULL},
};

static const struct map_notification notifications[] = {
    {TUNNEL_EVENT_UP, "mplsTunnelUp", 1, {34, 35}, "tunnel-up", ROWS(event_leaves)},
    {TUNNEL_EVENT_DOWN, "mplsTunnelDown", 2, {34, 35}, "tunnel-down", ROWS(event_leaves)},
    {TUNNEL_EVENT_REROUTED, "mplsTunnelRerouted", 3, {34, 35}, "tunnel-rerouted", ROWS(event_leaves)},
    {TUNNEL_EVENT_REOPTIMIZED, "mplsTunnelReoptimized", 4, {34, 35}, "tunnel-reoptimized", ROWS(event_leaves)},
};

/* clang-format on */

const struct mapping te_mapping = {
    "MPLS-TE-STD-MIB", {1, 3, 6, 1, 2, 1, 10, 166, 3}, 9, NULL, ROWS(tables), ROWS(notifications),
};
