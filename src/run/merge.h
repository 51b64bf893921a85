/* Joins shards, or results for other periods, into the result that one run would have given. */
#ifndef SW_RUN_MERGE_H
#define SW_RUN_MERGE_H

#include "base/log.h"

typedef struct {
    const char *const *parts;
    size_t part_count;
    const char *output, *command_line;
    bool keep_sums;
} sw_merge_options;

sw_status sw_merge(const sw_merge_options *options, sw_log *log, sw_error *error);

#endif
