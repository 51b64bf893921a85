/* What a header says of its clock: the offset from UTC, and where a stamp lies in its interval. */
#ifndef SW_IMPORT_ZONE_H
#define SW_IMPORT_ZONE_H

#include "input/join/source.h"

/* Where a zone was found. A later one here wins. */
typedef enum {
    SW_ZONE_UNKNOWN,
    SW_ZONE_IN_PASSING, /* in a sentence, or as the site's rather than the data's */
    SW_ZONE_STATED,
    SW_ZONE_OF_DATA, /* "Data timezone", or an offset from UTC beside a zone's name */
    SW_ZONE_IN_HEADING
} sw_zone_origin;

/* Start from {0}. */
typedef struct {
    sw_zone_origin origin;
    int offset;     /* s ahead of UTC */
    bool may_shift; /* it came from a name such as CET, which people also use for a clock with summer time */
    char doubt[48]; /* that name; or, while the zone is unknown, words that hint at another than UTC */
    bool has_stamp;
    sw_stamp stamp;
} sw_clock_facts;

void sw_clock_facts_from_title(const char *line, sw_clock_facts *facts);

/* From the heading of the time, or what stands below it. */
void sw_clock_facts_from_heading(const char *heading, sw_clock_facts *facts);

enum { SW_ZONE_TEXT = 24 };
/* Writes "UTC" or "UTC+01:00", and returns `text`. */
const char *sw_zone_text(int offset, char text[SW_ZONE_TEXT]);

#endif
