#include "input/format/grib/kind.h"

#include "base/text.h"
#include "base/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SLOTS = 1 << 14, MOST_KEPT_BYTES = 1 << 24, SECONDS_UNIT = 13, ENSEMBLE_MEAN = 1000 };
#define LONGEST_LEAD 1e12 /* s */

/* ecCodes' short names that the table of names does not know, or that mean one thing aloft and another at the
 * surface. Its own CF names call a surface's temperature the air's. */
static const struct {
    const char *short_names, *aloft, *at_surface;
} standard_names[] = {{"u 10u 100u 200u", "eastward_wind", ""},
                      {"v 10v 100v 200v", "northward_wind", ""},
                      {"ws 10si 100si 200si", "wind_speed", ""},
                      {"wdir 10wdir", "wind_from_direction", ""},
                      {"t", "air_temperature", "surface_temperature"},
                      {"r 2r", "relative_humidity", ""},
                      {"q 2sh", "specific_humidity", ""},
                      {"dpt", "dew_point_temperature", ""},
                      {"pres", "", "surface_air_pressure"},
                      {"prmsl", "", "air_pressure_at_mean_sea_level"},
                      {"sr", "", "surface_roughness_length"},
                      {"hpbl", "", "atmosphere_boundary_layer_thickness"},
                      {"fricv", "", "magnitude_of_surface_friction_velocity_in_air"}};

static bool key_among(sw_grib_handle *handle, const char *key, const char *words) {
    char text[SW_GRIB_TEXT];
    sw_grib_key_text(handle, key, text);
    return *text && sw_among(text, words);
}

static void add_suffix(sw_grib_kind *kind, const char *suffix) {
    sw_text_append(kind->name, sizeof kind->name, "_%s", suffix);
}

static void read_name(sw_grib_handle *handle, const char *short_name, sw_grib_kind *kind) {
    sw_grib_key_text(handle, "cfVarName", kind->name);
    if (sw_among(kind->name, "unknown ~"))
        snprintf(kind->name, sizeof kind->name, "%s", short_name);
    if (*kind->name && !sw_among(kind->name, "unknown ~"))
        return;
    if (sw_grib_key(handle, "edition") == 1)
        snprintf(kind->name, sizeof kind->name, "var%g_%g", sw_grib_key(handle, "table2Version"),
                 sw_grib_key(handle, "indicatorOfParameter"));
    else
        snprintf(kind->name, sizeof kind->name, "var%g_%g_%g", sw_grib_key(handle, "discipline"),
                 sw_grib_key(handle, "parameterCategory"), sw_grib_key(handle, "parameterNumber"));
}

static void read_level(sw_grib_handle *handle, const char *short_name, sw_grib_kind *kind) {
    const bool is_height = key_among(handle, "typeOfLevel", "heightAboveGround heightAboveSea");
    const double level = sw_grib_key(handle, "level");
    kind->height = is_height && level > 0 ? level : NAN;
    if (!is_height && !key_among(handle, "typeOfLevel", "surface meanSea")) {
        sw_grib_key_text(handle, "typeOfLevel", kind->other_level);
        add_suffix(kind, kind->other_level);
    } else if (!isnan(kind->height) && !strpbrk(kind->name, "0123456789")) {
        sw_text_append(kind->name, sizeof kind->name, "_%gm", level);
    }
    for (size_t i = 0; i < SW_LENGTH(standard_names); i++)
        if (sw_among(short_name, standard_names[i].short_names))
            kind->standard_name =
                isnan(kind->height) ? standard_names[i].at_surface : standard_names[i].aloft;
    /* A wind on such a level is recognised, so that it can be refused by name. */
    if (*kind->other_level)
        kind->standard_name = sw_among(short_name, "u")   ? "eastward_wind"
                              : sw_among(short_name, "v") ? "northward_wind"
                                                          : "";
}

/* GRIB gives a heat flux no sign, and ecCodes gives every centre's the name of ECMWF's, which is downward.
 * NCEP's is upward. Another centre's gets a name that is not recognised, so that the job must say. */
static void read_flux_sign(sw_grib_handle *handle, const char *short_name, sw_grib_kind *kind) {
    const bool sensible = sw_among(short_name, "ishf sshf msshf shtfl avg_ishf");
    char centre[SW_GRIB_TEXT];
    sw_grib_key_text(handle, "centre", centre);
    if ((!sensible && !sw_among(short_name, "slhf mslhf lhtfl avg_slhtf")) || *kind->other_level ||
        strcmp(centre, "ecmf") == 0)
        return;
    if (strcmp(centre, "kwbc") != 0) {
        add_suffix(kind, centre);
        return;
    }
    snprintf(kind->name, sizeof kind->name, "%s", sensible ? "shtfl" : "lhtfl");
    kind->standard_name = sensible ? "surface_upward_sensible_heat_flux" : "surface_upward_latent_heat_flux";
}

/* A maximum, a spread or a probability has the parameter of the thing itself, and must not pass for it. */
static void read_statistic(sw_grib_handle *handle, sw_grib_kind *kind) {
    char step_type[SW_GRIB_TEXT];
    sw_grib_key_text(handle, "stepType", step_type);
    kind->averaged = strncmp(step_type, "avg", 3) == 0;
    const double derived = sw_grib_key(handle, "derivedForecast"), member = sw_grib_key(handle, "number");
    const bool plain_product = sw_grib_key(handle, "edition") == 1 ||
                               key_among(handle, "productDefinitionTemplateNumber", "0 1 2 8 11 12 60 61");
    const char *suffix = derived > 1 || key_among(handle, "dataType", "es ses")   ? "spread"
                         : !plain_product                                         ? "derived"
                         : kind->averaged || sw_among(step_type, "instant accum") ? NULL
                                                                                  : step_type;
    if (suffix) {
        add_suffix(kind, suffix);
        kind->standard_name = "";
    }
    kind->member = derived <= 1 || key_among(handle, "dataType", "em") ? ENSEMBLE_MEAN
                   : member > 0 && member < ENSEMBLE_MEAN              ? (long)member
                                                                       : 0;
    kind->provisional = key_among(handle, "expver", "0005");
}

/* A mean of sums, as in ERA5's monthly means, keeps its unit, which no flux has. */
static void read_units(sw_grib_handle *handle, sw_grib_kind *kind) {
    sw_grib_key_text(handle, "units", kind->units);
    const char *mean = strcmp(kind->units, "J m**-2") == 0     ? "W m**-2"
                       : strcmp(kind->units, "N m**-2 s") == 0 ? "N m**-2"
                                                               : NULL;
    if (key_among(handle, "stepType", "accum"))
        kind->sum = SW_GRIB_SUM_OVER_INTERVAL;
    else if (mean && key_among(handle, "stepType", "instant"))
        kind->sum = SW_GRIB_SUM_FROM_START;
    if (kind->sum && mean)
        snprintf(kind->units, sizeof kind->units, "%s", mean);
    else if (kind->sum && strcmp(kind->units, "W m**-2") != 0) /* the table's unit, for a sum in J m-2 */
        sw_text_append(kind->units, sizeof kind->units, " s**-1");
    else if (mean)
        sw_text_append(kind->units, sizeof kind->units, " over an unknown period");
}

/* By what the keys mean, since one grid has other bytes in the other edition. */
static uint64_t hash_grid(sw_grib_handle *handle, const sw_grib_field *field, const sw_buffer *signature) {
    static const char *const keys[] = {"Ni",
                                       "Nj",
                                       "scanningMode",
                                       "latitudeOfFirstGridPointInDegrees",
                                       "latitudeOfLastGridPointInDegrees",
                                       "longitudeOfFirstGridPointInDegrees",
                                       "longitudeOfLastGridPointInDegrees"};
    if (!key_among(handle, "gridType", "regular_ll")) {
        const size_t length = field->sections[SW_GRIB_GRID].length,
                     end = signature->length - field->sections[SW_GRIB_PRODUCT].length;
        return sw_hash(SW_HASH_START, signature->data + end - length, length);
    }
    uint64_t hash = SW_HASH_START;
    for (size_t i = 0; i < SW_LENGTH(keys); i++) {
        const double value = sw_grib_key(handle, keys[i]);
        const double turned = strncmp(keys[i], "longitude", 9) == 0 && value < 0 ? value + 360 : value;
        const int64_t millionths = isnan(value) ? 0 : llrint(turned * 1e6);
        hash = sw_hash(hash, &millionths, sizeof millionths);
    }
    return hash;
}

typedef struct {
    const sw_grib_field *field;
    const sw_buffer *signature;
    int64_t step;
    sw_grib_kind kind;
} inquiry;

static bool describe(sw_grib_handle *handle, void *answer) {
    inquiry *asked = answer;
    sw_grib_kind *kind = &asked->kind;
    kind->standard_name = "";
    char short_name[SW_GRIB_TEXT]; /* asked for once, as ecCodes searches its tables each time */
    sw_grib_key_text(handle, "shortName", short_name);
    read_name(handle, short_name, kind);
    read_level(handle, short_name, kind);
    read_flux_sign(handle, short_name, kind);
    read_statistic(handle, kind);
    read_units(handle, kind);
    kind->along_grid = sw_grib_key(handle, "uvRelativeToGrid") == 1 &&
                       !key_among(handle, "gridType", "regular_ll regular_gg reduced_ll reduced_gg mercator");
    kind->grid = hash_grid(handle, asked->field, asked->signature);
    const uint64_t traits[] = {kind->grid, kind->along_grid, kind->provisional, kind->averaged,
                               isnan(kind->height) ? 0 : (uint64_t)fmin(kind->height * 1000, 1e15)};
    kind->variable = sw_hash(sw_hash(SW_HASH_START, kind->name, strlen(kind->name)), traits, sizeof traits);
    kind->variable = sw_hash(kind->variable, kind->units, strlen(kind->units));
    const double points = sw_grib_key(handle, "numberOfPoints");
    kind->points = points > 0 && points < 0x1p32 ? (size_t)points : 0;
    if (!sw_grib_key_set(handle, "stepUnits", SECONDS_UNIT))
        return false;
    const double start = sw_grib_key(handle, "startStep"), end = sw_grib_key(handle, "endStep");
    if (!(fabs(start) < LONGEST_LEAD && fabs(end) < LONGEST_LEAD))
        return false;
    kind->lead = (int64_t)end - asked->step;
    kind->interval = (int64_t)(end - start);
    return true;
}

typedef struct {
    sw_grib_kind kind;
    size_t length;
    char signature[];
} known_kind;

/* Kept for the life of the process, since an archive may have a file for each hour. */
static struct {
    sw_arena arena;
    const known_kind *slots[SLOTS];
    size_t count, bytes;
    sw_buffer signature;
} known;

/* The slot that holds the signature, or the empty one where it belongs. */
static const known_kind **find_slot(const sw_buffer *signature) {
    uint64_t hash = signature->length;
    for (size_t i = 0; i < signature->length; i += sizeof hash) {
        uint64_t word = 0; /* a word at a time, as this is done for every message */
        memcpy(&word, signature->data + i, SW_MIN(sizeof word, signature->length - i));
        hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    for (;; hash++) {
        const known_kind **slot = &known.slots[hash % SLOTS];
        if (!*slot || ((*slot)->length == signature->length &&
                       memcmp((*slot)->signature, signature->data, signature->length) == 0))
            return slot;
    }
}

sw_status sw_grib_kind_of(sw_grib_input *input, const sw_grib_field *field, const sw_grib_kind **kind,
                          sw_grib_time *time, sw_error *error) {
    if (known.count >= SLOTS / 2 || known.bytes > MOST_KEPT_BYTES) {
        sw_arena_free(&known.arena);
        memset(known.slots, 0, sizeof known.slots);
        known.count = known.bytes = 0;
    }
    SW_TRY(sw_grib_field_signature(input, field, &known.signature, time, error));
    const known_kind **slot = find_slot(&known.signature);
    if (!*slot) {
        inquiry asked = {.field = field, .signature = &known.signature, .step = time->step};
        SW_TRY(sw_grib_ask(input, field, SW_GRIB_HEADINGS, describe, &asked, error));
        known_kind *added = sw_arena_allocate(&known.arena, 1, sizeof *added + known.signature.length);
        added->kind = asked.kind;
        added->length = known.signature.length;
        memcpy(added->signature, known.signature.data, added->length);
        *slot = added;
        known.count++;
        known.bytes += added->length;
    }
    *kind = &(*slot)->kind;
    return SW_OK;
}
