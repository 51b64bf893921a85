/* A source's `exclude`, turned into the instants at which each sensor is left out. */
#ifndef SW_INPUT_JOIN_EXCLUSIONS_H
#define SW_INPUT_JOIN_EXCLUSIONS_H

#include "input/join/catalogue.h"

/* Sets each series' `excluded`, once the source has its times. */
sw_status sw_exclusions_apply(const sw_source *source, sw_catalogue *catalogue, sw_arena *arena, sw_log *log,
                              sw_error *error);

/* The name by which a log means this sensor alone: its column's if it was imported, else its variable's, with
 * the height if that has several. */
const char *sw_sensor_name(const sw_field *field, sw_arena *arena);

/* The instants of a series' own records. Release with free(). */
int64_t *sw_series_instants(const sw_series *series);

/* The index of the instant nearest `time`, and the earlier of two. There must be one. */
size_t sw_nearest_instant(const int64_t *instants, size_t count, int64_t time);

#endif
