#include "library/recipe.h"

#include "base/text.h"
#include "base/words.h"
#include "library/calibration.h"
#include "physics/kernel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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
    *recipe =
        (shearwater_recipe){sw_recipe_default(), 0, NULL, NAN, NAN, newlocale(LC_ALL_MASK, "C", (locale_t)0)};
    if (recipe->plain)
        return recipe;
    free(recipe);
    return NULL;
}

void shearwater_recipe_free(shearwater_recipe *recipe) {
    if (!recipe)
        return;
    freelocale(recipe->plain);
    free(recipe->calibration);
    free(recipe);
}

int sw_library_report(sw_status status, const sw_error *error, char *message) {
    if (message) {
        message[0] = '\0';
        if (status != SW_OK)
            sw_text_append(message, SHEARWATER_MESSAGE_SIZE, "%s", error->message);
    }
    return status == SW_OK ? SHEARWATER_OK : SHEARWATER_REFUSED;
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

static sw_status set_calibration(shearwater_recipe *recipe, const char *path, sw_error *error) {
    sw_calibration *model = malloc(sizeof *model);
    const sw_status status =
        model ? sw_library_read_calibration(path, model, error) : SW_FAIL(error, SW_FAILED, "out of memory");
    if (status != SW_OK) {
        free(model);
        return status;
    }
    free(recipe->calibration);
    recipe->calibration = model;
    recipe->recipe = model->base;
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
    const bool calibrating = strcmp(key, "calibration") == 0;
    if (calibrating ? recipe->chosen != 0 : recipe->calibration != NULL)
        return SW_FAIL(
            error, SW_USAGE,
            "a calibration brings its own base recipe, so only latitude and depth may be set beside it");
    if (calibrating)
        return set_calibration(recipe, text, error);
    SW_TRY(sw_recipe_set(&recipe->recipe, key, text, error));
    recipe->chosen |= (sw_setting_set)1 << sw_setting_named(key);
    return SW_OK;
}

int shearwater_recipe_set(shearwater_recipe *recipe, const char *key, const char *text, char *message) {
    sw_error error;
    if (!recipe || !key || !text)
        return sw_library_report(SW_FAIL(&error, SW_USAGE, "the recipe, key or text is NULL"), &error,
                                 message);
    const locale_t callers = uselocale(recipe->plain);
    const sw_status status = set_key(recipe, key, text, &error);
    uselocale(callers);
    return sw_library_report(status, &error, message);
}
