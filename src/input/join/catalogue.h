/* A source's files sorted into channels: which variable of which file gives each channel at each instant. */
#ifndef SW_INPUT_JOIN_CATALOGUE_H
#define SW_INPUT_JOIN_CATALOGUE_H

#include "input/join/source.h"
#include "input/scan/header.h"
#include "input/scan/names.h"

/* One level of one variable of one file. */
typedef struct {
    const sw_header *header;
    const sw_variable *variable;
    const sw_level *level;
} sw_field;

/* Evenly spaced, rising instants of one field. */
typedef struct {
    int64_t first, step;
    uint32_t field, index, count;
    bool backwards; /* the indices fall */
} sw_segment;

/* Where a channel's values are. */
typedef struct {
    const sw_field *fields; /* in order of precedence */
    size_t field_count;
    const sw_segment *segments; /* rising and distinct */
    size_t segment_count, instant_count;
    size_t repeated;       /* records passed over because another has their instant, */
    size_t repeating_file; /* and the file of the first of them */
    int64_t step;
    bool centred;      /* the instants are known to be the middles of intervals, */
    int64_t shift;     /* which lie this long after the stamps */
    int64_t stamp_lag; /* how long after their stamps the instants lie, once aligned with the wind */
    bool listed, grid_relative, has_versions;
    size_t flag_count;   /* the most that any field has */
    const char *problem; /* why it cannot be read, or NULL */
    /* Where its sensors are kept apart, each has a channel of its own, from `first_sensor` on. */
    size_t first_sensor, sensor_count;
    bool by_boom; /* its values come from those, by the direction in the channel `vane` */
    size_t vane;
    const bool *excluded; /* for each of the source's times; NULL if none is */
} sw_series;

typedef struct {
    const sw_source_spec *spec;
    const sw_header *headers;
    sw_calendar calendar;
    sw_channel *channels; /* by quantity, then height */
    sw_series *series;    /* for each channel */
    size_t channel_count;
    size_t sensor_count; /* the last channels are single sensors, which a source does not list */
} sw_catalogue;

/* Chooses among the variables, but does not yet lay out their segments. It needs no wind. */
sw_status sw_catalogue_build(const sw_source_spec *spec, const void *headers, size_t length, sw_arena *arena,
                             sw_log *log, sw_catalogue *catalogue, sw_error *error);

/* The index of a channel, or the count of channels. */
size_t sw_catalogue_find(const sw_catalogue *catalogue, sw_quantity quantity, double height);

/* Lays out a series' segments, aligned for joining with `wind` unless that is NULL. */
void sw_timeline_build(sw_series *series, const sw_series *wind, sw_stamp stamp, sw_arena *arena);

/* The field's own step, or the series' if the field is too short to show one. */
int64_t sw_field_step(const sw_series *series, const sw_field *field);

typedef struct {
    size_t count;
    int64_t longest, longest_from;
} sw_gaps;

/* Intervals of more than one and a half steps. */
sw_gaps sw_timeline_gaps(const sw_series *series);

enum { SW_DURATION_TEXT = 32 };
/* Writes "10 min" or "31 days", and returns `text`. */
const char *sw_duration_text(int64_t seconds, char text[SW_DURATION_TEXT]);

static inline const sw_time_axis *sw_field_axis(const sw_field *field) {
    return &field->header->axes[field->variable->axis];
}

/* Not for a field with a problem. */
static inline const sw_place_summary *sw_field_places(const sw_field *field) {
    return &field->header->places[field->variable->places];
}

static inline int64_t sw_segment_last(const sw_segment *segment) {
    return segment->first + segment->step * (segment->count - 1);
}

static inline uint32_t sw_segment_index(const sw_segment *segment, size_t position) {
    return (uint32_t)(segment->backwards ? segment->index - position : segment->index + position);
}

/* The first channel of a quantity, at whatever height; or the count of channels. */
static inline size_t sw_catalogue_first(const sw_catalogue *catalogue, sw_quantity quantity) {
    size_t i = 0;
    while (i < catalogue->channel_count && catalogue->channels[i].quantity != quantity)
        i++;
    return i;
}

static inline bool sw_is_wind(sw_quantity quantity) {
    return sw_is_speed(quantity) || sw_other_component(quantity) != SW_QUANTITY_COUNT;
}

#endif
