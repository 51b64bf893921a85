/* Checks what a caller of libshearwater passes, and hands it to the kernel in blocks. */
#include "base/memory.h"
#include "base/text.h"
#include "library/calibration.h"
#include "library/columns.h"
#include "library/inputs.h"
#include "library/recipe.h"
#include "physics/kernel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)SHEARWATER_CALM == SW_FLAG_CALM && (int)SHEARWATER_LIMITED == SW_FLAG_LIMITED &&
                   (int)SHEARWATER_ICE == SW_FLAG_ICE,
               "the kernel's flags pass through unchanged");

enum { MOST_COLUMNS = 20 }; /* the hungriest recipe reads 15 */

typedef struct {
    sw_input_column columns[MOST_COLUMNS];
    sw_solution solution;
    size_t column_count;
    sw_recipe recipe;
    sw_records records;
    sw_wind_level winds[2]; /* for a recipe that reads the levels */
    size_t wind_count;
    const sw_kernel *kernel;
    const sw_calibration *calibration; /* or NULL */
    const shearwater_array *time;      /* or NULL */
    int64_t step;
    int32_t invalid[SW_BLOCK];
} solver;

/* Where the solution holds an output; NULL for any other name. */
static const float *solved_values(const sw_solution *solution, const char *quantity) {
    if (strcmp(quantity, "skin_cooling") == 0)
        return solution->skin_cooling;
    switch (sw_quantity_named(quantity)) {
    case SW_INVERSE_OBUKHOV_LENGTH: return solution->inverse_length;
    case SW_FRICTION_VELOCITY: return solution->friction_velocity;
    case SW_ROUGHNESS_LENGTH: return solution->roughness_length;
    default: return NULL;
    }
}

static sw_status check_outputs(const solver *s, const shearwater_array *outputs, size_t output_count,
                               size_t count, sw_error *error) {
    for (size_t i = 0; i < output_count; i++) {
        SW_TRY(sw_check_array(outputs, i, "output", count, error));
        if (outputs[i].units || (!outputs[i].stride && count > 1))
            return SW_FAIL(error, SW_USAGE,
                           "output %zu is in SI units: it needs NULL for its units, and a stride", i);
        if (sw_quantity_named(outputs[i].quantity) == SW_WIND_SPEED)
            SW_TRY(sw_check_height("the output wind_speed", outputs[i].height, SW_LOWEST_HEIGHT, error));
        else if (!solved_values(&s->solution, outputs[i].quantity))
            return SW_FAIL(error, SW_USAGE,
                           "there is no output '%.80s'; there are wind_speed, inverse_obukhov_length, "
                           "friction_velocity, roughness_length and skin_cooling",
                           outputs[i].quantity);
        else if (strcmp(outputs[i].quantity, "skin_cooling") == 0 &&
                 !(s->recipe.cool_skin && sw_recipe_is_coare(&s->recipe)))
            return SW_FAIL(error, SW_USAGE, "the output skin_cooling needs COARE with cool_skin");
    }
    return SW_OK;
}

/* `facts` is the quantity whose units and range the input has. */
static sw_status add_column(solver *s, const shearwater_array *input, sw_quantity facts, bool required,
                            const float **block, sw_error *error) {
    sw_input_column *added = &s->columns[s->column_count++];
    *added = (sw_input_column){.array = input,
                               .conversion = {1, 0},
                               .low = sw_quantities[facts].low,
                               .high = sw_quantities[facts].high,
                               .required = required};
    *block = added->block;
    if (input->units && !sw_units_alias(facts, input->units, &added->conversion))
        return sw_units_refuse(facts, input->units, error);
    return SW_OK;
}

static sw_status bind_distance(solver *s, const shearwater_array *fetch, bool required, const float **block,
                               sw_error *error) {
    if (add_column(s, fetch, SW_ROUGHNESS_LENGTH, required, block, error) != SW_OK)
        return SW_FAIL(error, SW_USAGE, "\"%.80s\" is not a unit of fetch (such as m, km)", fetch->units);
    s->columns[s->column_count - 1].low = 0;
    s->columns[s->column_count - 1].high = 1e9f;
    return SW_OK;
}

static sw_status bind_columns(solver *s, const sw_sorted_inputs *sorted, const sw_needs *needs,
                              sw_error *error) {
    sw_records *records = &s->records;
    for (sw_quantity q = 0; q < SW_QUANTITY_COUNT; q++) {
        if (sorted->lower[q] && (needs->required.lower | needs->optional.lower) & SW_BIT(q)) {
            SW_TRY(add_column(s, sorted->lower[q], q, needs->required.lower & SW_BIT(q), &records->lower[q],
                              error));
            records->lower_height[q] = (float)sorted->lower[q]->height;
        }
        if (sorted->upper[q] && needs->required.upper & SW_BIT(q)) {
            SW_TRY(add_column(s, sorted->upper[q], q, true, &records->upper[q], error));
            records->upper_height[q] = (float)sorted->upper[q]->height;
        }
    }
    records->upper_height[SW_TEMPERATURE_DIFFERENCE] = records->lower_height[SW_TEMPERATURE_DIFFERENCE];
    records->lower_height[SW_TEMPERATURE_DIFFERENCE] = records->lower_height[SW_AIR_TEMPERATURE];
    if (sorted->fetch && (needs->required.fetch || needs->optional.fetch))
        SW_TRY(bind_distance(s, sorted->fetch, needs->required.fetch, &records->fetch, error));
    if (sorted->upwind_distance && (sw_profile_reads(&s->recipe) & SW_READS_UPWIND_LAND))
        SW_TRY(bind_distance(s, sorted->upwind_distance, false, &records->upwind_distance, error));
    return SW_OK;
}

/* The upper wind is never required: where it is missing, the lower takes over. */
static sw_status bind_levels(solver *s, const shearwater_array *upper, sw_error *error) {
    s->winds[0] = (sw_wind_level){s->records.lower_height[SW_WIND_SPEED], s->records.lower[SW_WIND_SPEED]};
    s->wind_count = upper ? 2 : 1;
    if (!upper)
        return sw_recipe_measures_shear(&s->recipe)
                   ? SW_FAIL(error, SW_USAGE, "exponent measured needs wind_speed at a second height")
                   : SW_OK;
    s->winds[1].height = (float)upper->height;
    return add_column(s, upper, SW_WIND_SPEED, false, &s->winds[1].values, error);
}

static sw_status start_solver(solver *s, const shearwater_recipe *recipe, const shearwater_array *inputs,
                              size_t input_count, size_t count, sw_error *error) {
    if (!recipe)
        return SW_FAIL(error, SW_USAGE, "the recipe is NULL");
    sw_sorted_inputs sorted = {.inventory.latitude = !isnan(recipe->latitude)};
    sw_needs needs;
    s->recipe = recipe->recipe;
    SW_TRY(sw_recipe_check(&s->recipe, recipe->chosen, error));
    SW_TRY(sw_sort_inputs(&sorted, inputs, input_count, count, error));
    SW_TRY(sw_recipe_resolve(&s->recipe, &sorted.inventory, &needs, error));
    s->kernel = sw_kernel_for(sw_isa_best());
    s->records = (sw_records){.neutral_wind = sorted.inventory.neutral_wind,
                              .latitude = (float)recipe->latitude,
                              .depth = (float)recipe->depth};
    s->column_count = 0;
    s->calibration = recipe->calibration;
    s->time = sorted.time;
    s->step = s->calibration ? sw_least_step(s->time, count) : 0;
    SW_TRY(bind_columns(s, &sorted, &needs, error));
    return sw_recipe_reads_levels(&s->recipe) ? bind_levels(s, sorted.upper[SW_WIND_SPEED], error) : SW_OK;
}

/* Records from `first` on, of which those before `begin` and from `end` on are only a calibration's
 * neighbours. */
typedef struct {
    size_t first, begin, end;
} block_frame;

static void calibrate(const solver *s, size_t first, float height, float *winds, int32_t *outside) {
    const sw_records *records = &s->records;
    int64_t times[SW_BLOCK];
    _Alignas(64) int32_t solved[SW_BLOCK];
    sw_block_times(s->time, first, records->count, times);
    for (size_t i = 0; i < SW_BLOCK; i++)
        solved[i] = !s->invalid[i];
    const sw_calibration_block block = {records->count,
                                        times,
                                        s->step,
                                        solved,
                                        records->lower[SW_WIND_SPEED],
                                        s->solution.inverse_length,
                                        records->lower_height[SW_WIND_SPEED]};
    sw_calibration_apply(s->calibration, &block, height, winds, outside);
}

/* A record over ice needs no sea temperature, and a skin's is far out of range there. */
static void read_columns(solver *s, size_t first) {
    const float *ice = s->records.lower[SW_SEA_ICE_FRACTION], *sea = s->records.lower[SW_SEA_TEMPERATURE];
    _Alignas(64) int32_t no_sea[SW_BLOCK] = {0};
    memset(s->invalid, 0, sizeof s->invalid);
    for (size_t c = 0; c < s->column_count; c++)
        sw_column_read(&s->columns[c], first, s->records.count,
                       ice && s->columns[c].block == sea ? no_sea : s->invalid);
    for (size_t i = 0; ice && i < s->records.count; i++)
        s->invalid[i] |= no_sea[i] & !(ice[i] > SW_ICE_COVER);
}

static void solve_block(solver *s, block_frame frame, const shearwater_array *outputs, size_t output_count,
                        int32_t *flags) {
    _Alignas(64) float winds[SW_BLOCK];
    _Alignas(64) int32_t outside[SW_BLOCK] = {0};
    read_columns(s, frame.first);
    s->kernel->solve(&s->recipe, &s->records, &s->solution);
    for (size_t o = 0; o < output_count; o++) {
        const float *solved = solved_values(&s->solution, outputs[o].quantity),
                    height = (float)outputs[o].height;
        if (!solved && sw_recipe_reads_levels(&s->recipe))
            s->kernel->anchored_winds(&s->recipe, &s->records, &s->solution,
                                      &(sw_wind_levels){.speeds = s->winds, .speed_count = s->wind_count},
                                      &height, 1, winds, NULL);
        else if (!solved)
            s->kernel->profile_winds(&s->recipe, &s->records, &s->solution, &height, 1, winds);
        if (!solved && s->calibration)
            calibrate(s, frame.first, height, winds, outside);
        sw_column_write((solved ? solved : winds) + frame.begin, s->invalid + frame.begin,
                        frame.first + frame.begin, frame.end - frame.begin, &outputs[o]);
    }
    for (size_t i = frame.begin; flags && i < frame.end; i++) {
        const int32_t flag = s->solution.flags[i] | outside[i] * SHEARWATER_UNCALIBRATED;
        flags[frame.first + i] = s->invalid[i] ? SHEARWATER_INVALID : flag;
    }
}

static void name_calibration(const solver *s, char *message) {
    const double fitted = sw_calibration_reference_height(s->calibration),
                 own = s->records.lower_height[SW_WIND_SPEED];
    sw_text_append(message, SHEARWATER_MESSAGE_SIZE, ", calibrated");
    if (fabs(fitted - own) > 0.5)
        sw_text_append(message, SHEARWATER_MESSAGE_SIZE,
                       "; the calibration was fitted from %g m, and may not hold from %g m", fitted, own);
    if (s->calibration->window > 0 && !s->time)
        sw_text_append(message, SHEARWATER_MESSAGE_SIZE,
                       "; the calibration's time window is left out, since no time was given");
}

static void name_methods(const sw_recipe *recipe, char *message) {
    char text[SW_SETTING_TEXT];
    for (size_t axis = 0; sw_settings[axis].kind == SW_SETTING_CHOICE; axis++)
        if (sw_recipe_uses(recipe, axis))
            sw_text_append(message, SHEARWATER_MESSAGE_SIZE, "%s%s %s", axis ? ", " : "",
                           sw_settings[axis].name, sw_recipe_get(recipe, axis, text));
}

int shearwater_solve_arrays(const shearwater_recipe *recipe, size_t count, const shearwater_array *inputs,
                            size_t input_count, const shearwater_array *outputs, size_t output_count,
                            int32_t *flags, char *message) {
    solver s;
    sw_error error;
    sw_status status = start_solver(&s, recipe, inputs, input_count, count, &error);
    if (status == SW_OK)
        status = check_outputs(&s, outputs, output_count, count, &error);
    const int outcome = sw_library_report(status, &error, message);
    if (status != SW_OK)
        return outcome;
    const size_t halo = s.calibration ? sw_calibration_halo(s.calibration, s.step) : 0;
    for (size_t done = 0; done < count; done += SW_BLOCK - 2 * halo) {
        const size_t before = SW_MIN(done, halo), own = SW_MIN(count - done, SW_BLOCK - 2 * halo);
        s.records.count = before + SW_MIN(count - done, own + halo);
        solve_block(&s, (block_frame){done - before, before, before + own}, outputs, output_count, flags);
    }
    if (message)
        name_methods(&s.recipe, message);
    if (message && s.calibration)
        name_calibration(&s, message);
    return SHEARWATER_OK;
}

static shearwater_array of_doubles(const char *quantity, double height, const double *values) {
    return (shearwater_array){quantity, height, (void *)values, SHEARWATER_FLOAT64, sizeof *values, NULL};
}

int shearwater_solve(const shearwater_recipe *recipe, size_t count, const shearwater_input *inputs,
                     size_t input_count, const shearwater_output *outputs, size_t output_count,
                     int32_t *flags, char *message) {
    shearwater_array *arrays = calloc(input_count + output_count + 1, sizeof *arrays);
    sw_error error;
    if (!arrays)
        return sw_library_report(SW_FAIL(&error, SW_FAILED, "out of memory"), &error, message);
    for (size_t i = 0; inputs && i < input_count; i++)
        arrays[i] = of_doubles(inputs[i].quantity, inputs[i].height, inputs[i].values);
    for (size_t i = 0; outputs && i < output_count; i++)
        arrays[input_count + i] = of_doubles(outputs[i].quantity, outputs[i].height, outputs[i].values);
    const int outcome = shearwater_solve_arrays(recipe, count, arrays, input_count, arrays + input_count,
                                                output_count, flags, message);
    free(arrays);
    return outcome;
}
