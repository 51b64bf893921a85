/* The ways records are sorted into bins, and the stability classes. */
#ifndef SW_STATS_GROUPS_H
#define SW_STATS_GROUPS_H

#include "base/memory.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    SW_BY_CLASS,
    SW_BY_SECTOR,
    SW_BY_MONTH,
    SW_BY_HOUR,
    SW_BY_YEAR,
    SW_BY_DAY_NIGHT,
    SW_BY_SPEED,
    SW_BY_STABILITY,
    SW_BY_BUOYANCY_NUMBER,
    SW_BY_STRATIFICATION_NUMBER,
    SW_BY_INVERSION_HEIGHT,
    SW_BY_LAND_SEA_DIFFERENCE,
    SW_BY_FETCH,
    SW_BY_STABILITY_SHORT_FETCH,
    SW_BY_STABILITY_LONG_FETCH,
    SW_GROUP_COUNT
} sw_group;

typedef uint32_t sw_group_set; /* bit g is group g */
#define SW_GROUP_BIT(name) (1U << SW_BY_##name)

typedef struct {
    const char *name, *long_name, *units;
    const double *edges; /* bin i is [edges[i], edges[i + 1]), and the two outer bins are open; NULL if not
                            binned by value */
    size_t bins;         /* 0 where the job or the data decides */
} sw_group_facts;

extern const sw_group_facts sw_groups[SW_GROUP_COUNT];

/* Day is 07 to 19 local mean solar time, after Pryor and Barthelmie; UTC where the longitude is NaN. */
bool sw_is_night(int64_t instant, double longitude);

enum { SW_MAX_CLASSES = 32, SW_MAX_SECTORS = 72 };

/* From most unstable to most stable. Class i is [edges[i - 1], edges[i]) in 10/L. */
typedef struct {
    const char *name; /* NULL for a user's own edges */
    size_t count;
    double edges[SW_MAX_CLASSES - 1];
    const char *labels[SW_MAX_CLASSES]; /* NULL for a user's own edges */
} sw_classes;

/* The scheme's own label, or one made from the edges. */
const char *sw_class_label(const sw_classes *classes, size_t index, sw_arena *arena);

enum { SW_CLASS_SCHEME_COUNT = 4 };
extern const sw_classes sw_class_schemes[SW_CLASS_SCHEME_COUNT]; /* the default is first */

#endif
