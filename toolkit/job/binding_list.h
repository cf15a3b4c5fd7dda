/* The bindings of a job or a diff, which all of its shaders share. */
#ifndef WEFT_TOOLKIT_JOB_BINDING_LIST_H
#define WEFT_TOOLKIT_JOB_BINDING_LIST_H

#include "job/stage.h"

/* Starts zeroed. */
typedef struct binding_list {
    const toolkit_host *host;
    binding *items;
    size_t count;
} binding_list;

/* Call binding_list_close whatever the result, after closing the stages that it was applied to. */
bool binding_list_open(binding_list *self, const toolkit_host *host, const binding_desc *descs,
                       size_t count, diagnostic *why);
void binding_list_close(binding_list *self);

/* In order, so a later one wins. */
bool binding_list_apply(binding_list *self, stage *shader, diagnostic *why);

/* For each that no shader has used, notes its file as an input and warns, naming `path`. */
void binding_list_report_unused(const binding_list *self, const char *path);

#endif
