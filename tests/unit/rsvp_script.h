/* Plays router 0 of a rig, message by message, to router 1. What it sends arrives at once. */
#ifndef TESTS_RSVP_SCRIPT_H
#define TESTS_RSVP_SCRIPT_H

#include "rsvp/encode.h"
#include "tests/unit/rsvp_rig.h"

#define SCRIPT_ADDRESS "10.0.0.1"
#define SCRIPT_EPOCH 77

/* Any of these may be changed between messages. */
struct rsvp_script {
    struct rsvp_rig *rig;
    size_t link;
    struct ip_address address;
    struct ip_address destination;
    uint8_t flags;
    struct rsvp_id id; /* sent unless its number is 0, which then goes up */

    const struct key *key; /* may be NULL */
    uint8_t integrity_flags;
    uint64_t sequence; /* the next */

    uint32_t instance;
    bool has_restart_times;
    uint32_t restart_time;
    uint32_t recovery_time;

    struct buffer *collects; /* if it is given, messages are added to it in place of being sent */
};

struct rsvp_script script_new(struct rsvp_rig *rig);

/* Both free the buffer. */
void script_send(struct rsvp_script *script, uint8_t type, struct buffer *objects);
void script_send_bytes(struct rsvp_script *script, struct buffer *bytes);

void script_hello(struct rsvp_script *script, uint8_t type, uint32_t destination_instance);
void script_challenge(struct rsvp_script *script, uint8_t type, struct rsvp_challenge challenge);
void script_ack(struct rsvp_script *script, uint8_t type, struct rsvp_id id);

/* For the ids from 1 on. */
void script_summary(struct rsvp_script *script, uint32_t count);

/* A Path with a period of 30 s, or a PathTear. */
void script_path(struct rsvp_script *script, uint8_t type, struct rsvp_lsp_id id);
void script_resv(struct rsvp_script *script, struct rsvp_lsp_id id, uint32_t label);

#endif
