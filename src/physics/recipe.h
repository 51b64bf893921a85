/* A recipe: one choice on each of five axes, with its settings; and what each recipe needs from a source. */
#ifndef SW_PHYSICS_RECIPE_H
#define SW_PHYSICS_RECIPE_H

#include "base/error.h"
#include "base/quantity.h"
#include "physics/methods.h"

#include <stddef.h>

/* An axis's _DEFAULT depends on the source, and sw_recipe_resolve() replaces it. */
typedef enum {
    SW_STABILITY_NEUTRAL,
    SW_STABILITY_BULK,
    SW_STABILITY_BULK_RICHARDSON,
    SW_STABILITY_TWO_LEVEL,
    SW_STABILITY_GRADIENT,
    SW_STABILITY_FLUX,
    SW_STABILITY_GIVEN,
    SW_STABILITY_COARE35,
    SW_STABILITY_COARE36,
    SW_STABILITY_ECMWF,
    SW_STABILITY_NCAR,
    SW_STABILITY_DEFAULT
} sw_stability;

/* The first and last take z0 as it is; a law finds it from u*. */
#define SW_ROUGHNESS_VALUE(NAME, ...) SW_ROUGHNESS_##NAME,
typedef enum { SW_ROUGHNESS_CONSTANT, SW_ROUGHNESS_LAWS(SW_ROUGHNESS_VALUE) SW_ROUGHNESS_GIVEN } sw_roughness;

typedef enum {
    SW_HUMIDITY_NONE,
    SW_HUMIDITY_MEASURED,
    SW_HUMIDITY_ASSUMED,
    SW_HUMIDITY_PRIESTLEY_TAYLOR,
    SW_HUMIDITY_SCALED,
    SW_HUMIDITY_DEFAULT
} sw_humidity;

#define SW_PSI_VALUE(NAME, ...) SW_PSI_##NAME,
typedef enum { SW_PSIS(SW_PSI_VALUE) } sw_psi;

#define SW_PROFILE_VALUE(NAME, ...) SW_PROFILE_##NAME,
typedef enum { SW_PROFILES(SW_PROFILE_VALUE) } sw_profile;

/* The measured wind that a profile is scaled to pass through. */
typedef enum { SW_ANCHOR_REFERENCE, SW_ANCHOR_BELOW, SW_ANCHOR_NEAREST } sw_anchor_rule;

#define SW_DEFAULT_EXPONENT 0.11

/* Lengths are in metres. A setting that takes a word or a number holds the word as a negative number, below
 * its range. */
typedef struct {
    sw_stability stability;
    sw_roughness roughness;
    sw_humidity humidity;
    sw_psi psi;
    sw_profile profile;
    sw_anchor_rule anchor;
    double z0, charnock, z0h, z0q;
    double assumed_rh, surface_saturation, alpha;
    double richardson_factor, skin_offset, exponent, zi;
    double stability_limits[2]; /* of 10/L */
    double levels[2]; /* heights of the lower and upper thermometers; 0 leaves the choice to the source */
    bool waves;       /* COARE's roughness from the sea state */
    bool cool_skin;   /* COARE's, from radiation */
    bool sonic_crosswind, sonic_stress_height, sonic_flux_height, sonic_humidity;
} sw_recipe;

/* The words among those numbers. */
enum {
    SW_SCALAR_BELJAARS = -1,  /* z0h, z0q */
    SW_SCALAR_Z0 = -2,        /* z0h, z0q */
    SW_FACTOR_NEUTRAL = -1,   /* richardson_factor */
    SW_ZI_ROSSBY = -1,        /* zi */
    SW_ZI_GIVEN = -2,         /* zi */
    SW_EXPONENT_MEASURED = -2 /* exponent */
};

sw_recipe sw_recipe_default(void);

static inline bool sw_recipe_is_coare(const sw_recipe *recipe) {
    return recipe->stability == SW_STABILITY_COARE35 || recipe->stability == SW_STABILITY_COARE36;
}

/* A bulk scheme brings its own roughness, psi and constants. */
static inline bool sw_recipe_is_scheme(const sw_recipe *recipe) {
    return sw_recipe_is_coare(recipe) || recipe->stability == SW_STABILITY_ECMWF ||
           recipe->stability == SW_STABILITY_NCAR;
}

sw_reads sw_roughness_reads(const sw_recipe *recipe);
sw_reads sw_profile_reads(const sw_recipe *recipe);

bool sw_recipe_measures_shear(const sw_recipe *recipe);
/* Whether its winds come from the kernel's anchored_winds(), which reads every level. */
bool sw_recipe_reads_levels(const sw_recipe *recipe);

typedef enum {
    SW_SETTING_CHOICE, /* an enum: word i is the value i */
    SW_SETTING_NUMBER, /* a double in [low, high]; word i, if any, is min(low, 0) - (i + 1) */
    SW_SETTING_PAIR,   /* two rising doubles in [low, high] */
    SW_SETTING_SWITCH  /* a bool */
} sw_setting_kind;

typedef struct {
    const char *name, *help;
} sw_word;

/* A row for each key of a recipe: job files, help, the library and result metadata all read this table. */
typedef struct {
    const char *name, *help, *units;
    sw_setting_kind kind;
    size_t offset; /* in sw_recipe */
    double low, high;
    const sw_word *words;
    size_t word_count;
    bool after_format_1; /* see sw_recipe_omits() */
} sw_setting;

extern const sw_setting sw_settings[]; /* the five axes come first */
extern const size_t sw_setting_count;
typedef uint32_t sw_setting_set; /* bit i is sw_settings[i] */

/* The row of sw_settings, or sw_setting_count if there is none of that name. */
size_t sw_setting_named(const char *name);

/* Sets one key from text: a word, a number, true or false, or "LOW,HIGH". Fails with SW_USAGE, naming the
 * choices. */
sw_status sw_recipe_set(sw_recipe *recipe, const char *key, const char *text, sw_error *error);

enum { SW_SETTING_TEXT = 64 };
/* The text that sw_recipe_set() reads back to the same value. Returns `text`. */
const char *sw_recipe_get(const sw_recipe *recipe, size_t setting, char text[SW_SETTING_TEXT]);

/* Whether the setting can change this recipe's answer. */
bool sw_recipe_uses(const sw_recipe *recipe, size_t setting);

/* Whether descriptions and fingerprints leave the setting out: it came after format 1 and has its default. So
 * a job that does not use it still matches what format 1 stored. */
bool sw_recipe_omits(const sw_recipe *recipe, size_t setting);

/* Refuses (SW_USAGE), by name, a combination that has no meaning. `chosen` is the keys the user gave. */
sw_status sw_recipe_check(const sw_recipe *recipe, sw_setting_set chosen, sw_error *error);

/* Whether one solve serves both: they differ only in what the profile reads. */
bool sw_recipes_share_solve(const sw_recipe *a, const sw_recipe *b);

/* What a source has, or what a recipe reads. Wind is always SW_WIND_SPEED here, never its components. A
 * temperature difference goes in `lower`, with the height of its upper sensor. */
typedef struct {
    sw_quantity_set lower; /* at the level nearest the reference, or with no level */
    sw_quantity_set upper; /* at a second level: wind, air temperature and humidity only */
    bool fetch, latitude;
    bool neutral_wind; /* the source's reference wind is a neutral wind */
    bool skin;         /* its sea temperature is the skin's */
} sw_inventory;

typedef struct {
    sw_inventory required; /* a record that lacks one of these cannot be solved */
    sw_inventory optional; /* read where present; a NaN has a fallback (pressure, for one) */
} sw_needs;

/* Settles the _DEFAULT axes for a source and chooses among alternative inputs. Fails with SW_USAGE and a
 * message such as "stability bulk needs sea_temperature" that names all that is missing. */
sw_status sw_recipe_resolve(sw_recipe *recipe, const sw_inventory *source, sw_needs *needs, sw_error *error);

#endif
