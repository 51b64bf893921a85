#include "input/scan/names.h"

#include "base/words.h"
#include "input/scan/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Patterns are separated by spaces, and case is ignored. In one, # is the height in metres, and a final * is
 * any ending. */
typedef struct {
    sw_quantity quantity;
    unsigned traits;
    double height; /* 0 where the names imply none */
    const char *patterns;
} row;

enum {
    REVERSED = SW_NAME_REVERSED,
    GRID = SW_NAME_GRID_RELATIVE,
    SECOND = SW_NAME_SECOND_BEST,
    THIRD = SW_NAME_THIRD_BEST,
    SKIN = SW_NAME_SKIN,
    WEAK = SW_NAME_WEAK,
    CAPITALS = SW_NAME_CAPITALS,
    ECMWF_FLUX = SW_NAME_OVERRULES | SW_NAME_REVERSED,
    SUMMED = SW_NAME_ACCUMULATED | SW_NAME_SECOND_BEST
};

enum { LONGEST_WORD = 31 };

static const row standard_names[] = {
    {SW_WIND_SPEED, 0, 0, "wind_speed"},
    {SW_WIND_DIRECTION, 0, 0, "wind_from_direction"},
    {SW_WIND_DIRECTION, REVERSED, 0, "wind_to_direction"},
    {SW_EASTWARD_WIND, 0, 0, "eastward_wind"},
    {SW_NORTHWARD_WIND, 0, 0, "northward_wind"},
    {SW_EASTWARD_WIND, GRID | SECOND, 0, "x_wind grid_eastward_wind"},
    {SW_NORTHWARD_WIND, GRID | SECOND, 0, "y_wind grid_northward_wind"},
    {SW_AIR_TEMPERATURE, 0, 0, "air_temperature"},
    {SW_SEA_TEMPERATURE, 0, 0,
     "sea_surface_temperature sea_surface_subskin_temperature "
     "sea_surface_foundation_temperature"},
    {SW_SEA_TEMPERATURE, SECOND, 0, "sea_water_temperature"},
    {SW_SEA_TEMPERATURE, SKIN, 0, "sea_surface_skin_temperature"},
    {SW_SEA_TEMPERATURE, SKIN | THIRD, 0, "surface_temperature surface_skin_temperature"},
    {SW_RELATIVE_HUMIDITY, 0, 0, "relative_humidity"},
    {SW_DEW_POINT, 0, 0, "dew_point_temperature"},
    {SW_SPECIFIC_HUMIDITY, 0, 0, "specific_humidity"},
    {SW_SPECIFIC_HUMIDITY, SW_NAME_MIXING_RATIO | SECOND, 0, "humidity_mixing_ratio"},
    {SW_PRESSURE, 0, 0, "surface_air_pressure air_pressure_at_sensor_level surface_pressure"},
    {SW_PRESSURE, SECOND, 0, "air_pressure"},
    {SW_PRESSURE, THIRD, 0, "air_pressure_at_mean_sea_level air_pressure_at_sea_level"},
    {SW_FRICTION_VELOCITY, 0, 0, "magnitude_of_surface_friction_velocity_in_air"},
    {SW_HEAT_FLUX, 0, 0, "surface_upward_sensible_heat_flux"},
    {SW_HEAT_FLUX, REVERSED, 0, "surface_downward_sensible_heat_flux"},
    {SW_LATENT_HEAT_FLUX, 0, 0, "surface_upward_latent_heat_flux"},
    {SW_LATENT_HEAT_FLUX, REVERSED, 0, "surface_downward_latent_heat_flux"},
    {SW_MOISTURE_FLUX, WEAK, 0,
     "surface_upward_water_flux surface_upward_water_vapor_flux_in_air water_evapotranspiration_flux"},
    {SW_OBUKHOV_LENGTH, 0, 0, "atmosphere_obukhov_length"},
    {SW_ROUGHNESS_LENGTH, 0, 0, "surface_roughness_length surface_roughness_length_for_momentum_in_air"},
    {SW_BOUNDARY_LAYER_HEIGHT, 0, 0, "atmosphere_boundary_layer_thickness"},
    {SW_WAVE_HEIGHT, 0, 0, "sea_surface_wave_significant_height"},
    {SW_PEAK_PERIOD, 0, 0, "sea_surface_wave_period_at_variance_spectral_density_maximum"},
    {SW_EASTWARD_STRESS, 0, 0, "surface_downward_eastward_stress"},
    {SW_NORTHWARD_STRESS, 0, 0, "surface_downward_northward_stress"},
    {SW_EASTWARD_CURRENT, 0, 0, "eastward_sea_water_velocity surface_eastward_sea_water_velocity"},
    {SW_NORTHWARD_CURRENT, 0, 0, "northward_sea_water_velocity surface_northward_sea_water_velocity"},
    {SW_CURRENT_SPEED, 0, 0, "sea_water_speed"},
    {SW_CURRENT_DIRECTION, 0, 0, "sea_water_velocity_to_direction direction_of_sea_water_velocity"},
    {SW_CURRENT_DIRECTION, REVERSED, 0, "sea_water_velocity_from_direction"},
    {SW_SEA_ICE_FRACTION, 0, 0, "sea_ice_area_fraction"},
    {SW_SHORTWAVE_DOWN, 0, 0, "surface_downwelling_shortwave_flux_in_air surface_downwelling_shortwave_flux"},
    {SW_LONGWAVE_DOWN, 0, 0, "surface_downwelling_longwave_flux_in_air surface_downwelling_longwave_flux"},
};

/* The first row that matches counts. */
static const row names[] = {
    /* ERA5. Its fluxes are positive downward, whatever their standard_name says. */
    {SW_WIND_SPEED, 0, 10, "si10 10si ws10"},
    {SW_WIND_SPEED, 0, 100, "si100 100si ws100"},
    {SW_EASTWARD_WIND, 0, 10, "u10 10u"},
    {SW_NORTHWARD_WIND, 0, 10, "v10 10v"},
    {SW_EASTWARD_WIND, 0, 100, "u100 100u"},
    {SW_NORTHWARD_WIND, 0, 100, "v100 100v"},
    {SW_AIR_TEMPERATURE, 0, 2, "t2m 2t"},
    {SW_DEW_POINT, 0, 2, "d2m 2d"},
    {SW_SEA_TEMPERATURE, 0, 0, "sst"},
    {SW_SEA_TEMPERATURE, SKIN | THIRD, 0, "skt"},
    {SW_PRESSURE, WEAK, 0, "sp"},
    {SW_PRESSURE, THIRD, 0, "msl"},
    {SW_HEAT_FLUX, ECMWF_FLUX, 0, "ishf"},
    {SW_HEAT_FLUX, ECMWF_FLUX | SECOND, 0, "msshf avg_ishf"},
    {SW_HEAT_FLUX, ECMWF_FLUX | SUMMED, 0, "sshf"},
    {SW_LATENT_HEAT_FLUX, ECMWF_FLUX, 0, "mslhf avg_slhtf"},
    {SW_LATENT_HEAT_FLUX, ECMWF_FLUX | SUMMED, 0, "slhf"},
    {SW_MOISTURE_FLUX, ECMWF_FLUX | WEAK, 0, "ie"},
    {SW_EASTWARD_STRESS, 0, 0, "iews"},
    {SW_NORTHWARD_STRESS, 0, 0, "inss"},
    {SW_EASTWARD_STRESS, SECOND, 0, "metss avg_iews"},
    {SW_NORTHWARD_STRESS, SECOND, 0, "mntss avg_inss"},
    {SW_EASTWARD_STRESS, SW_NAME_OVERRULES | SUMMED, 0, "ewss"},
    {SW_NORTHWARD_STRESS, SW_NAME_OVERRULES | SUMMED, 0, "nsss"},
    {SW_FRICTION_VELOCITY, 0, 0, "zust"},
    {SW_ROUGHNESS_LENGTH, 0, 0, "fsr"},
    {SW_BOUNDARY_LAYER_HEIGHT, 0, 0, "blh"},
    {SW_WAVE_HEIGHT, 0, 0, "swh"},
    {SW_PEAK_PERIOD, 0, 0, "pp1d"},
    {SW_SEA_ICE_FRACTION, 0, 0, "siconc"},
    {SW_NEUTRAL_EASTWARD_WIND, 0, 10, "u10n"},
    {SW_NEUTRAL_NORTHWARD_WIND, 0, 10, "v10n"},
    {SW_SHORTWAVE_DOWN, 0, 0, "msdwswrf avg_sdswrf"},
    {SW_LONGWAVE_DOWN, 0, 0, "msdwlwrf avg_sdlwrf"},
    {SW_SHORTWAVE_DOWN, SW_NAME_OVERRULES | SUMMED, 0, "ssrd"},
    {SW_LONGWAVE_DOWN, SW_NAME_OVERRULES | SUMMED, 0, "strd"},
    /* ERA5 in NCAR's archive. Its other names are ECMWF's, in capitals. */
    {SW_EASTWARD_WIND, 0, 0, "VAR_#U"},
    {SW_NORTHWARD_WIND, 0, 0, "VAR_#V"},
    {SW_AIR_TEMPERATURE, 0, 2, "VAR_2T"},
    {SW_DEW_POINT, 0, 2, "VAR_2D"},
    {SW_SEA_TEMPERATURE, 0, 0, "SSTK"},
    /* CERRA, CARRA and others by way of ecCodes */
    {SW_WIND_DIRECTION, 0, 10, "wdir10 10wdir"},
    {SW_WIND_DIRECTION, 0, 100, "wdir100 100wdir"},
    {SW_EASTWARD_WIND, 0, 200, "200u"},
    {SW_NORTHWARD_WIND, 0, 200, "200v"},
    {SW_RELATIVE_HUMIDITY, WEAK, 2, "r2 2r"},
    {SW_SPECIFIC_HUMIDITY, WEAK, 2, "sh2 2sh"},
    {SW_ROUGHNESS_LENGTH, WEAK, 0, "sr sfcr"},
    {SW_PRESSURE, THIRD, 0, "prmsl PRMSL_meansealevel Pressure_reduced_to_MSL_msl"},
    /* NCEP's models, by way of wgrib2 or THREDDS; its reanalyses; and CCMP */
    {SW_EASTWARD_WIND, 0, 0, "UGRD_#maboveground u-component_of_wind_height_above_ground"},
    {SW_NORTHWARD_WIND, 0, 0, "VGRD_#maboveground v-component_of_wind_height_above_ground"},
    {SW_AIR_TEMPERATURE, 0, 0, "TMP_#maboveground Temperature_height_above_ground"},
    {SW_DEW_POINT, 0, 0, "DPT_#maboveground Dewpoint_temperature_height_above_ground"},
    {SW_RELATIVE_HUMIDITY, 0, 0, "RH_#maboveground Relative_humidity_height_above_ground"},
    {SW_SPECIFIC_HUMIDITY, 0, 0, "SPFH_#maboveground Specific_humidity_height_above_ground"},
    {SW_SEA_TEMPERATURE, THIRD, 0, "TMP_surface Temperature_surface"},
    {SW_PRESSURE, 0, 0, "PRES_surface Pressure_surface"},
    {SW_BOUNDARY_LAYER_HEIGHT, 0, 0, "HPBL_surface"},
    {SW_EASTWARD_WIND, WEAK, 0, "uwnd"},
    {SW_NORTHWARD_WIND, WEAK, 0, "vwnd"},
    /* MERRA-2 */
    {SW_EASTWARD_WIND, 0, 0, "U#M"},
    {SW_NORTHWARD_WIND, 0, 0, "V#M"},
    {SW_AIR_TEMPERATURE, 0, 0, "T#M"},
    {SW_DEW_POINT, 0, 0, "T#MDEW"},
    {SW_SPECIFIC_HUMIDITY, 0, 0, "QV#M"},
    {SW_SEA_TEMPERATURE, SKIN | SECOND, 0, "TSKINWTR"},
    {SW_SEA_TEMPERATURE, THIRD | WEAK | CAPITALS, 0, "TS"}, /* a mast's Ts is a sonic's */
    {SW_PRESSURE, WEAK, 0, "PS"},
    {SW_PRESSURE, THIRD, 0, "SLP"},
    {SW_HEAT_FLUX, 0, 0, "HFLUX"},
    {SW_LATENT_HEAT_FLUX, 0, 0, "EFLUX"},
    {SW_FRICTION_VELOCITY, 0, 0, "USTAR"},
    {SW_ROUGHNESS_LENGTH, 0, 0, "Z0M"},
    {SW_BOUNDARY_LAYER_HEIGHT, 0, 0, "PBLH"},
    {SW_SEA_ICE_FRACTION, 0, 0, "FRSEAICE"},
    {SW_SHORTWAVE_DOWN, 0, 0, "SWGDN"},
    {SW_EASTWARD_STRESS, WEAK, 0, "TAUX"},
    {SW_NORTHWARD_STRESS, WEAK, 0, "TAUY"},
    /* NORA3 */
    {SW_EASTWARD_WIND, GRID | SECOND, 0, "x_wind x_wind_z x_wind_#m"},
    {SW_NORTHWARD_WIND, GRID | SECOND, 0, "y_wind y_wind_z y_wind_#m"},
    {SW_SEA_TEMPERATURE, SW_NAME_OVERRULES | SKIN | THIRD, 0, "air_temperature_0m"},
    {SW_WAVE_HEIGHT, WEAK, 0, "hs hm0"},
    {SW_PEAK_PERIOD, WEAK, 0, "tp"},
    /* WRF. Its U10 and V10 follow the grid, which the scan knows from the file's attributes. */
    {SW_AIR_TEMPERATURE, WEAK, 2, "T2"},
    {SW_SPECIFIC_HUMIDITY, SW_NAME_MIXING_RATIO | WEAK, 2, "Q2"},
    {SW_SEA_TEMPERATURE, SKIN | THIRD, 0, "TSK"},
    {SW_PRESSURE, 0, 0, "PSFC"},
    {SW_HEAT_FLUX, 0, 0, "HFX"},
    {SW_LATENT_HEAT_FLUX, WEAK, 0, "LH"},
    {SW_MOISTURE_FLUX, 0, 0, "QFX"},
    {SW_FRICTION_VELOCITY, WEAK, 0, "UST"},
    {SW_ROUGHNESS_LENGTH, 0, 0, "ZNT"},
    {SW_INVERSE_OBUKHOV_LENGTH, 0, 0, "RMOL"},
    {SW_SEA_ICE_FRACTION, 0, 0, "SEAICE XICE"},
    {SW_SHORTWAVE_DOWN, 0, 0, "SWDOWN"},
    {SW_LONGWAVE_DOWN, WEAK, 0, "GLW"},
    /* CMIP and CORDEX */
    {SW_WIND_SPEED, 0, 0, "sfcWind"},
    {SW_EASTWARD_WIND, 0, 0, "uas ua#m"},
    {SW_NORTHWARD_WIND, 0, 0, "vas va#m"},
    {SW_AIR_TEMPERATURE, WEAK, 0, "tas ta#m"},
    {SW_RELATIVE_HUMIDITY, 0, 0, "hurs"},
    {SW_SPECIFIC_HUMIDITY, 0, 0, "huss"},
    {SW_SEA_TEMPERATURE, 0, 0, "tos"},
    {SW_PRESSURE, THIRD, 0, "psl"},
    {SW_HEAT_FLUX, 0, 0, "hfss"},
    {SW_LATENT_HEAT_FLUX, 0, 0, "hfls"},
    {SW_SHORTWAVE_DOWN, 0, 0, "rsds"},
    {SW_LONGWAVE_DOWN, 0, 0, "rlds"},
    /* NDBC */
    {SW_WIND_SPEED, 0, 0, "wind_spd wspd"},
    {SW_WIND_DIRECTION, 0, 0, "wind_dir wdir"},
    {SW_AIR_TEMPERATURE, 0, 0, "atmp"},
    {SW_DEW_POINT, 0, 0, "dewpt_temperature dewp"},
    {SW_SEA_TEMPERATURE, 0, 0, "sea_surface_temperature wtmp"},
    {SW_PRESSURE, SECOND, 0, "air_pressure"},
    {SW_WAVE_HEIGHT, 0, 0, "wvht"},
    {SW_PEAK_PERIOD, 0, 0, "dominant_wpd dpd"},
    /* ARM */
    {SW_QUANTITY_COUNT, SW_NAME_OVERRULES, 0, "sonic_temperature"}, /* virtual, though called the air's */
    {SW_WIND_SPEED, 0, 0, "mean_wind wspd_arith_mean"},
    {SW_WIND_DIRECTION, 0, 0, "wind_direction_from_north wdir_vec_mean"},
    {SW_AIR_TEMPERATURE, 0, 0, "temp_mean"},
    {SW_RELATIVE_HUMIDITY, 0, 0, "rh_mean"},
    {SW_PRESSURE, 0, 0, "atmos_pressure"},
    {SW_HEAT_FLUX, 0, 0, "sensible_heat_flux"},
    {SW_LATENT_HEAT_FLUX, 0, 0, "latent_flux"},
    {SW_OBUKHOV_LENGTH, 0, 0, "Monin_Obukhov_length"},
    {SW_WTS_COVARIANCE, 0, 0, "covariance_w_ts_cov"},
    /* Cabauw. Its names end in the height, but the long_name is the safer place to read that. */
    {SW_SPECIFIC_HUMIDITY, WEAK, 0, "Q Q002"},
    /* US DOE lidar buoys */
    {SW_WIND_SPEED, 0, 0, "wind_speed_port wind_speed_stbd"},
    {SW_WIND_DIRECTION, 0, 0, "wind_direction_port wind_direction_stbd"},
    {SW_WIND_SPEED_STD, 0, 0, "horizontal_dispersion"},
    {SW_SEA_TEMPERATURE, 0, 0, "sea_surface_temperature_CTD sea_surface_temperature_YSI"},
    {SW_WAVE_HEIGHT, 0, 0, "significant_wave_height"},
    {SW_PEAK_PERIOD, 0, 0, "peak_wave_period"},
    /* The Tall Tower Dataset. Its unchecked copies call a direction wind_speed. */
    {SW_QUANTITY_COUNT, SW_NAME_OVERRULES, 0, "windagl#S#_raw wdiragl#S#_raw"},
    {SW_WIND_SPEED, 0, 0, "windagl#S#"},
    {SW_WIND_DIRECTION, 0, 0, "wdiragl#S#"},
    {SW_AIR_TEMPERATURE, 0, 0, "taagl#S#"},
    {SW_RELATIVE_HUMIDITY, 0, 0, "huragl#S#"},
    {SW_PRESSURE, 0, 0, "psagl#S#"},
    /* Common short forms */
    {SW_WIND_SPEED, WEAK, 0, "ws ws#m ws_#m wspd#m wspd_#m windspeed"},
    {SW_WIND_DIRECTION, WEAK, 0, "wd wd#m wd_#m wdir#m wdir_#m winddirection"},
    {SW_RELATIVE_HUMIDITY, WEAK, 0, "rh rh#m rh_#m"},
};

static size_t number_length(const char *text) {
    const size_t whole = strspn(text, "0123456789");
    const bool point =
        whole && (text[whole] == '.' || text[whole] == 'p') && isdigit((unsigned char)text[whole + 1]);
    return point ? whole + 1 + strspn(text + whole + 1, "0123456789") : whole;
}

/* A name may write 2.5 as 2p5. */
static double number_value(const char *text, size_t length) {
    char digits[32] = "";
    memcpy(digits, text, SW_MIN(length, sizeof digits - 1));
    char *point = strchr(digits, 'p');
    if (point)
        *point = '.';
    return strtod(digits, NULL);
}

/* Matches one pattern, which ends at a space. The first # is the height. */
static bool matches(const char *pattern, const char *name, double *height) {
    double found = NAN;
    for (; *pattern && *pattern != ' ' && *pattern != '*'; pattern++) {
        const size_t digits = *pattern == '#' ? number_length(name) : 0;
        if (digits && isnan(found))
            found = number_value(name, digits);
        if (!digits && (*pattern == '#' || tolower((unsigned char)*pattern) != tolower((unsigned char)*name)))
            return false;
        name += SW_MAX(digits, 1);
    }
    if (*name && *pattern != '*')
        return false;
    *height = found;
    return true;
}

static bool matches_any(const char *patterns, const char *name, double *height) {
    for (const char *at = patterns; at; at = strchr(at, ' ')) {
        at += *at == ' ';
        if (matches(at, name, height))
            return true;
    }
    return false;
}

static bool look_up(const row *rows, size_t count, const char *name, const char *units, sw_meaning *meaning) {
    for (size_t i = 0; i < count && *name; i++) {
        double height = NAN;
        sw_conversion unused;
        if (!matches_any(rows[i].patterns, name, &height) ||
            (rows[i].traits & CAPITALS && strpbrk(name, "abcdefghijklmnopqrstuvwxyz")) ||
            (rows[i].traits & WEAK && !sw_units_alias(rows[i].quantity, units, &unused)))
            continue;
        *meaning =
            (sw_meaning){rows[i].quantity, rows[i].traits, rows[i].height > 0 ? rows[i].height : height, 0};
        return true;
    }
    return false;
}

/* A quantity's own name, bare or with a height: wind_speed_std_80m. */
static bool look_up_own(const char *name, sw_meaning *meaning) {
    for (unsigned quantity = 0; quantity < SW_QUANTITY_COUNT; quantity++) {
        const size_t length = strlen(sw_quantities[quantity].name);
        double height = NAN;
        if (strncasecmp(name, sw_quantities[quantity].name, length) == 0 &&
            (!name[length] || matches_any("_#m _#m_*", name + length, &height))) {
            *meaning = (sw_meaning){(sw_quantity)quantity, 0, height, 0};
            return true;
        }
    }
    return false;
}

typedef enum { MEAN, DEVIATION, SUM, OTHER_STATISTIC } statistic;

/* Copies the text up to the next separator, and steps over both. A word too long to matter comes out empty.
 */
static void next_word(const char **text, const char *separators, char word[LONGEST_WORD + 1]) {
    const size_t length = strcspn(*text, separators), kept = length <= LONGEST_WORD ? length : 0;
    memcpy(word, *text, kept);
    word[kept] = '\0';
    *text += length + ((*text)[length] != '\0');
}

/* From the parts of a name, between underscores. The min of ws_15_min_mean is minutes. */
static statistic statistic_in_name(const char *name) {
    statistic found = strcasestr(name, "gust") ? OTHER_STATISTIC : MEAN;
    for (bool after_minutes = false; *name;) {
        char part[LONGEST_WORD + 1];
        next_word(&name, "_", part);
        if (sw_among(part, "std stdev stddev stdv sd sigma"))
            return DEVIATION;
        if (sw_among(part,
                     "max maximum minimum variance range count availability uncertainty err error qc flag") ||
            (sw_among(part, "min") && !after_minutes))
            found = OTHER_STATISTIC;
        after_minutes = sw_among(part + strcspn(part, "0123456789"), "1 2 3 5 6 10 15 20 30 60");
    }
    return found;
}

/* From CF's cell_methods (section 7.3), whose comments are in brackets. */
static statistic statistic_in_methods(const char *methods) {
    statistic found = MEAN;
    for (size_t depth = 0; *methods;) {
        char word[LONGEST_WORD + 1];
        const char end = methods[strcspn(methods, " \t\n:,;()")];
        next_word(&methods, " \t\n:,;()", word);
        if (depth == 0 && sw_among(word, "comment"))
            break;
        if (depth == 0 && end != ':') { /* a dimension may be called `range` */
            if (sw_among(word, "standard_deviation"))
                return DEVIATION;
            if (sw_among(
                    word,
                    "maximum minimum max min range mid_range variance sum_of_squares root_mean_square "
                    "mean_of_upper_decile maximum_absolute_value minimum_absolute_value mean_absolute_value"))
                found = OTHER_STATISTIC;
            else if (found == MEAN && sw_among(word, "sum"))
                found = SUM;
        }
        depth += end == '(';
        depth -= end == ')' && depth > 0;
    }
    return found;
}

/* A gust or a spread often carries the names of the mean. */
static sw_quantity allow_for_statistic(const sw_meaning *meaning, const char *name,
                                       const char *cell_methods) {
    const sw_quantity quantity = meaning->quantity;
    const statistic named = statistic_in_name(name), stated = statistic_in_methods(cell_methods);
    if (named == DEVIATION || stated == DEVIATION)
        return quantity == SW_WIND_SPEED || quantity == SW_WIND_SPEED_STD ? SW_WIND_SPEED_STD
                                                                          : SW_QUANTITY_COUNT;
    const bool is_mean =
        named == MEAN && (stated == MEAN || (stated == SUM && meaning->traits & SW_NAME_ACCUMULATED));
    return is_mean || quantity == SW_PEAK_PERIOD ? quantity : SW_QUANTITY_COUNT;
}

sw_meaning sw_name_meaning(const char *name, const char *standard_name, const char *units,
                           const char *cell_methods) {
    sw_meaning named = {SW_QUANTITY_COUNT, 0, NAN, 0}, meaning = named;
    const bool by_name = look_up(names, SW_LENGTH(names), name, units, &named) || look_up_own(name, &named);
    /* CF has no name for a neutral wind, so files give it the real one's. */
    if (named.traits & SW_NAME_OVERRULES || SW_BIT(named.quantity) & SW_NEUTRAL_WINDS ||
        !look_up(standard_names, SW_LENGTH(standard_names), standard_name, units, &meaning)) {
        /* A buoy's `pressure` may be the water's, and a modifier after a space makes another quantity. */
        const bool other = strncmp(standard_name, "sea_water_", 10) == 0 || strstr(standard_name, "gust") ||
                           strstr(standard_name, "_flag") || strstr(standard_name, " standard_error");
        if (!other)
            meaning = named;
    } else if (named.quantity == meaning.quantity) {
        meaning.height = named.height;
        meaning.traits |= named.traits & SKIN;
    }
    const char *suffix = strrchr(name, '_');
    if (isnan(meaning.height) && suffix)
        matches("_#m", suffix, &meaning.height);
    if (meaning.quantity != SW_QUANTITY_COUNT)
        meaning.quantity = allow_for_statistic(&meaning, name, cell_methods);
    meaning.rank = (meaning.traits & THIRD ? 5U : meaning.traits & SECOND ? 3U : 1U) + !by_name;
    return meaning;
}

sw_mask_kind sw_name_mask(const char *name, const char *standard_name) {
    if (sw_among(name, "XLAND"))
        return SW_MASK_SEA_IS_TWO;
    if (sw_among(name, "lsm LANDMASK sftlf FRLAND") ||
        sw_among(standard_name, "land_binary_mask land_area_fraction"))
        return SW_MASK_LAND_IS_ONE;
    return sw_among(standard_name, "sea_binary_mask") ? SW_MASK_SEA_IS_ONE : SW_NOT_A_MASK;
}

sw_label sw_name_label(const char *name, const char *standard_name) {
    static const struct {
        const char *names, *standard_names;
    } labels[] = {
        [SW_LABEL_LATITUDE] = {"lat latitude XLAT XLAT_M nav_lat lats", "latitude"},
        [SW_LABEL_LONGITUDE] = {"lon long longitude XLONG XLONG_M nav_lon lons", "longitude"},
        [SW_LABEL_STATION] =
            {"station station_name station_id stationid stationname station_code stn site site_name site_id "
             "platform platform_name platform_id platform_code buoy buoy_id buoy_name mast mast_id mast_name "
             "tower tower_id tower_name site_code location_name wmo_id call_sign",
             "platform_name platform_id"},
        [SW_LABEL_X] = {"x rlon west_east xc easting eastings utmx utm_x x_utm utme utm_e utm_easting",
                        "projection_x_coordinate grid_longitude"},
        [SW_LABEL_Y] = {"y rlat south_north yc northing northings utmy utm_y y_utm utmn utm_n utm_northing",
                        "projection_y_coordinate grid_latitude"}};
    for (sw_label label = 0; label < SW_LABEL_NONE; label++)
        if (sw_among(standard_name, labels[label].standard_names))
            return label;
    sw_label label = 0;
    while (label < SW_LABEL_NONE && !sw_among(name, labels[label].names))
        label++;
    return label;
}
