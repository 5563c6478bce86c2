/*
 * Which Keepalive and DeadTimer values are acceptable. In the limits, as on the wire, 0 means "no
 * timer" and ranks above every other value: a maximum of 0 allows anything, and a minimum of 0
 * allows only 0 (RFC 7420, pcePcepEntityMaxKeepAliveTimer and the three after it).
 */
#ifndef PCEP_NEGOTIATE_H
#define PCEP_NEGOTIATE_H

#include "model/rows.h"
#include "pcep/decode.h"

bool pcep_timers_acceptable(const struct entity_settings *settings, const struct pcep_open *open);

/* The acceptable Open that is closest to this one. */
struct pcep_open pcep_timers_proposal(const struct entity_settings *settings,
                                      const struct pcep_open *open);

/* The DeadTimer that really runs: none without Keepalives (RFC 5440 section 7.3). */
uint8_t pcep_effective_dead_timer(const struct pcep_open *open);

/* RFC 7420 shows each of the Opens' values only from the state in which it is settled. */
void pcep_show_opens(struct session *row, enum session_state state, const struct pcep_open *local,
                     const struct pcep_open *remote);

/* After a message from the peer. Returns the seconds that it now has for the next; 0 for any. */
uint32_t pcep_show_hold_time(struct session *row, const struct pcep_open *remote, usec_t now);

#endif
