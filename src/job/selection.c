/* The `select` of a job. */
#include "job/sections.h"

#include <math.h>

enum { MOST_ARCS = 360 };

const char *const sw_select_keys[] = {"period",
                                      "wind_speed",
                                      "wind_speed_height",
                                      "directions",
                                      "exclude_directions",
                                      "friction_velocity",
                                      "stability",
                                      "steady",
                                      NULL};

static sw_status read_period(const sw_node *node, sw_selection *select, sw_error *error) {
    if (!node)
        return SW_OK;
    if (node->kind != SW_NODE_LIST || node->count != 2)
        return SW_REFUSE(node, error, "period takes two dates: [from, to], such as [2004-06-01, 2006-06-01]");
    SW_TRY(sw_read_date(&node->items[0], &select->period[0], error));
    SW_TRY(sw_read_date(&node->items[1], &select->period[1], error));
    if (sw_instant_of(SW_GREGORIAN, select->period[0]) >= sw_instant_of(SW_GREGORIAN, select->period[1]))
        return SW_REFUSE(node, error, "period runs from %s up to, but not including, %s, so it is empty",
                         node->items[0].text, node->items[1].text);
    select->has_period = true;
    return SW_OK;
}

static sw_status read_range(const sw_node *node, double least, sw_range *range, sw_error *error) {
    double pair[2] = {NAN, NAN};
    SW_TRY(sw_read_pair(node, "[low, high]", least, INFINITY, pair, error));
    if (node && pair[0] >= pair[1])
        return SW_REFUSE(node, error, "%s is [%g, %g], but the lower bound must come first", node->key,
                         pair[0], pair[1]);
    *range = (sw_range){pair[0], pair[1]};
    return SW_OK;
}

static sw_status read_arcs(sw_arena *arena, const sw_node *node, const sw_range **arcs, size_t *count,
                           sw_error *error) {
    sw_items items;
    SW_TRY(sw_read_items(node, MOST_ARCS, &items, error));
    if (!items.count)
        return SW_OK;
    if (items.at[0].kind != SW_NODE_LIST)
        items = (sw_items){node, 1};
    sw_range *ranges = SW_NEW(arena, sw_range, items.count);
    for (size_t i = 0; i < items.count; i++) {
        double pair[2] = {0, 0};
        SW_TRY(sw_read_pair(&items.at[i], "[from, to], clockwise", 0, 360, pair, error));
        if (pair[0] == pair[1] || pair[0] - pair[1] == 360)
            return SW_REFUSE(&items.at[i], error,
                             "the directions [%g, %g] have no width; every direction is [0, 360]", pair[0],
                             pair[1]);
        ranges[i] = (sw_range){pair[0], pair[1]};
    }
    *arcs = ranges;
    *count = items.count;
    return SW_OK;
}

sw_status sw_read_selection(sw_job *job, const sw_node *node, sw_error *error) {
    sw_selection *select = &job->select;
    SW_TRY(sw_check_keys(node, "select", sw_select_keys, error));
    SW_TRY(read_period(sw_node_get(node, "period"), select, error));
    SW_TRY(read_range(sw_node_get(node, "wind_speed"), 0, &select->wind_speed, error));
    const sw_node *height = sw_node_get(node, "wind_speed_height");
    select->wind_speed_height = NAN;
    SW_TRY(sw_read_number(height, SW_LOWEST_HEIGHT, SW_HIGHEST_HEIGHT, &select->wind_speed_height, error));
    if (height && isnan(select->wind_speed.low))
        return SW_REFUSE(
            height, error,
            "wind_speed_height says where `wind_speed` is tested. Add that range, or remove it.");
    SW_TRY(read_range(sw_node_get(node, "friction_velocity"), 0, &select->friction_velocity, error));
    SW_TRY(read_range(sw_node_get(node, "stability"), -INFINITY, &select->stability, error));
    SW_TRY(read_arcs(&job->arena, sw_node_get(node, "directions"), &select->directions,
                     &select->direction_count, error));
    SW_TRY(read_arcs(&job->arena, sw_node_get(node, "exclude_directions"), &select->exclude_directions,
                     &select->exclude_direction_count, error));
    return sw_read_switch(sw_node_get(node, "steady"), &select->steady, error);
}
