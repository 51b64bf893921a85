/* The table of a recipe's settings, and their conversion to and from text. */
#include "base/memory.h"
#include "base/text.h"
#include "base/words.h"
#include "physics/recipe.h"

#include <math.h>
#include <string.h>

static const sw_word stabilities[] = {
    {"neutral", "no stability correction"},
    {"bulk", "from the air-sea temperature difference, solved"},
    {"bulk_richardson", "from the bulk Richardson number (Grachev and Fairall)"},
    {"two_level", "from air temperature at two heights (Beljaars)"},
    {"gradient", "from the Richardson number of wind and temperature at two heights"},
    {"flux", "from measured or modelled fluxes"},
    {"given", "the Obukhov length in the file"},
    {"coare35", "COARE 3.5, with its own roughness and psi"},
    {"coare36", "COARE 3.6, with its own roughness and psi"},
    {"ecmwf", "ECMWF's bulk scheme, with its own roughness and psi"},
    {"ncar", "the bulk scheme of Large and Yeager, with its own roughness and psi"},
    {"default", "the first of bulk, flux, given, two_level and neutral whose inputs the source has"}};

#define WORD(NAME, word, help, ...) {word, help},

static const sw_word roughnesses[] = {[SW_ROUGHNESS_GIVEN] = {"given", "the roughness length in the file"},
                                      [SW_ROUGHNESS_CONSTANT] = {"constant", "the setting z0"},
                                      SW_ROUGHNESS_LAWS(WORD)};

static const sw_word humidities[] = {
    {"none", "dry air"},
    {"measured", "from measured humidity, or a measured moisture flux"},
    {"assumed", "from the relative humidity assumed_rh"},
    {"priestley_taylor", "evaporation in proportion to the heat flux"},
    {"scaled", "the dry stability scaled in stable air (Barthelmie), otherwise priestley_taylor"},
    {"default", "measured, or assumed where the source has no humidity"}};

static const sw_word psis[] = {SW_PSIS(WORD)};
static const sw_word profiles[] = {SW_PROFILES(WORD)};

static const sw_word anchors[] = {
    {"reference", "the wind at the reference height"},
    {"below", "the highest level with a value that is more than 0.5 m under the target"},
    {"nearest", "the level with a value that is nearest the target, or the two on either side"}};

static const sw_word exponents[] = {{"measured", "each record's own, from two levels"}};
static const sw_word scalar_lengths[] = {{"beljaars", "from viscosity and u*"},
                                         {"z0", "the roughness length for momentum"}};
static const sw_word factors[] = {{"neutral", "from the heights and roughness lengths in neutral air"}};
static const sw_word layer_heights[] = {{"rossby", "0.12 u*/f"},
                                        {"given", "the boundary layer height in the file"}};

#define SETTING(field, kind_, help_)                                                                         \
    .name = #field, .help = (help_), .kind = SW_SETTING_##kind_, .offset = offsetof(sw_recipe, field)
#define RANGE(low_, high_, units_) .low = (low_), .high = (high_), .units = (units_)
#define WORDS(list) .words = (list), .word_count = SW_LENGTH(list)

const sw_setting sw_settings[] = {
    {SETTING(stability, CHOICE, "how the Obukhov length is found"), .units = "", WORDS(stabilities)},
    {SETTING(roughness, CHOICE, "how the roughness length is found"), .units = "", WORDS(roughnesses)},
    {SETTING(humidity, CHOICE, "how moisture enters the buoyancy flux"), .units = "", WORDS(humidities)},
    {SETTING(psi, CHOICE, "the stability functions"), .units = "", WORDS(psis)},
    {SETTING(profile, CHOICE, "the shape of the wind profile"), .units = "", WORDS(profiles)},
    {SETTING(z0, NUMBER, "roughness length for roughness constant"), RANGE(1e-9, 5, "m")},
    {SETTING(charnock, NUMBER, "Charnock parameter for roughness charnock and smith"), RANGE(1e-4, 1, "1")},
    {SETTING(z0h, NUMBER, "roughness length for heat"), RANGE(1e-12, 1, "m"), WORDS(scalar_lengths)},
    {SETTING(z0q, NUMBER, "roughness length for moisture"), RANGE(1e-12, 1, "m"), WORDS(scalar_lengths)},
    {SETTING(assumed_rh, NUMBER, "relative humidity for humidity assumed, as a fraction"), RANGE(0, 1, "1")},
    {SETTING(surface_saturation, NUMBER, "humidity at the surface over its saturation value"),
     RANGE(0, 1, "1")},
    {SETTING(alpha, NUMBER, "Priestley-Taylor coefficient"), RANGE(0, 3, "1")},
    {SETTING(richardson_factor, NUMBER, "z/L over the bulk Richardson number near neutral"),
     RANGE(0.1, 100, "1"), WORDS(factors)},
    {SETTING(skin_offset, NUMBER, "added to the sea temperature to give the skin's"), RANGE(-5, 5, "K")},
    {SETTING(exponent, NUMBER, "shear exponent for profile power_law"), RANGE(-1, 1, "1"), WORDS(exponents)},
    {SETTING(zi, NUMBER, "boundary layer height for profiles boundary_layer and gryning"),
     RANGE(1, 10000, "m"), WORDS(layer_heights)},
    {SETTING(stability_limits, PAIR, "10/L is held within these"), RANGE(-100, 100, "1")},
    {SETTING(levels, PAIR, "heights of the lower and upper thermometers; 0 leaves the choice to the source"),
     RANGE(0, 10000, "m")},
    {SETTING(waves, SWITCH, "COARE takes its roughness from the sea state"), .units = ""},
    {SETTING(sonic_crosswind, SWITCH, "u* includes the crosswind covariance"), .units = ""},
    {SETTING(sonic_stress_height, SWITCH, "correct u* from the sonic's height to the surface"), .units = ""},
    {SETTING(sonic_flux_height, SWITCH, "correct the heat flux from the sonic's height to the surface"),
     .units = ""},
    {SETTING(sonic_humidity, SWITCH, "correct the sonic temperature flux to the buoyancy flux"), .units = ""},
    {SETTING(anchor, CHOICE, "the measured wind that the profile passes through"), .units = "",
     WORDS(anchors), .after_format_1 = true},
    {SETTING(cool_skin, SWITCH, "COARE finds the skin's temperature from the water's, by radiation"),
     .units = "", .after_format_1 = true},
};
const size_t sw_setting_count = SW_LENGTH(sw_settings);

_Static_assert(SW_LENGTH(sw_settings) <= 8 * sizeof(sw_setting_set), "a set has a bit for each setting");
_Static_assert(sizeof(sw_stability) == sizeof(unsigned), "choices are read and written as unsigned");
_Static_assert(SW_LENGTH(stabilities) == SW_STABILITY_DEFAULT + 1 &&
                   SW_LENGTH(humidities) == SW_HUMIDITY_DEFAULT + 1,
               "each choice has a word");

sw_recipe sw_recipe_default(void) {
    return (sw_recipe){.stability = SW_STABILITY_DEFAULT,
                       .roughness = SW_ROUGHNESS_CONSTANT,
                       .humidity = SW_HUMIDITY_DEFAULT,
                       .psi = SW_PSI_HOLTSLAG_DE_BRUIN,
                       .profile = SW_PROFILE_SURFACE_LAYER,
                       .z0 = 2e-4,
                       .charnock = 0.0185,
                       .z0h = SW_SCALAR_BELJAARS,
                       .z0q = SW_SCALAR_BELJAARS,
                       .assumed_rh = 0.7,
                       .surface_saturation = 0.98,
                       .alpha = 1.26,
                       .richardson_factor = SW_FACTOR_NEUTRAL,
                       .exponent = SW_DEFAULT_EXPONENT,
                       .zi = SW_ZI_ROSSBY,
                       .stability_limits = {-10, 2},
                       .sonic_crosswind = true,
                       .sonic_humidity = true};
}

size_t sw_setting_named(const char *name) {
    size_t setting = 0;
    while (setting < sw_setting_count && strcmp(sw_settings[setting].name, name) != 0)
        setting++;
    return setting;
}

static size_t word_named(const sw_setting *setting, const char *text) {
    size_t word = 0;
    while (word < setting->word_count && strcmp(setting->words[word].name, text) != 0)
        word++;
    return word;
}

/* Reads `length` bytes, less any spaces around them. */
static bool read_number(const sw_setting *setting, const char *text, size_t length, double *value) {
    char word[SW_SETTING_TEXT] = "";
    for (; length > 0 && *text == ' '; length--)
        text++;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    if (length >= sizeof word)
        return false;
    memcpy(word, text, length);
    return sw_parse_number(word, value) && *value >= setting->low && *value <= setting->high;
}

static bool read_pair(const sw_setting *setting, const char *text, double pair[2]) {
    const bool levels = setting->offset == offsetof(sw_recipe, levels);
    const size_t length = strcspn(text, ",");
    if (!read_number(setting, text, length, &pair[0]))
        return false;
    if (text[length] == '\0')
        return levels;
    const char *second = text + length + 1;
    return read_number(setting, second, strlen(second), &pair[1]) &&
           (pair[0] < pair[1] || (levels && pair[1] == 0));
}

static bool read_value(const sw_setting *setting, const char *text, void *field) {
    const size_t word = word_named(setting, text);
    const bool is_word = word < setting->word_count;
    double numbers[2] = {0, 0};
    switch (setting->kind) {
    case SW_SETTING_CHOICE:
        if (is_word)
            *(unsigned *)field = (unsigned)word;
        return is_word;
    case SW_SETTING_NUMBER:
        if (!is_word && !read_number(setting, text, strlen(text), numbers))
            return false;
        *(double *)field = is_word ? fmin(setting->low, 0) - (double)(word + 1) : numbers[0];
        return true;
    case SW_SETTING_PAIR:
        if (!read_pair(setting, text, numbers))
            return false;
        memcpy(field, numbers, sizeof numbers);
        return true;
    case SW_SETTING_SWITCH:
        if (strcmp(text, "true") != 0 && strcmp(text, "false") != 0)
            return false;
        *(bool *)field = text[0] == 't';
        return true;
    }
    return false;
}

static sw_status refuse_value(const sw_setting *setting, const char *text, sw_error *error) {
    char choices[512] = "";
    for (size_t word = 0; word < setting->word_count; word++) {
        const bool last = setting->kind == SW_SETTING_CHOICE && word + 1 == setting->word_count;
        sw_text_append(choices, sizeof choices, "%s%s",
                       word == 0 ? ""
                       : last    ? " or "
                                 : ", ",
                       setting->words[word].name);
    }
    if (setting->kind == SW_SETTING_SWITCH) {
        sw_text_append(choices, sizeof choices, "true or false");
    } else if (setting->kind == SW_SETTING_CHOICE) {
        const char *nearest =
            sw_nearest_word(text, &setting->words[0].name, setting->word_count, sizeof(sw_word));
        if (sw_edit_distance(text, nearest) <= 2)
            sw_text_append(choices, sizeof choices, ". Did you mean %s?", nearest);
    } else {
        const bool plain = strcmp(setting->units, "1") == 0;
        sw_text_append(choices, sizeof choices, "%s%s from %g to %g%s%s", setting->word_count ? " or " : "",
                       setting->kind == SW_SETTING_PAIR ? "two rising numbers" : "a number", setting->low,
                       setting->high, plain ? "" : " ", plain ? "" : setting->units);
    }
    return SW_FAIL(error, SW_USAGE, "%s cannot be '%.80s'; it takes %s", setting->name, text, choices);
}

sw_status sw_recipe_set(sw_recipe *recipe, const char *key, const char *text, sw_error *error) {
    const size_t row = sw_setting_named(key);
    if (row == sw_setting_count)
        return SW_FAIL(error, SW_USAGE, "a recipe has no key '%.80s'; the nearest is %s", key,
                       sw_nearest_word(key, &sw_settings[0].name, sw_setting_count, sizeof(sw_setting)));
    const sw_setting *setting = &sw_settings[row];
    if (!read_value(setting, text, (char *)recipe + setting->offset))
        return refuse_value(setting, text, error);
    return SW_OK;
}

const char *sw_recipe_get(const sw_recipe *recipe, size_t setting, char text[SW_SETTING_TEXT]) {
    const sw_setting *row = &sw_settings[setting];
    const void *field = (const char *)recipe + row->offset;
    const double *numbers = field;
    text[0] = '\0';
    if (row->kind == SW_SETTING_CHOICE)
        sw_text_append(text, SW_SETTING_TEXT, "%s", row->words[*(const unsigned *)field].name);
    else if (row->kind == SW_SETTING_SWITCH)
        sw_text_append(text, SW_SETTING_TEXT, "%s", *(const bool *)field ? "true" : "false");
    else if (row->word_count > 0 && numbers[0] < row->low)
        sw_text_append(text, SW_SETTING_TEXT, "%s",
                       row->words[(size_t)(fmin(row->low, 0) - numbers[0]) - 1].name);
    else
        sw_text_append_number(text, SW_SETTING_TEXT, numbers[0]);
    if (row->kind == SW_SETTING_PAIR) {
        sw_text_append(text, SW_SETTING_TEXT, ",");
        sw_text_append_number(text, SW_SETTING_TEXT, numbers[1]);
    }
    return text;
}

bool sw_recipe_omits(const sw_recipe *recipe, size_t setting) {
    const sw_recipe usual = sw_recipe_default();
    char own[SW_SETTING_TEXT], other[SW_SETTING_TEXT];
    return sw_settings[setting].after_format_1 &&
           strcmp(sw_recipe_get(recipe, setting, own), sw_recipe_get(&usual, setting, other)) == 0;
}
