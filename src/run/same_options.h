/* Ranks that were given different commands would wait for each other for ever, or write what was not asked
 * for. */
#ifndef SW_RUN_SAME_OPTIONS_H
#define SW_RUN_SAME_OPTIONS_H

#include "run/team.h"

enum { SW_MOST_COMPARED = 6 };

typedef struct {
    const char *name, *text; /* the number stands in for a text that is NULL */
    size_t number;
} sw_compared_option;

/* Collective, also among ranks that run different commands. Unused entries are zero. */
sw_status sw_check_same_options(const sw_team *team, const char *command,
                                const sw_compared_option options[SW_MOST_COMPARED], sw_error *error);

#endif
