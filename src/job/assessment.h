/* The job keys that only `assess` reads. A number is NaN where the job says nothing. */
#ifndef SW_JOB_ASSESSMENT_H
#define SW_JOB_ASSESSMENT_H

#include "stats/correction.h"

typedef struct {
    const char *reference; /* a source's name; NULL for no long-term correction */
    sw_correction_method method;
    double lag;      /* hours added to the reference's times */
    double coverage; /* the share of a longer step that an average must cover */
} sw_long_term_settings;

typedef struct {
    sw_long_term_settings long_term;
    double rotor_diameter;          /* m */
    double losses;                  /* a share of the gross energy */
    double measurement_uncertainty; /* one standard deviation, as a share of the wind speed */
    double lifetime;                /* years */
} sw_assessment_settings;

#endif
