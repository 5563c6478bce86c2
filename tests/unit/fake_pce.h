/* A PCC and its PCE in one, for router A of the lab. It answers from the lab's topology. */
#ifndef TESTS_FAKE_PCE_H
#define TESTS_FAKE_PCE_H

#include "te/pce.h"

void fake_pce_attach(void);
void fake_pce_detach(void);
void fake_pce_set_reachable(bool is_reachable);
size_t fake_pce_pending(void);

/* As when a session ends while another PCE is there. */
void fake_pce_fail_over(void);

/* Answers until nothing is asked any more, and returns how often it did. */
size_t fake_pce_answer(bool tells_totals);

/* Orders of bandwidth in kilobits a second, along a way such as "ABD". They let the lab settle. */
bool fake_pce_update(const char *name, uint32_t number, const char *way, double kilobits);
bool fake_pce_stop(const char *name, uint32_t number);
bool fake_pce_initiate(const char *name, uint32_t number, const char *way, double kilobits);

/* Since the last call, such as "t 1 active ABD 100 #7, t 1 gone". */
const char *fake_pce_reports(void);

#endif
