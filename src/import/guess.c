#include "import/guess.h"

#include "base/text.h"
#include "import/phrase.h"
#include "input/scan/names.h"
#include "input/scan/units.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* What a word in a heading can mean. */
enum {
    WIND = 1 << 0,
    SPEED = 1 << 1,
    DIRECTION = 1 << 2,
    DEVIATION = 1 << 3,
    EASTWARD = 1 << 4,
    NORTHWARD = 1 << 5,
    AIR = 1 << 6,
    WATER = 1 << 7,
    LAND = 1 << 8,
    TEMPERATURE = 1 << 9,
    DIFFERENCE = 1 << 10,
    DEW = 1 << 11,
    HUMIDITY = 1 << 12,
    SPECIFIC = 1 << 13,
    PRESSURE = 1 << 14,
    WAVE = 1 << 15,
    HEIGHT = 1 << 16,
    PERIOD = 1 << 17,
    PEAK = 1 << 18,
    CURRENT = 1 << 19,
    FRICTION = 1 << 20,
    HEAT = 1 << 21,
    LATENT = 1 << 22,
    OBUKHOV = 1 << 23,
    INVERSE = 1 << 24,
    UNRELATED = 1 << 25, /* a statistic other than the mean, or a sensor of something else */
    FILLER = 1 << 26,
    CHANNEL = 1 << 27 /* a number after it is not a height */
};

static const struct {
    unsigned meaning;
    const char *words; /* each between spaces */
} vocabulary[] = {
    {WIND, " wind wnd vind vent viento "},
    {SPEED, " speed spd velocity vel geschwindigkeit hastighed snelheid vitesse velocidad "},
    {WIND | SPEED, " ws wspd wsp hws ff anem anemometer vhor "},
    {DIRECTION, " direction dir richtung retning richting direccion "},
    {WIND | DIRECTION, " wd wdir vane "},
    {DEVIATION, " std sd stdev stddev stdv sdev dev deviation sigma dispersion "},
    {EASTWARD, " u eastward zonal "},
    {NORTHWARD, " v northward meridional "},
    {AIR, " air luft atmospheric ambient "},
    {WATER, " water sea ocean wasser skin "},
    {LAND, " land "},
    {TEMPERATURE, " t temp tmp temperature temperatur temperatuur temperatura "},
    {AIR | TEMPERATURE, " ta tair atmp airt airtc "},
    {WATER | TEMPERATURE, " sst wtmp tsea tw "},
    {DIFFERENCE, " difference diff delta "},
    {TEMPERATURE | DIFFERENCE, " dt deltat "},
    {DEW, " dew dewp dewpt td "},
    {HUMIDITY, " humidity humid hum rh feuchte feuchtigkeit "},
    {SPECIFIC, " specific "},
    {PRESSURE, " p pressure press pres baro barometer barometric bar bp slp mslp druck "},
    {WAVE, " wave waves significant "},
    {HEIGHT, " height "},
    {WAVE | HEIGHT, " hs hm0 swh wvht hsig "},
    {PERIOD, " period "},
    {PEAK, " peak dominant "},
    {PEAK | PERIOD, " tp dpd "},
    {CURRENT, " current curr "},
    {FRICTION, " friction ustar "},
    {HEAT, " heat sensible shf "},
    {LATENT, " latent lhf "},
    {OBUKHOV, " obukhov "},
    {INVERSE, " inverse inv "},
    {UNRELATED,
     " max maximum min minimum gust gst vertical vert ti turbulence variance var battery batt panel "
     "logger internal cabinet cpu bottom seabed soil count samples flag qc quality status availability "
     "snr cnr rotor generator nacelle tendency error potential virtual sonic wet absolute vapor vapour "
     "swell ship boat towards to bft beaufort shear veer chill radial gusts int inner inside indoor interior "
     "enclosure housing box case pod board pcb laser optics apparent feels index heater compass heading turb "
     "uncertainty anomaly valid invalid disabled flags qa "},
    {FILLER,
     " avg ave average mean smp wvc at of from true horizontal horiz hor surface standard relative rel point "
     "flux length monin component level agl asl msl uid ext external outside outdoor analog tenths "},
    {CHANNEL, " ch channel sensor no nr id sn "}};

/* The first row whose `needs` are all there, with nothing else but its `allows`, gives the quantity. */
static const struct {
    sw_quantity quantity;
    unsigned needs, allows;
} rules[] = {{SW_WIND_SPEED, SPEED, WIND | HEIGHT},
             {SW_WIND_DIRECTION, DIRECTION, WIND | HEIGHT},
             {SW_WIND_SPEED, WIND, 0},
             {SW_WIND_SPEED_STD, DEVIATION, WIND | SPEED},
             {SW_EASTWARD_WIND, EASTWARD, WIND | SPEED},
             {SW_NORTHWARD_WIND, NORTHWARD, WIND | SPEED},
             {SW_AIR_TEMPERATURE, TEMPERATURE, AIR},
             {SW_SEA_TEMPERATURE, WATER | TEMPERATURE, 0},
             {SW_LAND_TEMPERATURE, LAND | TEMPERATURE, AIR},
             {SW_TEMPERATURE_DIFFERENCE, TEMPERATURE | DIFFERENCE, AIR},
             {SW_DEW_POINT, DEW, TEMPERATURE | AIR},
             {SW_RELATIVE_HUMIDITY, HUMIDITY, AIR},
             {SW_SPECIFIC_HUMIDITY, SPECIFIC | HUMIDITY, AIR},
             {SW_PRESSURE, PRESSURE, AIR},
             {SW_WAVE_HEIGHT, WAVE | HEIGHT, WATER},
             {SW_PEAK_PERIOD, PEAK | PERIOD, WAVE},
             {SW_CURRENT_SPEED, CURRENT | SPEED, WATER},
             {SW_CURRENT_DIRECTION, CURRENT | DIRECTION, WATER},
             {SW_EASTWARD_CURRENT, CURRENT | EASTWARD, WATER | SPEED},
             {SW_NORTHWARD_CURRENT, CURRENT | NORTHWARD, WATER | SPEED},
             {SW_FRICTION_VELOCITY, FRICTION, SPEED},
             {SW_HEAT_FLUX, HEAT, 0},
             {SW_LATENT_HEAT_FLUX, LATENT, HEAT},
             {SW_OBUKHOV_LENGTH, OBUKHOV, 0},
             {SW_INVERSE_OBUKHOV_LENGTH, INVERSE | OBUKHOV, 0}};

enum { LONGEST_WORD = 40, LEAST_BARE_HEIGHT = 10 };

typedef struct {
    unsigned meaning, strange;
    double height, lowest; /* of the numbers that have a unit of length */
    double bare_number;
    size_t bare_numbers;
    bool after_channel;
    char unit[LONGEST_WORD + 1]; /* a word within the name that is a unit: WS_kn_Avg */
} reading;

static unsigned look_up(const char *word, size_t length) {
    char padded[LONGEST_WORD + 3] = " ";
    if (length == 0 || length > LONGEST_WORD)
        return 0;
    for (size_t i = 0; i < length; i++)
        padded[i + 1] = (char)tolower((unsigned char)word[i]);
    padded[length + 1] = ' ';
    for (size_t i = 0; i < SW_LENGTH(vocabulary); i++)
        if (strstr(vocabulary[i].words, padded))
            return vocabulary[i].meaning;
    return 0;
}

/* The meaning of a word, or of words run together ("windspeed"), each of three letters or more. */
static unsigned meaning_of(const char *word, size_t length) {
    unsigned up_to[LONGEST_WORD + 1] = {FILLER};
    const unsigned whole = look_up(word, length);
    if (whole || length > LONGEST_WORD)
        return whole;
    for (size_t start = 0; start < length; start++)
        for (size_t end = start + 3; up_to[start] && end <= length; end++) {
            const unsigned part = up_to[end] ? 0 : look_up(word + start, end - start);
            up_to[end] = part ? up_to[start] | part : up_to[end];
        }
    return up_to[length];
}

static bool is_letter(char character) {
    return isalpha((unsigned char)character) || (unsigned char)character >= 0x80;
}

/* A word also ends where the case changes: Wind|Speed, N|Std. */
static size_t word_length(const char *text) {
    if (strncasecmp(text, "hm0", 3) == 0)
        return 3;
    size_t length = 1;
    while (is_letter(text[length]))
        length++;
    if (look_up(text, length))
        return length;
    length = 1;
    while (is_letter(text[length]) &&
           !(isupper((unsigned char)text[length]) &&
             (islower((unsigned char)text[length - 1]) || islower((unsigned char)text[length + 1]))))
        length++;
    return length;
}

static size_t read_word(const char *text, reading *state) {
    const size_t length = word_length(text);
    const unsigned meaning = meaning_of(text, length);
    state->meaning |= meaning;
    state->after_channel = meaning == CHANNEL;
    char word[LONGEST_WORD + 1] = "";
    memcpy(word, text, SW_MIN(length, LONGEST_WORD));
    if (!meaning && length >= 2 && sw_is_unit(word)) {
        memcpy(state->unit, word, sizeof word);
    } else if (!meaning) {
        state->strange++;
        if (length > 3) /* "nstd": a boom's letter, then a statistic */
            state->meaning |= look_up(text + length - 3, 3) & (DEVIATION | UNRELATED);
    }
    return length;
}

static bool is_word(const char *text, size_t length, const char *word) {
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

/* Reads a number and, if one follows, its unit of length or time. */
static size_t read_number(const char *text, reading *state) {
    double value = 0, place = 1;
    size_t length = 0;
    for (; isdigit((unsigned char)text[length]); length++)
        value = 10 * value + (text[length] - '0');
    if (text[length] && strchr(".,p", text[length]) && isdigit((unsigned char)text[length + 1]))
        for (length++; isdigit((unsigned char)text[length]); length++) {
            value = 10 * value + (text[length] - '0');
            place *= 10;
        }
    value /= place;
    const size_t gap = text[length] == ' ' || text[length] == '_';
    const char *next = text + length + gap;
    const size_t letters = is_letter(*next) ? word_length(next) : 0;
    if (is_word(next, letters, "min") && (!gap || value <= 10) && value <= 60)
        return length + gap + letters;
    const bool feet = is_word(next, letters, "ft");
    const bool spelt = letters >= 5 && strncasecmp(next, "met", 3) == 0;
    const bool joined = !gap && tolower((unsigned char)*next) == 'm' && !meaning_of(next, letters);
    if (feet || spelt || joined || (is_word(next, letters, "m") && next[1] != '/')) {
        value *= feet ? 0.3048 : 1;
        state->height = fmax(state->height, value);
        state->lowest = fmin(state->lowest, value);
        return length + gap + (feet || spelt ? letters : 1);
    }
    state->bare_number = state->after_channel ? state->bare_number : value;
    state->bare_numbers += !state->after_channel;
    state->after_channel = false;
    return length;
}

static void read_words(const char *text, reading *state) {
    while (*text)
        text += is_letter(*text)                ? read_word(text, state)
                : isdigit((unsigned char)*text) ? read_number(text, state)
                                                : 1;
}

void sw_unit_without_factor(const char *text, char unit[SW_MAX_HEADING + 1], double *factor) {
    static const struct {
        const char *before, *after;
        double factor;
    } forms[] = {
        {"0.01|0,01|1/100|hundredths of a|hundredths of|hundredths", "x 100|* 100|/100|x 0.01|* 0.01", 0.01},
        {"0.1|0,1|1/10|tenths of a|tenths of|tenths", "x 10|* 10|/10|x 0.1|* 0.1|in tenths|tenths", 0.1}};
    text += strspn(text, " ([");
    text += strncasecmp(text, "in ", 3) == 0 && strncasecmp(text, "in hg", 5) != 0 ? 3 : 0;
    size_t length = strlen(text);
    while (length && strchr(" )]", text[length - 1]) && !strpbrk(text, "(["))
        length--;
    unit[0] = '\0';
    sw_text_append(unit, SW_MAX_HEADING + 1, "%.*s", (int)length, text);
    *factor = 1;
    for (size_t i = 0; i < SW_LENGTH(forms) && *factor == 1; i++) {
        const sw_phrase before = sw_find_phrase(unit, forms[i].before);
        if (before.start == unit && *before.end && !isdigit((unsigned char)*before.end)) {
            const char *rest = before.end + strspn(before.end, " *");
            memmove(unit, rest, strlen(rest) + 1);
            *factor = forms[i].factor;
        }
        for (char *at = unit + (*unit != '\0'); *at && *factor == 1; at++)
            if (sw_is_phrase(at + strspn(at, " "), forms[i].after)) {
                *at = '\0';
                *factor = forms[i].factor;
                break;
            }
    }
}

bool sw_is_unit(const char *written) {
    char text[SW_MAX_HEADING + 1];
    double factor = 1;
    sw_unit_without_factor(written, text, &factor);
    /* One quantity of each kind of unit. */
    static const sw_quantity kinds[] = {SW_WIND_SPEED,        SW_WIND_DIRECTION,
                                        SW_AIR_TEMPERATURE,   SW_RELATIVE_HUMIDITY,
                                        SW_SPECIFIC_HUMIDITY, SW_PRESSURE,
                                        SW_HEAT_FLUX,         SW_MOISTURE_FLUX,
                                        SW_WAVE_HEIGHT,       SW_INVERSE_OBUKHOV_LENGTH,
                                        SW_PEAK_PERIOD,       SW_UW_COVARIANCE,
                                        SW_WT_COVARIANCE};
    sw_conversion conversion;
    if (text[strspn(text, "0123456789.-_ ()[]")] == '\0')
        return false;
    for (size_t i = 0; i < SW_LENGTH(kinds); i++)
        if (sw_units_alias(kinds[i], text, &conversion))
            return true;
    return false;
}

/* Cuts the unit in brackets out of `name`. */
static const char *cut_bracketed(sw_arena *arena, char *name) {
    for (char *open = name + strlen(name); open-- > name;) {
        char *close = *open == '(' ? strchr(open, ')') : *open == '[' ? strchr(open, ']') : NULL;
        if (!close)
            continue;
        const char *inside = sw_arena_format(arena, "%.*s", (int)(close - open - 1), open + 1);
        if (sw_is_unit(inside) ||
            (!isdigit((unsigned char)inside[0]) && (*open == '[' || strchr(inside, '/')))) {
            memmove(open, close + 1, strlen(close + 1) + 1);
            return inside + (strncmp(inside, "in 0", 4) == 0 ? strlen("in ") : 0);
        }
    }
    return NULL;
}

/* Cuts the unit that ends `name`: "Temp deg C", "ws_80m_m/s". */
static const char *cut_trailing(sw_arena *arena, char *name) {
    for (char *gap = strpbrk(name, " _,/"); gap; gap = strpbrk(gap + 1, " _,/")) {
        const char *tail = gap + 1;
        const bool after_number = gap > name && isdigit((unsigned char)gap[-1]) &&
                                  !(gap >= name + 3 && strncasecmp(gap - 3, "hm0", 3) == 0);
        const bool is_height =
            after_number && (strcasecmp(tail, "m") == 0 || strcasecmp(tail, "ft") == 0 ||
                             strncasecmp(tail, "m ", 2) == 0 || strncasecmp(tail, "m_", 2) == 0);
        const bool per_second = strcmp(tail, "ms") == 0 || strcmp(tail, "m_s") == 0;
        const bool is_ratio = *gap != '/' && strchr(tail, '/') && !strpbrk(tail, " _,");
        if (gap == name || is_height || !(per_second || is_ratio || sw_is_unit(tail)))
            continue;
        *gap = '\0';
        return per_second ? "m/s" : sw_arena_text(arena, tail);
    }
    return NULL;
}

static bool is_unit_of(sw_quantity quantity, const char *written) {
    char text[SW_MAX_HEADING + 1];
    double factor = 1;
    sw_conversion conversion;
    sw_unit_without_factor(written ? written : "", text, &factor);
    return written && sw_units_alias(quantity, text, &conversion);
}

/* A logger's numbered channel says no more than its unit does. */
static sw_quantity quantity_of_channel(const char *units) {
    static const sw_quantity usual[] = {SW_WIND_SPEED, SW_WIND_DIRECTION, SW_AIR_TEMPERATURE, SW_PRESSURE};
    for (size_t i = 0; i < SW_LENGTH(usual); i++)
        if (is_unit_of(usual[i], units))
            return usual[i];
    return units && strchr(units, '%') ? SW_RELATIVE_HUMIDITY : SW_QUANTITY_COUNT;
}

static sw_quantity apply_rules(const reading *state, const char *units) {
    const unsigned meaning = state->meaning & ~(unsigned)(FILLER | CHANNEL);
    if (meaning == 0 && state->meaning & CHANNEL && state->strange <= 1) /* a boom's letter at most */
        return quantity_of_channel(units);
    if (meaning == WIND && state->strange) /* "Z-wind" */
        return SW_QUANTITY_COUNT;
    if (meaning == DEVIATION && !is_unit_of(SW_WIND_SPEED, units))
        return SW_QUANTITY_COUNT;
    if (meaning == WIND && is_unit_of(SW_WIND_DIRECTION, units))
        return SW_WIND_DIRECTION;
    for (size_t i = 0; i < SW_LENGTH(rules); i++)
        if ((meaning & ~rules[i].allows) == rules[i].needs)
            return rules[i].quantity;
    return SW_QUANTITY_COUNT;
}

/* Consults the names that the netCDF reader knows. They settle what the words leave open, and tell a stand-in
 * from the thing itself. */
static void apply_names(const reading *state, sw_guess *guess) {
    static const char *const likely_units[] = {"m/s", "K", "Pa", "m", "%", "deg"};
    sw_meaning meaning = sw_name_meaning(guess->name, "", guess->units ? guess->units : "", "");
    for (size_t i = 0; i < SW_LENGTH(likely_units) && !guess->units && meaning.quantity == SW_QUANTITY_COUNT;
         i++)
        meaning = sw_name_meaning(guess->name, "", likely_units[i], "");
    if (meaning.quantity == SW_QUANTITY_COUNT) /* a heading may be a CF standard name */
        meaning = sw_name_meaning("", guess->name, guess->units ? guess->units : "", "");
    const bool is_flux = meaning.quantity >= SW_HEAT_FLUX && meaning.quantity <= SW_MOISTURE_FLUX;
    const unsigned unsupported = SW_NAME_GRID_RELATIVE | SW_NAME_ACCUMULATED | SW_NAME_MIXING_RATIO |
                                 (is_flux ? 0U : (unsigned)SW_NAME_REVERSED);
    if (meaning.quantity == SW_QUANTITY_COUNT || meaning.traits & unsupported || state->meaning & UNRELATED)
        return;
    if (guess->quantity == SW_QUANTITY_COUNT) {
        guess->quantity = meaning.quantity;
        guess->height = isnan(meaning.height) ? guess->height : meaning.height;
        guess->strange = 0;
        guess->is_weak = meaning.traits & SW_NAME_WEAK && !guess->units;
    }
    if (guess->quantity == meaning.quantity) {
        guess->stands_in = meaning.traits & SW_NAME_THIRD_BEST;
        guess->is_downward = meaning.traits & SW_NAME_REVERSED;
    }
}

static void settle_height(const reading *state, sw_guess *guess) {
    /* A smaller number is as likely to count the sensors. */
    guess->height_is_bare = isnan(guess->height) && state->bare_numbers == 1 &&
                            state->bare_number >= LEAST_BARE_HEIGHT && state->bare_number <= 500;
    if (guess->height_is_bare)
        guess->height = state->bare_number;
    if (guess->quantity == SW_TEMPERATURE_DIFFERENCE) { /* "dT_70m_21m", "dT 70-21 m" */
        const double other =
            state->bare_numbers == 1 && state->lowest == state->height && state->bare_number > 1
                ? state->bare_number
                : state->lowest;
        guess->lower_height = fmin(guess->height, other);
        guess->height = fmax(guess->height, other);
        guess->lower_height = guess->lower_height < guess->height ? guess->lower_height : NAN;
    }
    if (!(guess->height > 0 && guess->height <= 10000))
        guess->height = NAN;
}

static sw_column_role role_of(sw_arena *arena, const char *name) {
    char *joined = sw_arena_format(arena, "%.*s", (int)strcspn(name, "(["), name);
    for (size_t length = strlen(joined); length && joined[length - 1] == ' '; length--)
        joined[length - 1] = '\0';
    for (char *gap = strchr(joined, ' '); gap; gap = strchr(gap, ' '))
        *gap = '_';
    const sw_label label = sw_name_label(joined, "");
    if (label == SW_LABEL_STATION ||
        sw_is_phrase(joined,
                     "stations id|station number|station no|location|location id|name|point|point id"))
        return SW_COLUMN_STATION;
    if (sw_has_phrase(name, SW_STATUS_WORDS))
        return SW_COLUMN_STATUS;
    if (sw_is_phrase(joined, "gps|position|gps position|coordinates|lat lon|lat long"))
        return SW_COLUMN_POSITION;
    if (label == SW_LABEL_LATITUDE || sw_has_phrase(name, "latitude|gps lat|lat deg"))
        return SW_COLUMN_LATITUDE;
    return label == SW_LABEL_LONGITUDE || sw_has_phrase(name, "longitude|gps lon|gps long|lon deg|lng")
               ? SW_COLUMN_LONGITUDE
               : SW_COLUMN_VALUES;
}

/* "speed_tenths" */
static void apply_tenths(sw_arena *arena, sw_guess *guess) {
    const char *base = sw_quantities[guess->quantity].units;
    const char *usual = strcmp(base, "K") == 0 ? "degC" : strcmp(base, "Pa") == 0 ? "hPa" : base;
    if (sw_has_phrase(guess->name, "tenths"))
        guess->units = sw_arena_format(arena, "0.1 %s", guess->units ? guess->units : usual);
}

sw_guess sw_guess_column(sw_arena *arena, const char *heading, const char *units, const char *notes) {
    char *name = sw_arena_text(arena, heading);
    if (name[0] != '|') /* windPRO adds a description and limits, after bars */
        name[strcspn(name, "|")] = '\0';
    const char *stated = cut_bracketed(arena, name);
    const char *trailing = stated ? NULL : cut_trailing(arena, name);
    reading state = {.height = NAN, .lowest = NAN};
    read_words(name, &state);
    read_words(notes, &state);
    for (size_t length = strlen(name); length && strchr(" _,", name[length - 1]); length--)
        name[length - 1] = '\0';
    sw_guess guess = {.name = name,
                      .quantity = sw_quantity_named(name),
                      .height = state.height,
                      .lower_height = NAN,
                      .units = units    ? units
                               : stated ? stated
                                        : trailing};
    if (guess.quantity == SW_QUANTITY_COUNT) {
        guess.quantity = apply_rules(&state, guess.units);
        guess.strange = state.strange;
        apply_names(&state, &guess);
    }
    settle_height(&state, &guess);
    guess.stands_in |= sw_has_phrase(name, guess.quantity == SW_PRESSURE ? "msl|mslp|slp" : "skin");
    guess.is_ruled_out = state.meaning & UNRELATED;
    if (guess.quantity == SW_QUANTITY_COUNT) {
        guess.is_weak =
            sw_is_phrase(name, "id|device|device id|logger|logger id|serial|serial number|source");
        guess.role = guess.is_weak ? SW_COLUMN_STATION : role_of(arena, name);
    } else if (trailing && !trailing[1] && !is_unit_of(guess.quantity, trailing)) {
        guess.name = heading; /* the S of Spd_80m_S is a boom, not seconds */
        guess.units = units;
        guess.strange++;
    } else {
        if (!guess.units && is_unit_of(guess.quantity, state.unit))
            guess.units = sw_arena_text(arena, state.unit);
        apply_tenths(arena, &guess);
    }
    if (!guess.name[0])
        guess.name = heading;
    return guess;
}
