/* A source's `exclude`: cleaning logs, and periods written in the job. */
#include "job/sections.h"

#include <strings.h>

enum { MOST_NAMES = 1000 };

const char *const sw_exclusion_keys[] = {"from", "to", "variables", "reason", NULL};

static sw_status read_instant(const sw_node *node, int64_t *instant, sw_error *error) {
    sw_date date = {0};
    SW_TRY(sw_read_date(node, &date, error));
    *instant = node ? sw_instant_of(SW_GREGORIAN, date) : *instant;
    return SW_OK;
}

static sw_status read_period(sw_arena *arena, const sw_node *node, sw_source_spec *source, sw_error *error) {
    sw_exclusion exclusion = {.from = -SW_OPEN_END, .to = SW_OPEN_END};
    sw_items names;
    SW_TRY(sw_check_keys(node, "an exclusion", sw_exclusion_keys, error));
    SW_TRY(read_instant(sw_node_get(node, "from"), &exclusion.from, error));
    SW_TRY(read_instant(sw_node_get(node, "to"), &exclusion.to, error));
    SW_TRY(sw_read_text(sw_node_get(node, "reason"), &exclusion.reason, error));
    SW_TRY(sw_read_items(sw_node_get(node, "variables"), MOST_NAMES, &names, error));
    if (exclusion.from >= exclusion.to)
        return SW_REFUSE(node, error,
                         "an exclusion's `to` must come after its `from`; `to` itself is not excluded");
    if (names.count == 0 && exclusion.to - exclusion.from == 2 * SW_OPEN_END)
        return SW_REFUSE(node, error, "this would exclude everything. Give `from`, `to` or `variables`.");
    for (size_t i = 0; i < SW_MAX(names.count, 1); i++) {
        SW_TRY(sw_read_name(names.count ? &names.at[i] : NULL, &exclusion.name, error));
        exclusion.name = exclusion.name && strcasecmp(exclusion.name, "all") == 0 ? NULL : exclusion.name;
        sw_exclusions_add(&source->exclusions, exclusion, arena);
    }
    return SW_OK;
}

sw_status sw_read_exclusions(sw_job_reader *reader, const sw_node *node, sw_source_spec *source,
                             sw_error *error) {
    sw_arena *arena = &reader->job->arena;
    const sw_items items = sw_items_of(node);
    const char **logs = SW_NEW(arena, const char *, items.count);
    source->cleaning_logs = logs;
    for (size_t i = 0; i < items.count; i++) {
        if (items.at[i].kind != SW_NODE_SCALAR) {
            SW_TRY(read_period(arena, &items.at[i], source, error));
            continue;
        }
        const char **path = &logs[source->cleaning_log_count++];
        SW_TRY(sw_read_path(reader, &items.at[i], path, error));
        if (!reader->offline && sw_cleaning_log_read(*path, arena, &source->exclusions, error) != SW_OK)
            return sw_error_prefix(error, "exclude");
    }
    return SW_OK;
}
