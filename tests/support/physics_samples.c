#include "support/physics_samples.h"

#include "base/random.h"

#include <string.h>

/* Methods in combination, and settings away from their defaults. */
static const char *const mixtures[] = {
    "stability=bulk",
    "stability=neutral roughness=charnock profile=gryning",
    "psi=stull roughness=charnock profile=boundary_layer",
    "psi=hogstrom roughness=smith z0h=z0 z0q=z0 profile=gryning",
    "psi=dyer humidity=none z0h=1e-4 skin_offset=-0.2 profile=power_law",
    "psi=beljaars_holtslag humidity=assumed roughness=given profile=inversion",
    "psi=cheng_brutsaert humidity=priestley_taylor profile=gryning zi=given",
    "humidity=scaled roughness=charnock profile=boundary_layer zi=120",
    "roughness=wave_age z0q=2.1e-4 surface_saturation=1",
    "roughness=fetch stability_limits=-1,1",
    "roughness=taylor_yelland stability_limits=-50,10",
    "stability=bulk_richardson roughness=charnock",
    "stability=bulk_richardson richardson_factor=10 humidity=scaled",
    "stability=two_level",
    "stability=two_level psi=hogstrom roughness=charnock humidity=priestley_taylor",
    "stability=gradient humidity=assumed",
    "stability=gradient psi=hogstrom humidity=priestley_taylor roughness=wave_age",
    "stability=flux",
    "stability=flux humidity=assumed roughness=smith z0q=z0",
    "stability=flux humidity=scaled",
    "stability=given roughness=taylor_yelland",
    "stability=coare35",
    "stability=coare35 waves=true humidity=assumed",
    "stability=coare36 profile=boundary_layer",
    "stability=coare36 waves=true",
    "stability=coare36 cool_skin=true",
    "stability=ecmwf humidity=assumed skin_offset=-0.2 profile=gryning"};

static bool is_in_a_mixture(const char *setting) {
    for (size_t i = 0; i < SW_LENGTH(mixtures); i++)
        if (strstr(sw_arena_format(test_arena(), " %s ", mixtures[i]),
                   sw_arena_format(test_arena(), " %s ", setting)))
            return true;
    return false;
}

const char *const *test_recipes(void) {
    size_t count = SW_LENGTH(mixtures), most = count + 1;
    for (const sw_setting *axis = sw_settings; axis->kind == SW_SETTING_CHOICE; axis++)
        most += axis->word_count;
    const char **recipes = SW_NEW(test_arena(), const char *, most);
    memcpy(recipes, mixtures, sizeof mixtures);
    for (const sw_setting *axis = sw_settings; axis->kind == SW_SETTING_CHOICE; axis++) {
        const sw_recipe defaults = sw_recipe_default();
        char usual_word[SW_SETTING_TEXT];
        sw_recipe_get(&defaults, (size_t)(axis - sw_settings), usual_word);
        for (size_t word = 0; word < axis->word_count; word++) {
            const char *setting = sw_arena_format(test_arena(), "%s=%s", axis->name, axis->words[word].name);
            const bool usual = strcmp(axis->words[word].name, usual_word) == 0; /* the first mixture has it */
            if (!usual && !is_in_a_mixture(setting))
                recipes[count++] = setting;
        }
    }
    recipes[count] = NULL;
    return recipes;
}

static void draw(sw_random *random, float *values, size_t count, double low, double high) {
    for (size_t i = 0; i < count; i++)
        values[i] = (float)sw_random_uniform(random, low, high);
}

static void draw_logarithms(sw_random *random, float *values, size_t count, double low, double high) {
    for (size_t i = 0; i < count; i++)
        values[i] = (float)exp(sw_random_uniform(random, log(low), log(high)));
}

/* In (-1, 1), and most often near 0. */
static double peaked(sw_random *random) {
    return sw_random_uniform(random, -1, 1) * sw_random_uniform(random, 0, 1);
}

static void draw_air(sw_random *random, const test_layout *layout, sw_records *table) {
    float *wind = test_column(table, SW_WIND_SPEED, layout->wind, 0);
    float *upper_wind = test_upper_column(table, SW_WIND_SPEED, layout->upper_wind, 0);
    float *air = test_column(table, SW_AIR_TEMPERATURE, layout->temperature, 0);
    float *upper_air = test_upper_column(table, SW_AIR_TEMPERATURE, layout->upper_temperature, 0);
    float *humidity = test_column(table, layout->hygrometer, layout->humidity, 0);
    float *land = test_column(table, SW_LAND_TEMPERATURE, 0, 0);
    for (size_t i = 0; i < table->count; i++) {
        const double sea = table->lower[SW_SEA_TEMPERATURE][i], dryness = sw_random_uniform(random, 0, 1);
        wind[i] = (float)(35 * fabs(peaked(random)));
        upper_wind[i] = (float)(wind[i] * sw_random_uniform(random, 0.95, 1.5));
        air[i] = (float)(sea + 12 * peaked(random));
        upper_air[i] =
            (float)(air[i] - 0.0098 * (layout->upper_temperature - layout->temperature) + 2 * peaked(random));
        land[i] = (float)(sea + 12 * peaked(random));
        humidity[i] =
            (float)(layout->hygrometer == SW_RELATIVE_HUMIDITY ? 1 - 0.7 * dryness
                    : layout->hygrometer == SW_DEW_POINT       ? air[i] - 15 * dryness
                                                         : 0.0038 * exp(0.065 * (air[i] - 273) - dryness));
    }
}

sw_records test_weather(const test_layout *layout, size_t count, uint64_t seed) {
    sw_random random = {seed};
    sw_records table = test_table(count);
    table.latitude = layout->latitude;
    table.depth = layout->depth;
    draw(&random, test_column(&table, SW_SEA_TEMPERATURE, 0, 0), count, 271.5, 304);
    draw_air(&random, layout, &table);
    draw(&random, test_column(&table, SW_PRESSURE, 0, 0), count, 95000, 105000);
    draw(&random, test_column(&table, SW_HEAT_FLUX, 0, 0), count, -60, 100);
    draw(&random, test_column(&table, SW_LATENT_HEAT_FLUX, 0, 0), count, -30, 300);
    draw(&random, test_column(&table, SW_OBUKHOV_LENGTH, 0, 0), count, -300, 300);
    draw(&random, test_column(&table, SW_PEAK_PERIOD, 0, 0), count, 3, 16);
    draw_logarithms(&random, test_column(&table, SW_WAVE_HEIGHT, 0, 0), count, 0.1, 8);
    draw_logarithms(&random, test_column(&table, SW_FRICTION_VELOCITY, 0, 0), count, 0.03, 1.5);
    draw_logarithms(&random, test_column(&table, SW_ROUGHNESS_LENGTH, 0, 0), count, 1e-5, 1e-2);
    draw_logarithms(&random, test_column(&table, SW_BOUNDARY_LAYER_HEIGHT, 0, 0), count, 20, 2000);
    draw_logarithms(&random, test_fetch_column(&table, 0), count, 500, 5e5);
    draw(&random, test_column(&table, SW_LONGWAVE_DOWN, 0, 0), count, 250, 420);
    float *sunlight = test_column(&table, SW_SHORTWAVE_DOWN, 0, 0),
          *ice = test_column(&table, SW_SEA_ICE_FRACTION, 0, 0);
    draw(&random, sunlight, count, -900, 900);
    for (size_t i = 0; i < count; i++) {
        sunlight[i] = fmaxf(sunlight[i], 0);
        ice[i] = table.lower[SW_SEA_TEMPERATURE][i] < 272.5f ? (float)sw_random_uniform(&random, 0, 1) : 0;
    }
    return table;
}
