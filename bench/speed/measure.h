/* Timing a workload on every driver, and checking Weft's picture. */
#ifndef WEFT_BENCH_MEASURE_H
#define WEFT_BENCH_MEASURE_H

#include "harness/contestant.h"
#include "speed/workloads.h"

typedef struct race_setup {
    driver weft;
    peer_list peers;
    uint32_t rounds;
    const char *picture_folder; /* where to save each driver's picture; may be NULL */
} race_setup;

typedef struct measurement {
    const workload *load;
    score weft, peers[MAX_PEERS]; /* A peer that cannot do the job has infinite times. */
    double avx2_frame_ms;         /* of a lit workload, with Weft held to AVX2; 0 if not measured */
    double peer_frame_ms, peer_first_ms; /* the least of any peer */
    double difference;                   /* from the nearest peer's picture, in 8-bit steps */
    bool is_right;
    double memory_bound; /* in bytes */
    /* Only for a workload that is scaled: */
    double two_thread_gain; /* over one thread */
    double large_cost;      /* a pixel's time at ten times the pixels, over its usual time */
} measurement;

measurement measure(const race_setup *setup, const workload *load);

static inline double speed_up(const measurement *result) {
    return result->peer_frame_ms / result->weft.frame_ms;
}

/* Whole runs of the weft program, from starting it to its exit. */
typedef struct startup {
    double version_ms, run_ms;
} startup;

startup measure_startup(const char *program);

#endif
