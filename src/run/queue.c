#include "run/queue.h"

sw_queue sw_queue_of(const sw_position *position, size_t groups, sw_arena *arena) {
    const sw_queue queue = {SW_NEW(arena, size_t, position->tiling.unit_count),
                            SW_NEW(arena, sw_stretch, groups), groups};
    size_t count = 0;
    for (size_t unit = 0; unit < position->tiling.unit_count; unit++)
        if (!sw_position_is_done(position, unit))
            queue.units[count++] = unit;
    for (size_t group = 0; group < groups; group++)
        queue.stretches[group] =
            (sw_stretch){(count * group + groups - 1) / groups, (count * (group + 1) + groups - 1) / groups};
    return queue;
}

static size_t length_of(const sw_stretch *stretch) {
    return stretch->end - stretch->next;
}

size_t sw_queue_take(const sw_queue *queue, size_t group) {
    sw_stretch *own = &queue->stretches[group];
    if (!length_of(own)) {
        sw_stretch *longest = own;
        for (sw_stretch *other = queue->stretches; other < queue->stretches + queue->groups; other++)
            longest = length_of(other) > length_of(longest) ? other : longest;
        *own = (sw_stretch){longest->next + length_of(longest) / 2, longest->end};
        longest->end = own->next;
    }
    return length_of(own) ? queue->units[own->next++] : SW_NO_UNIT;
}
