/* What the steps of sw_bind() share. Private to this layer. */
#ifndef SW_JOB_BINDER_H
#define SW_JOB_BINDER_H

#include "job/binding.h"

typedef struct {
    const sw_job *job;
    const sw_source *source;
    const double *heights;
    size_t height_count;
    sw_arena *arena;
    sw_log *log;
    sw_binding *binding;
} sw_binder;

/* Adds an input made of the source's channels, unless the binding has it. Returns its index, or SW_ABSENT. */
int sw_bind_input(const sw_binder *work, sw_input input);

#endif
