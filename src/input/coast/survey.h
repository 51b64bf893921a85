/* The shore as each of a source's places sees it. */
#ifndef SW_INPUT_COAST_SURVEY_H
#define SW_INPUT_COAST_SURVEY_H

#include "base/buffer.h"
#include "input/coast/rays.h"

/* A model's wind is partly land's where more than this share of the circle one cell's size round it is land,
 * or lies behind land. A straight coast does that from 0.8 cells away, and an islet only from close by. */
#define SW_PARTLY_LAND 0.05

typedef struct {
    double latitude, longitude;         /* of the place, or of its cell */
    double own_latitude, own_longitude; /* of a point that was given its cell; or NaN */
    double cell_size;                   /* m; NaN unless the wind is a model's on a grid */
} sw_shore_survey_request;

/* Surveys some places on all threads, and appends the findings as bytes that can be sent to other ranks. A
 * point looks from its own position, unless that is on land. */
void sw_shore_survey_places(const sw_shore_tree *tree, const sw_shore_survey_request *requests, size_t count,
                            sw_buffer *findings);

typedef struct {
    const char *shoreline;     /* its name */
    const double *distance;    /* m from each place to the nearest shore; NaN on land, or with no position */
    const double *partly_land; /* 1 or 0; NaN where there is no cell */
    const uint16_t *const *rays; /* for sw_shore_survey_rays() */
} sw_shore_survey;

/* From the findings of all places, in order. */
sw_shore_survey sw_shore_survey_of(const sw_buffer *findings, size_t count, sw_arena *arena);

/* In metres, to the nearest ten. NaN on land. */
void sw_shore_survey_rays(const sw_shore_survey *survey, size_t place, float rays[SW_RAYS]);

#endif
