#include "library/inputs.h"

#include "base/memory.h"
#include "base/words.h"

#include <math.h>
#include <string.h>

#define GREATEST_HEIGHT 10000.0

const char *shearwater_input_name(size_t index) {
    static const char *const others[] = {"fetch", "upwind_distance", "time"};
    if (index < SW_QUANTITY_COUNT)
        return sw_quantities[index].name;
    return index - SW_QUANTITY_COUNT < SW_LENGTH(others) ? others[index - SW_QUANTITY_COUNT] : NULL;
}

sw_status sw_check_array(const shearwater_array *arrays, size_t index, const char *role, size_t count,
                         sw_error *error) {
    if (!arrays || !arrays[index].quantity || (!arrays[index].values && count > 0))
        return SW_FAIL(error, SW_USAGE, "%s %zu lacks its quantity or its values", role, index);
    const shearwater_array *array = &arrays[index];
    if (array->type != SHEARWATER_FLOAT64 && array->type != SHEARWATER_FLOAT32)
        return SW_FAIL(error, SW_USAGE,
                       "%s %zu has the type %d, which is neither SHEARWATER_FLOAT64 nor SHEARWATER_FLOAT32",
                       role, index, array->type);
    const uintptr_t size = array->type == SHEARWATER_FLOAT32 ? sizeof(float) : sizeof(double);
    if (count > 0 && ((uintptr_t)array->values | (uintptr_t)array->stride) % size)
        return SW_FAIL(error, SW_USAGE, "%s %zu is not aligned to its type. Its stride is in bytes.", role,
                       index);
    return SW_OK;
}

sw_status sw_check_height(const char *quantity, double height, double lowest, sw_error *error) {
    if (height >= lowest && height <= GREATEST_HEIGHT)
        return SW_OK;
    return SW_FAIL(error, SW_USAGE, "%s has the height %g; it needs one from %g to %g m", quantity, height,
                   lowest, GREATEST_HEIGHT);
}

static sw_status set_once(const shearwater_array **slot, const shearwater_array *input, sw_error *error) {
    if (*slot)
        return SW_FAIL(error, SW_USAGE, "%s is given twice", input->quantity);
    *slot = input;
    return SW_OK;
}

static sw_status sort_input(sw_sorted_inputs *sorted, const shearwater_array *input, sw_error *error) {
    if (strcmp(input->quantity, "fetch") == 0) {
        sorted->inventory.fetch = true;
        return set_once(&sorted->fetch, input, error);
    }
    if (strcmp(input->quantity, "upwind_distance") == 0)
        return set_once(&sorted->upwind_distance, input, error);
    if (strcmp(input->quantity, "time") == 0)
        return input->type != SHEARWATER_FLOAT64 || input->units
                   ? SW_FAIL(error, SW_USAGE, "time must be float64 seconds, with no units")
                   : set_once(&sorted->time, input, error);
    const sw_quantity quantity = sw_quantity_named(input->quantity);
    if (quantity == SW_QUANTITY_COUNT)
        return SW_FAIL(error, SW_USAGE, "there is no input '%.80s'; the nearest is %s", input->quantity,
                       sw_nearest_word(input->quantity, &sw_quantities[0].name, SW_QUANTITY_COUNT,
                                       sizeof sw_quantities[0]));
    SW_TRY(sw_check_height(input->quantity, input->height,
                           sw_quantities[quantity].has_height ? SW_LOWEST_HEIGHT : 0, error));
    const shearwater_array *other = sorted->lower[quantity];
    if (sorted->upper[quantity] || (other && fabs(other->height - input->height) < SW_LOWEST_HEIGHT))
        return SW_FAIL(error, SW_USAGE, "%s may be given at one height or at two different ones",
                       input->quantity);
    const bool lowest = !other || input->height < other->height;
    sorted->lower[quantity] = lowest ? input : other;
    sorted->upper[quantity] = lowest ? other : input;
    *(other ? &sorted->inventory.upper : &sorted->inventory.lower) |= SW_BIT(quantity);
    return SW_OK;
}

sw_status sw_sort_inputs(sw_sorted_inputs *sorted, const shearwater_array *inputs, size_t input_count,
                         size_t count, sw_error *error) {
    for (size_t i = 0; i < input_count; i++) {
        SW_TRY(sw_check_array(inputs, i, "input", count, error));
        SW_TRY(sort_input(sorted, &inputs[i], error));
    }
    if (!sorted->lower[SW_WIND_SPEED] && sorted->lower[SW_NEUTRAL_WIND_SPEED]) {
        sorted->lower[SW_WIND_SPEED] = sorted->lower[SW_NEUTRAL_WIND_SPEED];
        sorted->inventory.lower |= SW_BIT(SW_WIND_SPEED);
        sorted->inventory.neutral_wind = true;
    }
    const shearwater_array *difference = sorted->lower[SW_TEMPERATURE_DIFFERENCE];
    const shearwater_array *temperature = sorted->lower[SW_AIR_TEMPERATURE];
    if (difference && temperature && difference->height < temperature->height + SW_LOWEST_HEIGHT)
        return SW_FAIL(error, SW_USAGE,
                       "temperature_difference needs the height of its upper sensor, which is "
                       "above the air_temperature");
    return SW_OK;
}
