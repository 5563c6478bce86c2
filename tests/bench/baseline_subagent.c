/*
 * The benchmark's yardstick: a stock net-snmp subagent, written as mib2c.table_data.conf would have
 * it, that serves the peer table of a saved walk from a table_tdata container.
 *
 *   baseline_subagent AGENTX_SOCKET WALK
 */
#include "agent/varbind.h"

#include "yang/recording_file.h"

#define COLUMN_LIMIT 64

struct peer_entry {
    struct {
        enum mib_syntax syntax;
        uint32_t number;
    } columns[COLUMN_LIMIT];
};

static int handle(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                  netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    (void)handler;
    (void)registration;
    for (netsnmp_request_info *request = requests; request; request = request->next) {
        if (info->mode != MODE_GET || request->processed)
            continue;
        const struct peer_entry *entry = netsnmp_tdata_extract_entry(request);
        if (!entry) {
            netsnmp_set_request_error(info, request, SNMP_NOSUCHINSTANCE);
            continue;
        }
        size_t column = netsnmp_extract_table_info(request)->colnum;
        struct mib_value value;
        mib_value_start(&value, entry->columns[column].syntax);
        value.number = entry->columns[column].number;
        varbind_write_value(request->requestvb, &value);
    }
    return SNMP_ERR_NOERROR;
}

static void add_row(netsnmp_tdata *table, const struct peer *peer)
{
    const struct map_table *columns = map_find_table(&pcep_mapping, ROW_PEER);
    struct peer_entry *entry = xcalloc(1, sizeof *entry);
    netsnmp_tdata_row *row = netsnmp_tdata_create_row();
    u_long index = peer->row.entity_index;
    long family = peer->row.address.family;

    for (size_t i = 0; i < columns->count; i++) {
        const struct map_object *object = &columns->objects[i];
        struct map_value value;
        struct mib_value mib;
        map_read(object, &peer->row, &recorded_clock, &value);
        map_to_mib(object->type, &value, &mib);
        entry->columns[object->column].syntax = mib.syntax;
        entry->columns[object->column].number = mib.number;
    }
    row->data = entry;
    netsnmp_tdata_row_add_index(row, ASN_UNSIGNED, &index, sizeof index);
    netsnmp_tdata_row_add_index(row, ASN_INTEGER, &family, sizeof family);
    netsnmp_tdata_row_add_index(row, ASN_OCTET_STR, peer->row.address.octets,
                                ip_family_size(peer->row.address.family));
    netsnmp_tdata_add_row(table, row);
}

static void register_table(const struct entity *entity)
{
    static const oid peer_table[] = {1, 3, 6, 1, 2, 1, 227, 1, 2};
    netsnmp_table_registration_info *shape = xcalloc(1, sizeof *shape);
    netsnmp_tdata *table = netsnmp_tdata_create_table("pcePcepPeerTable", 0);

    netsnmp_table_helper_add_indexes(shape, ASN_UNSIGNED, ASN_INTEGER, ASN_OCTET_STR, 0);
    shape->min_column = 3;
    shape->max_column = 49;
    for (size_t i = 0; i < entity->peers.count; i++)
        add_row(table, entity->peers.items[i]);
    netsnmp_tdata_register(netsnmp_create_handler_registration("pcePcepPeerTable", handle,
                                                               peer_table, OID_LENGTH(peer_table),
                                                               HANDLER_CAN_RONLY),
                           table, shape);
}

int main(int argc, char **argv)
{
    struct error error = {"usage: baseline_subagent AGENTX_SOCKET WALK"};
    struct yang_schema *schema = argc == 3 ? yang_schema_open(NULL, &error) : NULL;
    struct recording walk;

    recording_init(&walk);
    if (!schema || !recording_read_file(schema, argv[2], &walk, &error)) {
        fprintf(stderr, "%s\n", error.text);
        return EXIT_FAILED;
    }
    netsnmp_enable_subagent();
    netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_X_SOCKET, argv[1]);
    init_agent("baseline");
    register_table(model_main_entity(&walk.model));
    init_snmp("baseline");
    fputs("ready\n", stderr);
    while (agent_check_and_process(true) >= 0)
        continue;
    return EXIT_FAILED;
}
