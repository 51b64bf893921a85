#include "import/guess.h"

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
    {WIND, " wind wnd vind "},
    {SPEED, " speed spd velocity vel geschwindigkeit hastighed "},
    {WIND | SPEED, " ws wspd wsp hws ff anem anemometer vhor "},
    {DIRECTION, " direction dir richtung retning "},
    {WIND | DIRECTION, " wd wdir vane "},
    {DEVIATION, " std sd stdev stddev stdv sdev dev deviation sigma dispersion "},
    {EASTWARD, " u eastward zonal "},
    {NORTHWARD, " v northward meridional "},
    {AIR, " air luft atmospheric ambient "},
    {WATER, " water sea ocean wasser "},
    {LAND, " land "},
    {TEMPERATURE, " t temp tmp temperature temperatur "},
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
     "swell ship boat towards to bft beaufort shear veer chill radial "},
    {FILLER,
     " avg ave average mean smp wvc at of from true horizontal horiz hor surface standard relative rel point "
     "flux length monin component level agl asl msl "},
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

bool sw_is_unit(const char *text) {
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
            return inside;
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

static sw_quantity apply_rules(const reading *state, const char *units) {
    sw_conversion conversion;
    const unsigned meaning = state->meaning & ~(unsigned)(FILLER | CHANNEL);
    if (meaning == WIND && state->strange) /* "Z-wind" */
        return SW_QUANTITY_COUNT;
    if (meaning == DEVIATION && !(units && sw_units_alias(SW_WIND_SPEED, units, &conversion)))
        return SW_QUANTITY_COUNT;
    if (meaning == WIND && units && sw_units_alias(SW_WIND_DIRECTION, units, &conversion))
        return SW_WIND_DIRECTION;
    for (size_t i = 0; i < SW_LENGTH(rules); i++)
        if ((meaning & ~rules[i].allows) == rules[i].needs)
            return rules[i].quantity;
    return SW_QUANTITY_COUNT;
}

sw_guess sw_guess_column(sw_arena *arena, const char *heading, const char *units, const char *notes) {
    char *name = sw_arena_text(arena, heading);
    const char *stated = cut_bracketed(arena, name);
    const char *trailing = stated ? NULL : cut_trailing(arena, name);
    sw_conversion conversion;
    reading state = {.height = NAN, .lowest = NAN};
    read_words(name, &state);
    read_words(notes, &state);
    for (size_t length = strlen(name); length && strchr(" _,", name[length - 1]); length--)
        name[length - 1] = '\0';
    sw_guess guess = {
        name,         sw_quantity_named(name), state.height, NAN, units ? units : stated ? stated : trailing,
        state.strange};
    if (guess.quantity == SW_QUANTITY_COUNT)
        guess.quantity = apply_rules(&state, guess.units);
    else
        guess.strange = 0;
    if (!guess.units && guess.quantity != SW_QUANTITY_COUNT &&
        sw_units_alias(guess.quantity, state.unit, &conversion))
        guess.units = sw_arena_text(arena, state.unit);
    if (isnan(guess.height) && state.bare_numbers == 1 && state.bare_number >= LEAST_BARE_HEIGHT &&
        state.bare_number <= 500)
        guess.height = state.bare_number;              /* a smaller one is as likely to count the sensors */
    if (guess.quantity == SW_TEMPERATURE_DIFFERENCE) { /* "dT_70m_21m", "dT 70-21 m" */
        const double other = state.bare_numbers == 1 && state.lowest == state.height && state.bare_number > 1
                                 ? state.bare_number
                                 : state.lowest;
        guess.lower_height = fmin(guess.height, other);
        guess.height = fmax(guess.height, other);
        guess.lower_height = guess.lower_height < guess.height ? guess.lower_height : NAN;
    }
    if (!(guess.height > 0 && guess.height <= 10000))
        guess.height = NAN;
    if (trailing && !trailing[1] && guess.quantity != SW_QUANTITY_COUNT &&
        !sw_units_alias(guess.quantity, trailing, &conversion)) {
        guess.name = heading; /* the S of Spd_80m_S is a boom, not seconds */
        guess.units = units;
        guess.strange++;
    }
    if (!guess.name[0])
        guess.name = heading;
    return guess;
}
