/* Checks that results can be merged, and describes what their merge will be. */
#ifndef SW_RUN_PARTS_H
#define SW_RUN_PARTS_H

#include "base/log.h"
#include "result/stored_sums.h"

typedef struct {
    sw_arena arena;
    sw_stored_sums base; /* the earliest part, which gives the labels and coordinates */
    sw_description description;
    sw_provenance provenance;
    const char **inputs; /* the parts and their data, which the output must not replace */
    size_t input_count;
} sw_parts;

/* Refuses unlike jobs, missing or repeated shards, and periods that overlap. Free it whatever the outcome. */
sw_status sw_parts_survey(sw_parts *parts, const char *const *paths, size_t count, sw_log *log,
                          sw_error *error);
void sw_parts_free(sw_parts *parts);

#endif
