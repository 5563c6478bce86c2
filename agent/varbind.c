#include "agent/varbind.h"

static const u_char asn_types[] = {
    [MIB_INTEGER] = ASN_INTEGER,     [MIB_UNSIGNED] = ASN_UNSIGNED, [MIB_COUNTER] = ASN_COUNTER,
    [MIB_TIMETICKS] = ASN_TIMETICKS, [MIB_OCTETS] = ASN_OCTET_STR,  [MIB_OID] = ASN_OBJECT_ID,
};

/* The cast also undoes the AgentX parser's sign extension of sub-identifiers from 2^31 up. */
void varbind_read_oid(const oid *ids, size_t length, struct mib_oid *out)
{
    out->length = LESSER(length, MIB_OID_LIMIT);
    for (size_t i = 0; i < out->length; i++)
        out->ids[i] = (uint32_t)ids[i];
}

size_t varbind_write_oid(const struct mib_oid *from, oid *ids)
{
    for (size_t i = 0; i < from->length; i++)
        ids[i] = from->ids[i];
    return from->length;
}

bool varbind_read_value(const netsnmp_variable_list *varbind, struct mib_value *value)
{
    const u_char *type = memchr(asn_types, varbind->type, sizeof asn_types);

    if (!type)
        return false;
    mib_value_start(value, (enum mib_syntax)(type - asn_types));
    if (value->syntax == MIB_OID) {
        value->length = varbind->val_len / sizeof(oid);
        for (size_t i = 0; i < LESSER(value->length, MIB_OID_LIMIT); i++)
            value->ids[i] = (uint32_t)varbind->val.objid[i];
    } else if (value->syntax != MIB_OCTETS) {
        value->number = (uint32_t)*varbind->val.integer;
    } else if (varbind->val_len) {
        value->length = varbind->val_len;
        memcpy(value->octets, varbind->val.string, LESSER(value->length, sizeof value->octets));
    }
    return true;
}

static void write_pointer(netsnmp_variable_list *varbind, const struct mib_value *value)
{
    oid ids[MIB_OID_LIMIT];

    for (size_t i = 0; i < value->length; i++)
        ids[i] = value->ids[i];
    snmp_set_var_typed_value(varbind, ASN_OBJECT_ID, ids, value->length * sizeof *ids);
}

void varbind_write_value(netsnmp_variable_list *varbind, const struct mib_value *value)
{
    u_long number =
        value->syntax == MIB_INTEGER ? (u_long)(long)(int32_t)value->number : value->number;

    if (value->syntax == MIB_OCTETS)
        snmp_set_var_typed_value(varbind, ASN_OCTET_STR, value->octets, value->length);
    else if (value->syntax == MIB_OID)
        write_pointer(varbind, value);
    else
        snmp_set_var_typed_value(varbind, asn_types[value->syntax], &number, sizeof number);
}

void varbind_write_cell(netsnmp_variable_list *varbind, const struct mib_cell *cell)
{
    oid name[MIB_OID_LIMIT];

    snmp_set_var_objid(varbind, name, varbind_write_oid(&cell->oid, name));
    varbind_write_value(varbind, &cell->value);
}
