/* A caller's inputs, checked and sorted by quantity and level. */
#ifndef SW_LIBRARY_INPUTS_H
#define SW_LIBRARY_INPUTS_H

#include "physics/recipe.h"
#include "shearwater/shearwater.h"

#define SW_LOWEST_HEIGHT 0.01

typedef struct {
    const shearwater_array *lower[SW_QUANTITY_COUNT], *upper[SW_QUANTITY_COUNT], *fetch, *upwind_distance,
        *time;
    sw_inventory inventory;
} sw_sorted_inputs;

/* `sorted` starts from zero. `count` is the number of records. */
sw_status sw_sort_inputs(sw_sorted_inputs *sorted, const shearwater_array *inputs, size_t input_count,
                         size_t count, sw_error *error);

sw_status sw_check_height(const char *quantity, double height, double lowest, sw_error *error);
/* `role` and `index` name it in the message: "input 2". */
sw_status sw_check_array(const shearwater_array *arrays, size_t index, const char *role, size_t count,
                         sw_error *error);

#endif
