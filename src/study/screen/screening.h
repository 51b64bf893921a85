/* Every sensor of one site put through the tests for faults, and the cleaning log that they suggest. */
#ifndef SW_STUDY_SCREEN_SCREENING_H
#define SW_STUDY_SCREEN_SCREENING_H

#include "input/join/source.h"
#include "study/screen/faults.h"

typedef struct {
    const char *name;  /* as a job's `variables` gives it */
    const char *label; /* as a log does */
    double height;
    size_t channel, group; /* of the source: its own, and the one that it shares with like sensors */
    sw_screened series;
    size_t records[SW_FAULT_COUNT];
    sw_shadow shadow;
} sw_screened_sensor;

typedef struct {
    sw_arena arena;
    sw_source source;
    sw_screened_sensor *sensors;
    size_t sensor_count;
} sw_screening;

/* `spec` must be of one site. Free the arena whatever the outcome. */
sw_status sw_screen(const sw_source_spec *spec, sw_screening *screening, sw_error *error);

/* Appends a log in brightwind's form. */
void sw_screening_write_log(const sw_screening *screening, sw_buffer *text);

/* Appends "NAME: stuck in 12 records; ..." with a line for each sensor that has a fault. */
void sw_screening_summarise(const sw_screening *screening, sw_buffer *text);

/* Appends the entries for `variables` that give shaded anemometers their booms; nothing if none is shaded. */
void sw_screening_suggest_booms(const sw_screening *screening, sw_buffer *text);

#endif
