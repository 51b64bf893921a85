/* Finds calibrations that are about to be scored on the data they were fitted to. */
#ifndef SW_RUN_IN_SAMPLE_H
#define SW_RUN_IN_SAMPLE_H

#include "job/binding.h"

/* Marks such recipes' scores as not independent, with a caution. */
void sw_mark_in_sample(const sw_job *job, sw_binding *binding, size_t height_count, sw_log *log);

#endif
