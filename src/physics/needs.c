/* What each method reads, and the choice among a source's alternatives. */
#include "base/memory.h"
#include "base/text.h"
#include "physics/recipe.h"

#define MOISTURE_FLUXES (SW_BIT(SW_WQ_COVARIANCE) | SW_BIT(SW_MOISTURE_FLUX) | SW_BIT(SW_LATENT_HEAT_FLUX))
#define STRESSES (SW_BIT(SW_EASTWARD_STRESS) | SW_BIT(SW_NORTHWARD_STRESS))
#define COVARIANCES (SW_BIT(SW_UW_COVARIANCE) | SW_BIT(SW_VW_COVARIANCE))

/* The rows of sw_settings. */
typedef enum { STABILITY, ROUGHNESS, HUMIDITY, PSI, PROFILE, AXIS_COUNT } axis;

typedef struct {
    const sw_inventory *source;
    sw_needs needs;
    axis asking;
    char missing[AXIS_COUNT][256];
} survey;

static void lack(survey *found, const char *what) {
    char *missing = found->missing[found->asking];
    sw_text_append(missing, sizeof found->missing[0], "%s%s", *missing ? " and " : "", what);
}

static bool has(const survey *found, sw_quantity_set all) {
    return (found->source->lower & all) == all;
}

/* The earliest in sw_quantity of those that the source has, or the empty set. */
static sw_quantity_set first_of(const survey *found, sw_quantity_set alternatives) {
    const sw_quantity_set present = found->source->lower & alternatives;
    return present & -present;
}

static void require_one(survey *found, sw_quantity_set alternatives, const char *what) {
    const sw_quantity_set chosen = first_of(found, alternatives);
    found->needs.required.lower |= chosen;
    if (!chosen)
        lack(found, what);
}

static void require(survey *found, sw_quantity quantity) {
    require_one(found, SW_BIT(quantity), sw_quantities[quantity].name);
}

static void require_upper(survey *found, sw_quantity quantity, const char *what) {
    found->needs.required.upper |= SW_BIT(quantity);
    if (!(found->source->upper & SW_BIT(quantity)))
        lack(found, what);
}

static void require_latitude(survey *found) {
    found->needs.required.latitude = true;
    if (!found->source->latitude)
        lack(found, "the source's latitude");
}

static void welcome(survey *found, sw_quantity_set alternatives) {
    found->needs.optional.lower |= first_of(found, alternatives);
}

/* `preferred` if the source has it, since the other would have to be converted. */
static void require_waves(survey *found, sw_quantity preferred) {
    if (has(found, SW_BIT(preferred)))
        require(found, preferred);
    else
        require_one(found, SW_BIT(SW_PEAK_PERIOD) | SW_BIT(SW_PHASE_SPEED), "peak_period (or phase_speed)");
}

static void survey_two_levels(survey *found) {
    require(found, SW_AIR_TEMPERATURE);
    /* A differential sensor is more accurate than two thermometers. */
    if (has(found, SW_BIT(SW_TEMPERATURE_DIFFERENCE)))
        require(found, SW_TEMPERATURE_DIFFERENCE);
    else
        require_upper(found, SW_AIR_TEMPERATURE,
                      "air_temperature at a second height (or temperature_difference)");
}

static void survey_fluxes(survey *found, const sw_recipe *recipe) {
    if (has(found, SW_BIT(SW_FRICTION_VELOCITY)) && (recipe->sonic_crosswind || !has(found, COVARIANCES)))
        require(found, SW_FRICTION_VELOCITY);
    else if (has(found, STRESSES))
        found->needs.required.lower |= STRESSES;
    else if (has(found, COVARIANCES) && recipe->sonic_crosswind)
        found->needs.required.lower |= COVARIANCES;
    else
        require_one(found, SW_BIT(SW_UW_COVARIANCE), "friction_velocity (or the stress or uw_covariance)");
    require_one(found, SW_BIT(SW_HEAT_FLUX) | SW_BIT(SW_WT_COVARIANCE) | SW_BIT(SW_WTS_COVARIANCE),
                "heat_flux (or wt_covariance or wts_covariance)");
    welcome(found, SW_BIT(SW_AIR_TEMPERATURE));
    welcome(found, SW_BIT(SW_PRESSURE));
    if (recipe->sonic_stress_height || recipe->sonic_flux_height)
        require_latitude(found);
}

static void survey_coare(survey *found, const sw_recipe *recipe) {
    found->needs.optional.latitude = found->source->latitude;
    if (recipe->waves) {
        require(found, SW_WAVE_HEIGHT);
        require_waves(found, SW_PHASE_SPEED);
    }
    if (!recipe->cool_skin)
        return;
    require_one(found, SW_BIT(SW_SHORTWAVE_DOWN), "shortwave_down (for cool_skin)");
    require_one(found, SW_BIT(SW_LONGWAVE_DOWN), "longwave_down (for cool_skin)");
    if (found->source->skin)
        lack(found, "the water's temperature for cool_skin, but this sea_temperature is the skin's already: "
                    "remove cool_skin");
}

static void require_real_wind(survey *found, const char *what) {
    if (found->source->neutral_wind)
        lack(found, what);
}

static void survey_stability(survey *found, const sw_recipe *recipe) {
    require(found, SW_WIND_SPEED);
    welcome(found, SW_BIT(SW_SEA_ICE_FRACTION));
    if (recipe->stability == SW_STABILITY_BULK_RICHARDSON || recipe->stability == SW_STABILITY_GRADIENT)
        require_real_wind(found, "a real wind_speed, not a neutral one");
    switch (recipe->stability) {
    case SW_STABILITY_NEUTRAL:
    case SW_STABILITY_DEFAULT: break;
    case SW_STABILITY_GRADIENT:
        require_upper(found, SW_WIND_SPEED, "wind_speed at a second height");
        survey_two_levels(found);
        break;
    case SW_STABILITY_TWO_LEVEL: survey_two_levels(found); break;
    case SW_STABILITY_FLUX: survey_fluxes(found, recipe); break;
    case SW_STABILITY_GIVEN:
        require_one(found, SW_BIT(SW_OBUKHOV_LENGTH) | SW_BIT(SW_INVERSE_OBUKHOV_LENGTH),
                    "obukhov_length (or inverse_obukhov_length)");
        break;
    case SW_STABILITY_BULK:
    case SW_STABILITY_BULK_RICHARDSON:
    case SW_STABILITY_COARE35:
    case SW_STABILITY_COARE36:
    case SW_STABILITY_ECMWF:
    case SW_STABILITY_NCAR:
        require(found, SW_AIR_TEMPERATURE);
        require(found, SW_SEA_TEMPERATURE);
        break;
    }
    if (sw_recipe_is_coare(recipe))
        survey_coare(found, recipe);
}

static void survey_reads(survey *found, const sw_recipe *recipe, sw_reads reads) {
    if (reads & SW_READS_WAVE_HEIGHT)
        require(found, SW_WAVE_HEIGHT);
    if (reads & SW_READS_PHASE_SPEED)
        require_waves(found, SW_PHASE_SPEED);
    if (reads & SW_READS_PEAK_PERIOD)
        require_waves(found, SW_PEAK_PERIOD);
    if (reads & SW_READS_FETCH) {
        found->needs.required.fetch = true;
        if (!found->source->fetch)
            lack(found, "the source's fetch");
    }
    if (reads & SW_READS_ROUGHNESS_LENGTH)
        require(found, SW_ROUGHNESS_LENGTH);
    if (reads & SW_READS_UPWIND_LAND) {
        require(found, SW_LAND_TEMPERATURE);
        require(found, SW_SEA_TEMPERATURE);
        found->needs.optional.fetch = found->source->fetch;
    }
    if ((reads & SW_READS_ZI) && recipe->zi == SW_ZI_GIVEN)
        require(found, SW_BOUNDARY_LAYER_HEIGHT);
    if ((reads & SW_READS_LATITUDE) || ((reads & SW_READS_ZI) && recipe->zi == SW_ZI_ROSSBY))
        require_latitude(found);
}

static void survey_roughness(survey *found, const sw_recipe *recipe) {
    survey_reads(found, recipe, sw_roughness_reads(recipe));
}

static bool reads_humidity(const sw_recipe *recipe) {
    return recipe->stability != SW_STABILITY_NEUTRAL && recipe->stability != SW_STABILITY_GIVEN;
}

static void survey_humidity(survey *found, const sw_recipe *recipe) {
    if (!reads_humidity(recipe) || recipe->humidity == SW_HUMIDITY_NONE)
        return;
    const bool measured = recipe->humidity == SW_HUMIDITY_MEASURED,
               flux = recipe->stability == SW_STABILITY_FLUX;
    if (recipe->humidity == SW_HUMIDITY_SCALED) /* its dry solve has another u* than the neutral wind holds */
        require_real_wind(found, "a real wind_speed, not a neutral one");
    welcome(found, SW_BIT(SW_PRESSURE));
    if (measured && flux && first_of(found, MOISTURE_FLUXES)) {
        found->needs.required.lower |= first_of(found, MOISTURE_FLUXES);
        welcome(found, SW_HUMIDITIES);
        return;
    }
    if (flux) /* the other methods have asked already */
        require(found, SW_AIR_TEMPERATURE);
    if (measured)
        require_one(found, SW_HUMIDITIES, "relative_humidity (or dew_point or specific_humidity)");
    const sw_quantity_set second_hygrometer = found->source->upper & first_of(found, SW_HUMIDITIES);
    if (measured && recipe->stability == SW_STABILITY_GRADIENT && second_hygrometer)
        found->needs.required.upper |= second_hygrometer;
    else if (measured || recipe->humidity == SW_HUMIDITY_ASSUMED)
        welcome(found, SW_BIT(SW_SEA_TEMPERATURE));
}

static void survey_profile(survey *found, const sw_recipe *recipe) {
    survey_reads(found, recipe, sw_profile_reads(recipe));
    if (sw_recipe_reads_levels(recipe))
        require_real_wind(
            found,
            "a real wind_speed at the reference, not a neutral one, for `anchor` or a measured exponent");
}

static survey survey_recipe(const sw_recipe *recipe, const sw_inventory *source) {
    static void (*const surveys[AXIS_COUNT])(survey *, const sw_recipe *) = {[STABILITY] = survey_stability,
                                                                             [ROUGHNESS] = survey_roughness,
                                                                             [HUMIDITY] = survey_humidity,
                                                                             [PROFILE] = survey_profile};
    survey found = {.source = source};
    for (found.asking = STABILITY; found.asking < AXIS_COUNT; found.asking++)
        if (surveys[found.asking])
            surveys[found.asking](&found, recipe);
    found.needs.optional.lower &= ~found.needs.required.lower;
    found.needs.optional.fetch &= !found.needs.required.fetch;
    found.needs.optional.latitude &= !found.needs.required.latitude;
    return found;
}

/* Whether the source has the inputs for that axis of the recipe once it is changed to `word`. */
static bool can_run(sw_recipe recipe, axis changed, size_t word, const sw_inventory *source) {
    *(unsigned *)((char *)&recipe + sw_settings[changed].offset) = (unsigned)word;
    return survey_recipe(&recipe, source).missing[changed][0] == '\0';
}

/* The first of the candidates that can run, or else the last. */
static size_t first_runnable(const sw_recipe *recipe, axis changed, const size_t *candidates, size_t count,
                             const sw_inventory *source) {
    size_t i = 0;
    while (i + 1 < count && !can_run(*recipe, changed, candidates[i], source))
        i++;
    return candidates[i];
}

static void settle_defaults(sw_recipe *recipe, const sw_inventory *source) {
    static const size_t stabilities[] = {SW_STABILITY_BULK, SW_STABILITY_FLUX, SW_STABILITY_GIVEN,
                                         SW_STABILITY_TWO_LEVEL, SW_STABILITY_NEUTRAL};
    static const size_t humidities[] = {SW_HUMIDITY_MEASURED, SW_HUMIDITY_ASSUMED, SW_HUMIDITY_NONE};
    if (recipe->stability == SW_STABILITY_DEFAULT)
        recipe->stability =
            (sw_stability)first_runnable(recipe, STABILITY, stabilities, SW_LENGTH(stabilities), source);
    if (recipe->humidity == SW_HUMIDITY_DEFAULT)
        recipe->humidity = reads_humidity(recipe) ? (sw_humidity)first_runnable(recipe, HUMIDITY, humidities,
                                                                                SW_LENGTH(humidities), source)
                                                  : SW_HUMIDITY_NONE;
}

static void describe_lack(const sw_recipe *recipe, const survey *found, axis lacking, char *text,
                          size_t size) {
    const sw_setting *setting = &sw_settings[lacking];
    const size_t methods =
        setting->word_count - (lacking == STABILITY || lacking == HUMIDITY); /* less default */
    char name[SW_SETTING_TEXT], runnable[256] = "";
    for (size_t word = 0; word < methods; word++)
        if (can_run(*recipe, lacking, word, found->source))
            sw_text_append(runnable, sizeof runnable, "%s%s", *runnable ? ", " : "",
                           setting->words[word].name);
    sw_text_append(text, size, "%s%s %s needs %s", *text ? "; " : "", setting->name,
                   sw_recipe_get(recipe, lacking, name), found->missing[lacking]);
    if (*runnable)
        sw_text_append(text, size, " (what would run: %s %s)", setting->name, runnable);
}

sw_status sw_recipe_resolve(sw_recipe *recipe, const sw_inventory *source, sw_needs *needs, sw_error *error) {
    settle_defaults(recipe, source);
    const survey found = survey_recipe(recipe, source);
    char message[sizeof error->message] = "";
    for (axis lacking = STABILITY; lacking < AXIS_COUNT; lacking++)
        if (found.missing[lacking][0] != '\0')
            describe_lack(recipe, &found, lacking, message, sizeof message);
    *needs = found.needs;
    return *message ? SW_FAIL(error, SW_USAGE, "%s", message) : SW_OK;
}
