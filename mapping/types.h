/* The types and rules that the mapping tables are written with. */
#ifndef MAPPING_TYPES_H
#define MAPPING_TYPES_H

#include "mapping/mapping.h"

extern const struct map_type type_counter;
extern const struct map_type type_unsigned;
extern const struct map_type type_octet;
extern const struct map_type type_port;
extern const struct map_type type_seconds;
extern const struct map_type type_seconds_8;
extern const struct map_type type_seconds_16;
extern const struct map_type type_seconds_16_positive;
extern const struct map_type type_minutes;
extern const struct map_type type_milliseconds;
extern const struct map_type type_time_stamp;
extern const struct map_type type_seconds_left;
extern const struct map_type type_seconds_left_8;
extern const struct map_type type_truth;
extern const struct map_type type_address_type;
extern const struct map_type type_address;
extern const struct map_type type_admin_status;
extern const struct map_type type_oper_status;
extern const struct map_type type_role;
extern const struct map_type type_initiator;
extern const struct map_type type_session_state;
extern const struct map_type type_sync_state;

extern const struct map_rule rule_pce_peer;
extern const struct map_rule rule_pcc_peer;
extern const struct map_rule rule_peer_role;
extern const struct map_rule rule_session_role;
extern const struct map_rule rule_keepalive_timer;
extern const struct map_rule rule_dead_timer;
extern const struct map_rule rule_redelegation_timeout;
extern const struct map_rule rule_pce_entity;
extern const struct map_rule rule_pce_id;
extern const struct map_rule rule_locally_overloaded;
extern const struct map_rule rule_peer_overloaded;
extern const struct map_rule rule_unless_zero;
extern const struct map_rule rule_observed;
extern const struct map_rule rule_unless_a_minute;
extern const struct map_rule rule_mib_index;

/* Ours, for a leaf that the standard makes mandatory. */
#define STATE_TIMEOUT 60

#define ENTITY(field) offsetof(struct entity, field)
#define SETTING(field) offsetof(struct entity, settings.field)
#define PEER(field) offsetof(struct peer, field)
#define SESSION(field) offsetof(struct session, field)
#define ROWS(array) array, COUNT_OF(array)

#endif
