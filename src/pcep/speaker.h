/*
 * Our own PCEP speaker: one entity, as PCE, PCC or both. It runs on the protocol loop with the
 * model's lock held, takes time as an argument, and reaches the network through a transport.
 */
#ifndef PCEP_SPEAKER_H
#define PCEP_SPEAKER_H

#include "base/timer.h"
#include "model/model.h"
#include "path/service.h"
#include "pcep/transport.h"

struct pcep_speaker *pcep_speaker_new(struct model *model, struct timer_queue *timers,
                                      struct pcep_transport *transport, struct path_service *paths);

struct te_manager;

/*
 * Gives it the tunnels, before or after its first configuration. It has to do with them only while
 * it is a PCC, and until it is shut down. The manager must outlive it.
 */
void pcep_speaker_attach(struct pcep_speaker *speaker, struct te_manager *manager, usec_t now);

/*
 * Makes the speaker match a configuration, given as an entity with its configured peers. The first
 * call adds the entity to the model; later ones close only the sessions that the change rules out.
 */
void pcep_speaker_configure(struct pcep_speaker *speaker, const struct entity *wanted, usec_t now);

/* Closes every session and stops listening, for good. */
void pcep_speaker_shut_down(struct pcep_speaker *speaker, usec_t now);
/* After it was configured and shut down. Its entity leaves the model. */
void pcep_speaker_free(struct pcep_speaker *speaker);

/* Declares overload for some seconds (0: until told otherwise), or withdraws that. */
void pcep_speaker_command_overload(struct pcep_speaker *speaker, bool active, uint32_t seconds,
                                   usec_t now);

struct pcep_speaker_status {
    bool overloaded;
    size_t pending_requests;
    uint64_t refused_connections;
    struct error listen_failure; /* empty if there is none */
};

struct pcep_speaker_status pcep_speaker_status(const struct pcep_speaker *speaker);

#endif
