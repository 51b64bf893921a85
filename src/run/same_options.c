#include "run/same_options.h"

#include <string.h>

sw_status sw_check_same_options(const sw_team *team, const char *command,
                                const sw_compared_option options[SW_MOST_COMPARED], sw_error *error) {
    sw_compared_option given[2 + SW_MOST_COMPARED] = {{"the release of Shearwater", SW_VERSION, 0},
                                                      {"the command", command, 0}};
    memcpy(given + 2, options, SW_MOST_COMPARED * sizeof *options);
    int64_t bounds[2 * SW_LENGTH(given)];
    for (size_t i = 0; i < SW_LENGTH(given); i++) {
        const char *text = given[i].text;
        bounds[2 * i] = (int64_t)(text ? sw_hash(SW_HASH_START, text, strlen(text)) >> 1 : given[i].number);
        bounds[2 * i + 1] = -bounds[2 * i];
    }
    sw_team_least_of_each(team, bounds, SW_LENGTH(bounds));
    for (size_t i = 0; i < SW_LENGTH(given); i++)
        if (bounds[2 * i] != -bounds[2 * i + 1])
            return SW_FAIL(
                error, SW_USAGE,
                "the ranks differ in %s. The ranks of a launch share one run, so give them all the same "
                "command, and launch each shard by itself.",
                given[i].name);
    return SW_OK;
}
