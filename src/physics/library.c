/* The public interface of libshearwater: checks what a caller passes, and hands it to the kernel in blocks.
 */
#include "base/text.h"
#include "base/words.h"
#include "physics/kernel.h"
#include "shearwater/shearwater.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)SHEARWATER_CALM == SW_FLAG_CALM && (int)SHEARWATER_LIMITED == SW_FLAG_LIMITED &&
                   (int)SHEARWATER_REFUSED == SW_USAGE,
               "the kernel's flags and statuses pass through unchanged");

#define LOWEST_HEIGHT 0.01
#define GREATEST_HEIGHT 10000.0
enum { MOST_COLUMNS = 16 }; /* the hungriest recipe reads 13 */

struct shearwater_recipe {
    sw_recipe recipe;
    sw_setting_set chosen;
    double latitude, depth;
    locale_t plain; /* so that "0.011" reads alike whatever locale the caller has set */
};

/* The caller's inputs, sorted by quantity and level. */
typedef struct {
    const shearwater_input *lower[SW_QUANTITY_COUNT], *upper[SW_QUANTITY_COUNT], *fetch;
    sw_inventory inventory;
} sorted_inputs;

/* An input that the recipe reads. */
typedef struct {
    _Alignas(64) float block[SW_BLOCK];
    const double *values;
    float low, high;
    bool required;
} column;

typedef struct {
    column columns[MOST_COLUMNS];
    sw_solution solution;
    size_t column_count;
    sw_recipe recipe;
    sw_records records;
    const sw_kernel *kernel;
    int32_t invalid[SW_BLOCK];
} solver;

const char *shearwater_version(void) {
    return SW_VERSION;
}

const char *shearwater_instruction_set(void) {
    return sw_kernel_for(sw_isa_best())->name;
}

shearwater_recipe *shearwater_recipe_new(void) {
    shearwater_recipe *recipe = malloc(sizeof *recipe);
    if (!recipe)
        return NULL;
    *recipe = (shearwater_recipe){sw_recipe_default(), 0, NAN, NAN, newlocale(LC_ALL_MASK, "C", (locale_t)0)};
    if (recipe->plain)
        return recipe;
    free(recipe);
    return NULL;
}

void shearwater_recipe_free(shearwater_recipe *recipe) {
    if (recipe)
        freelocale(recipe->plain);
    free(recipe);
}

static int report(sw_status status, const sw_error *error, char *message) {
    if (message) {
        message[0] = '\0';
        if (status != SW_OK)
            sw_text_append(message, SHEARWATER_MESSAGE_SIZE, "%s", error->message);
    }
    return (int)status;
}

static sw_status set_fact(double *fact, double low, double high, const char *key, const char *text,
                          sw_error *error) {
    double value = 0;
    if (!sw_parse_number(text, &value) || value < low || value > high)
        return SW_FAIL(error, SW_USAGE, "%s cannot be '%.80s'; it takes a number from %g to %g", key, text,
                       low, high);
    *fact = value;
    return SW_OK;
}

static sw_status set_key(shearwater_recipe *recipe, const char *key, const char *text, sw_error *error) {
    if (strcmp(key, "latitude") == 0)
        return set_fact(&recipe->latitude, -90, 90, key, text, error);
    if (strcmp(key, "depth") == 0)
        return set_fact(&recipe->depth, 0.1, 12000, key, text, error);
    if (strcmp(key, "levels") == 0)
        return SW_FAIL(error, SW_USAGE,
                       "levels chooses among a file's sensors; pass the ones you want as inputs");
    SW_TRY(sw_recipe_set(&recipe->recipe, key, text, error));
    recipe->chosen |= (sw_setting_set)1 << sw_setting_named(key);
    return SW_OK;
}

int shearwater_recipe_set(shearwater_recipe *recipe, const char *key, const char *text, char *message) {
    sw_error error;
    if (!recipe || !key || !text)
        return report(SW_FAIL(&error, SW_USAGE, "the recipe, key or text is NULL"), &error, message);
    const locale_t callers = uselocale(recipe->plain);
    const sw_status status = set_key(recipe, key, text, &error);
    uselocale(callers);
    return report(status, &error, message);
}

static sw_status check_height(const char *quantity, double height, double lowest, sw_error *error) {
    if (height >= lowest && height <= GREATEST_HEIGHT)
        return SW_OK;
    return SW_FAIL(error, SW_USAGE, "%s has the height %g; it needs one from %g to %g m", quantity, height,
                   lowest, GREATEST_HEIGHT);
}

static sw_status sort_input(sorted_inputs *sorted, const shearwater_input *input, sw_error *error) {
    if (strcmp(input->quantity, "fetch") == 0) {
        if (sorted->fetch)
            return SW_FAIL(error, SW_USAGE, "fetch is given twice");
        sorted->fetch = input;
        sorted->inventory.fetch = true;
        return SW_OK;
    }
    const sw_quantity quantity = sw_quantity_named(input->quantity);
    if (quantity == SW_QUANTITY_COUNT)
        return SW_FAIL(error, SW_USAGE, "there is no input '%.80s'; the nearest is %s", input->quantity,
                       sw_nearest_word(input->quantity, &sw_quantities[0].name, SW_QUANTITY_COUNT,
                                       sizeof sw_quantities[0]));
    SW_TRY(check_height(input->quantity, input->height,
                        sw_quantities[quantity].has_height ? LOWEST_HEIGHT : 0, error));
    const shearwater_input *other = sorted->lower[quantity];
    if (sorted->upper[quantity] || (other && fabs(other->height - input->height) < LOWEST_HEIGHT))
        return SW_FAIL(error, SW_USAGE, "%s may be given at one height or at two different ones",
                       input->quantity);
    const bool lowest = !other || input->height < other->height;
    sorted->lower[quantity] = lowest ? input : other;
    sorted->upper[quantity] = lowest ? other : input;
    *(other ? &sorted->inventory.upper : &sorted->inventory.lower) |= SW_BIT(quantity);
    return SW_OK;
}

static sw_status sort_inputs(sorted_inputs *sorted, const shearwater_input *inputs, size_t input_count,
                             size_t count, sw_error *error) {
    for (size_t i = 0; i < input_count; i++) {
        if (!inputs || !inputs[i].quantity || (!inputs[i].values && count > 0))
            return SW_FAIL(error, SW_USAGE, "input %zu lacks its quantity or its values", i);
        SW_TRY(sort_input(sorted, &inputs[i], error));
    }
    const shearwater_input *difference = sorted->lower[SW_TEMPERATURE_DIFFERENCE];
    const shearwater_input *temperature = sorted->lower[SW_AIR_TEMPERATURE];
    if (difference && temperature && difference->height < temperature->height + LOWEST_HEIGHT)
        return SW_FAIL(error, SW_USAGE,
                       "temperature_difference needs the height of its upper sensor, which is "
                       "above the air_temperature");
    return SW_OK;
}

/* Where the solution holds an output; NULL for any other name. */
static const float *solved_values(const sw_solution *solution, const char *quantity) {
    switch (sw_quantity_named(quantity)) {
    case SW_INVERSE_OBUKHOV_LENGTH: return solution->inverse_length;
    case SW_FRICTION_VELOCITY: return solution->friction_velocity;
    case SW_ROUGHNESS_LENGTH: return solution->roughness_length;
    default: return NULL;
    }
}

static sw_status check_outputs(const solver *s, const shearwater_output *outputs, size_t output_count,
                               size_t count, sw_error *error) {
    for (size_t i = 0; i < output_count; i++) {
        if (!outputs || !outputs[i].quantity || (!outputs[i].values && count > 0))
            return SW_FAIL(error, SW_USAGE, "output %zu lacks its quantity or its values", i);
        if (sw_quantity_named(outputs[i].quantity) == SW_WIND_SPEED)
            SW_TRY(check_height("the output wind_speed", outputs[i].height, LOWEST_HEIGHT, error));
        else if (!solved_values(&s->solution, outputs[i].quantity))
            return SW_FAIL(error, SW_USAGE,
                           "there is no output '%.80s'; there are wind_speed, inverse_obukhov_length, "
                           "friction_velocity and roughness_length",
                           outputs[i].quantity);
    }
    return SW_OK;
}

static const float *add_column(solver *s, const shearwater_input *input, float low, float high,
                               bool required) {
    column *added = &s->columns[s->column_count++];
    *added = (column){.values = input->values, .low = low, .high = high, .required = required};
    return added->block;
}

static void bind_columns(solver *s, const sorted_inputs *sorted, const sw_needs *needs) {
    sw_records *records = &s->records;
    for (sw_quantity q = 0; q < SW_QUANTITY_COUNT; q++) {
        const sw_quantity_facts *facts = &sw_quantities[q];
        if (sorted->lower[q] && (needs->required.lower | needs->optional.lower) & SW_BIT(q)) {
            records->lower[q] =
                add_column(s, sorted->lower[q], facts->low, facts->high, needs->required.lower & SW_BIT(q));
            records->lower_height[q] = (float)sorted->lower[q]->height;
        }
        if (sorted->upper[q] && needs->required.upper & SW_BIT(q)) {
            records->upper[q] = add_column(s, sorted->upper[q], facts->low, facts->high, true);
            records->upper_height[q] = (float)sorted->upper[q]->height;
        }
    }
    records->upper_height[SW_TEMPERATURE_DIFFERENCE] = records->lower_height[SW_TEMPERATURE_DIFFERENCE];
    records->lower_height[SW_TEMPERATURE_DIFFERENCE] = records->lower_height[SW_AIR_TEMPERATURE];
    if (sorted->fetch && (needs->required.fetch || needs->optional.fetch))
        records->fetch = add_column(s, sorted->fetch, 0, 1e9f, needs->required.fetch);
}

static sw_status start_solver(solver *s, const shearwater_recipe *recipe, const shearwater_input *inputs,
                              size_t input_count, size_t count, sw_error *error) {
    if (!recipe)
        return SW_FAIL(error, SW_USAGE, "the recipe is NULL");
    sorted_inputs sorted = {.inventory.latitude = !isnan(recipe->latitude)};
    sw_needs needs;
    s->recipe = recipe->recipe;
    SW_TRY(sw_recipe_check(&s->recipe, recipe->chosen, error));
    SW_TRY(sort_inputs(&sorted, inputs, input_count, count, error));
    SW_TRY(sw_recipe_resolve(&s->recipe, &sorted.inventory, &needs, error));
    s->kernel = sw_kernel_for(sw_isa_best());
    s->records = (sw_records){.latitude = (float)recipe->latitude, .depth = (float)recipe->depth};
    s->column_count = 0;
    bind_columns(s, &sorted, &needs);
    return SW_OK;
}

/* An optional input may be missing, but not wrong: a pressure in hPa should not pass as no pressure. */
SW_CLONES static void read_column(column *restrict in, size_t first, size_t count,
                                  int32_t *restrict invalid) {
    const double *restrict values = in->values + first;
    const float low = in->low, high = in->high;
    const int32_t required = in->required;
    for (size_t i = 0; i < count; i++) {
        const float value = (float)values[i];
        const int32_t missing = isnan(value) != 0, outside = (value < low) | (value > high);
        in->block[i] = outside ? NAN : value;
        invalid[i] |= outside | (missing & required);
    }
}

SW_CLONES static void write_column(const float *restrict block, const int32_t *restrict invalid, size_t count,
                                   double *restrict values) {
    for (size_t i = 0; i < count; i++)
        values[i] = invalid[i] ? NAN : block[i];
}

static void solve_block(solver *s, size_t first, const shearwater_output *outputs, size_t output_count,
                        int32_t *flags) {
    const size_t count = s->records.count;
    _Alignas(64) float winds[SW_BLOCK];
    memset(s->invalid, 0, sizeof s->invalid);
    for (size_t c = 0; c < s->column_count; c++)
        read_column(&s->columns[c], first, count, s->invalid);
    s->kernel->solve(&s->recipe, &s->records, &s->solution);
    for (size_t o = 0; o < output_count; o++) {
        const float *solved = solved_values(&s->solution, outputs[o].quantity),
                    height = (float)outputs[o].height;
        if (!solved)
            s->kernel->profile_winds(&s->recipe, &s->records, &s->solution, &height, 1, winds);
        write_column(solved ? solved : winds, s->invalid, count, outputs[o].values + first);
    }
    for (size_t i = 0; flags && i < count; i++)
        flags[first + i] = s->invalid[i] ? SHEARWATER_INVALID : s->solution.flags[i];
}

static void name_methods(const sw_recipe *recipe, char *message) {
    char text[SW_SETTING_TEXT];
    for (size_t axis = 0; sw_settings[axis].kind == SW_SETTING_CHOICE; axis++)
        if (sw_recipe_uses(recipe, axis))
            sw_text_append(message, SHEARWATER_MESSAGE_SIZE, "%s%s %s", axis ? ", " : "",
                           sw_settings[axis].name, sw_recipe_get(recipe, axis, text));
}

int shearwater_solve(const shearwater_recipe *recipe, size_t count, const shearwater_input *inputs,
                     size_t input_count, const shearwater_output *outputs, size_t output_count,
                     int32_t *flags, char *message) {
    solver s;
    sw_error error;
    sw_status status = start_solver(&s, recipe, inputs, input_count, count, &error);
    if (status == SW_OK)
        status = check_outputs(&s, outputs, output_count, count, &error);
    if (report(status, &error, message) != SW_OK)
        return (int)status;
    for (size_t first = 0; first < count; first += SW_BLOCK) {
        s.records.count = count - first < SW_BLOCK ? count - first : SW_BLOCK;
        solve_block(&s, first, outputs, output_count, flags);
    }
    if (message)
        name_methods(&s.recipe, message);
    return SHEARWATER_OK;
}
