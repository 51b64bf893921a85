/* One site's whole assessment. The answer depends on the site alone, never on the threads. */
#ifndef SW_STUDY_ASSESS_SITE_H
#define SW_STUDY_ASSESS_SITE_H

#include "study/assess/reference.h"
#include "study/assess/series.h"

typedef struct {
    const sw_assessment *assessment;
    const sw_value_layout *layout;
    size_t site;
    sw_place_channels channels;
    const sw_reference *reference;       /* or NULL */
    sw_hub_series *campaign, *long_term; /* where to put the records, or NULL */
} sw_site_work;

/* Fills layout->value_count values. Outside a parallel region it shares the hubs among the threads. */
void sw_assess_site(const sw_site_work *work, double *values, sw_arena *arena);

#endif
