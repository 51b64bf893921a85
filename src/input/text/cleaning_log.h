/* Periods in which sensors are not to be believed, from brightwind's or Windographer's log. */
#ifndef SW_INPUT_TEXT_CLEANING_LOG_H
#define SW_INPUT_TEXT_CLEANING_LOG_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

enum { SW_MAX_EXCLUSIONS = 1000000 };
#define SW_OPEN_END (INT64_C(1) << 50) /* s; and its negative for an open start */

/* It covers the records stamped from `from` up to, but not including, `to`. */
typedef struct {
    const char *name;   /* of a sensor, or NULL for all */
    const char *reason; /* or NULL */
    int64_t from, to;   /* Gregorian */
    bool from_log;      /* the name is then the start of a sensor's too */
    bool has_no_zone;   /* so the times are on the clock of the text that was imported, if any was */
} sw_exclusion;

/* Start from {0}. */
typedef struct {
    sw_exclusion *at;
    size_t count;
} sw_exclusions;

void sw_exclusions_add(sw_exclusions *list, sw_exclusion exclusion, sw_arena *arena);

/* Tells lists apart by what they exclude, whatever their order and their reasons. */
uint64_t sw_exclusions_digest(const sw_exclusions *list);

/* Adds the log's rows to the list. */
sw_status sw_cleaning_log_read(const char *path, sw_arena *arena, sw_exclusions *list, sw_error *error);
/* The same, from decoded text. */
sw_status sw_cleaning_log_parse(const char *name, const char *text, sw_arena *arena, sw_exclusions *list,
                                sw_error *error);

#endif
