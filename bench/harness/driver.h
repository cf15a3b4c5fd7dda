/* The things that can do a job: Weft, and its peers among Vulkan drivers. */
#ifndef WEFT_BENCH_DRIVER_H
#define WEFT_BENCH_DRIVER_H

#include "harness/job.h"

enum { MAX_PEERS = 4, VERSION_SIZE = 320 };

typedef struct driver driver;

/* A process runs one job and then ends, so nothing here is ever released. */
typedef struct runner {
    /* Makes the textures and targets, and returns the state that the rest take. */
    void *(*load)(const driver *self, const job *work, char version[VERSION_SIZE]);
    void (*compile)(void *state);
    void (*draw)(void *state); /* returns when the frame is finished */
    void (*read)(void *state, uint8_t *picture);
} runner;

extern const runner weft_runner, vulkan_runner;

struct driver {
    const char *name;
    const runner *runner;
    const char *manifest;       /* of a Vulkan driver */
    weft_context_desc settings; /* of Weft */
};

/* Whether a Vulkan driver has tessellation. */
bool can_tessellate(const driver *peer);

typedef struct peer_list {
    driver items[MAX_PEERS];
    size_t count;
} peer_list;

/* Takes "NAME=MANIFEST", where the manifest is the JSON file that names a Vulkan driver. */
void add_peer(peer_list *peers, const char *argument);

/* Adds lavapipe and SwiftShader from where Debian installs them, unless those names are taken. */
void add_installed_peers(peer_list *peers);

#endif
