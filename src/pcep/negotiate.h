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

#endif
