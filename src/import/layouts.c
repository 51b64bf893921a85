#include "import/layouts.h"

#include "base/words.h"
#include "import/phrase.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define NONE SW_QUANTITY_COUNT

typedef struct {
    const char *names; /* between spaces; or one that ends with #, for the height in metres */
    sw_quantity quantity;
    const char *units; /* where the file gives none */
    bool second_best;
} known_column;

typedef struct {
    const char *signature[3]; /* the export has a heading that begins with a phrase from each */
    bool stamps_end;
    bool calm_is_zero; /* a direction of 0 means a calm, and one of 990 a variable wind */
    known_column columns[12];
} known_export;

static const known_export exports[] = {
    /* KNMI, by the hour and by the day */
    {{"STN", "YYYYMMDD", "HH|H"},
     true,
     true,
     {{"FH", SW_WIND_SPEED, "0.1 m/s", false},
      {"FF", SW_WIND_SPEED, "0.1 m/s", true},
      {"DD", SW_WIND_DIRECTION, "deg", false},
      {"T", SW_AIR_TEMPERATURE, "0.1 degC", false},
      {"TD", SW_DEW_POINT, "0.1 degC", false},
      {"TZ", SW_SEA_TEMPERATURE, "0.1 degC", false},
      {"P", SW_PRESSURE, "0.1 hPa", false},
      {"U", SW_RELATIVE_HUMIDITY, "%", false},
      {"FX T10N T10 RH DR Q SQ VV N WW IX M R S O Y", NONE, NULL, false}}},
    {{"STN", "YYYYMMDD", "FG|DDVEC|TG"},
     false,
     true,
     {{"FG", SW_WIND_SPEED, "0.1 m/s", false},
      {"DDVEC", SW_WIND_DIRECTION, "deg", false},
      {"TG", SW_AIR_TEMPERATURE, "0.1 degC", false},
      {"PG", SW_PRESSURE, "0.1 hPa", false},
      {"UG", SW_RELATIVE_HUMIDITY, "%", false},
      {"FHVEC FHX FHN FXX TN TX T10N PX PN UX UN RH RHX SP SQ Q", NONE, NULL, false}}},
    /* DWD, where _10 stands for ten minutes */
    {{"STATIONS ID", "MESS DATUM"},
     false,
     false,
     {{"F FF_10", SW_WIND_SPEED, "m/s", false},
      {"D DD DD_10", SW_WIND_DIRECTION, "deg", false},
      {"TT TT_10 TT_TU", SW_AIR_TEMPERATURE, "degC", false},
      {"TD TD_10", SW_DEW_POINT, "degC", false},
      {"RF_10 RF_TU", SW_RELATIVE_HUMIDITY, "%", false},
      {"P0 PP_10", SW_PRESSURE, "hPa", false},
      {"P", SW_PRESSURE, "hPa", true}}},
    /* Vortex */
    {{"YYYYMMDD", "HHMM", "M"},
     false,
     false,
     {{"M", SW_WIND_SPEED, "m/s", false},
      {"D", SW_WIND_DIRECTION, "deg", false},
      {"PRE", SW_PRESSURE, "hPa", false}}},
    /* NORA10 */
    {{"YEAR", "W10|W50|W80|W100|W150"},
     false,
     false,
     {{"W#", SW_WIND_SPEED, "m/s", false},
      {"D#", SW_WIND_DIRECTION, "deg", false},
      {"DIRP DIRM", NONE, NULL, false}}},
    /* ERA5, whose tp is precipitation */
    {{"u10|u100|t2m", "valid time|latitude"}, false, false, {{"tp", NONE, NULL, false}}},
    /* Meteostat */
    {{"wspd", "wpgt"},
     false,
     false,
     {{"wspd", SW_WIND_SPEED, "km/h", false},
      {"dwpt", SW_DEW_POINT, "degC", false},
      {"rhum", SW_RELATIVE_HUMIDITY, "%", false}}},
    /* Airports, from the Iowa Environmental Mesonet */
    {{"sknt", "drct"},
     false,
     false,
     {{"sknt", SW_WIND_SPEED, "knots", false},
      {"drct", SW_WIND_DIRECTION, "deg", false},
      {"tmpf", SW_AIR_TEMPERATURE, "degF", false},
      {"dwpf", SW_DEW_POINT, "degF", false},
      {"relh", SW_RELATIVE_HUMIDITY, "%", false}}}};

static bool has_heading(const sw_row *headings, const char *phrases) {
    for (size_t i = 0; i < headings->count; i++) {
        const sw_phrase found = sw_find_phrase(headings->cells[i], phrases);
        if (found.start == headings->cells[i] && strchr("([", found.end[strspn(found.end, " ")]))
            return true;
    }
    return false;
}

static bool is_column(const known_column *known, const char *name, double *height) {
    const size_t stem = strcspn(known->names, "#");
    if (!known->names[stem])
        return sw_among(name, known->names);
    return strncasecmp(name, known->names, stem) == 0 && sw_parse_number(name + stem, height) && *height > 0;
}

static void correct_column(const known_export *export, sw_import_column *column) {
    sw_guess *guess = &column->guess;
    for (size_t i = 0; i < SW_LENGTH(export->columns) && export->columns[i].names; i++) {
        const known_column *known = &export->columns[i];
        double height = guess->height_is_bare ? NAN : guess->height;
        if (!is_column(known, guess->name, &height))
            continue;
        *guess = (sw_guess){.name = guess->name,
                            .quantity = known->quantity,
                            .height = height,
                            .lower_height = NAN,
                            .units = guess->units ? guess->units : known->units,
                            .stands_in = known->second_best};
        column->calm_is_zero = export->calm_is_zero && known->quantity == SW_WIND_DIRECTION;
        return;
    }
}

void sw_layout_apply(const sw_row *headings, sw_section *section) {
    for (const known_export *export = exports; export < exports + SW_LENGTH(exports); export ++) {
        bool fits = true;
        for (size_t i = 0; i < SW_LENGTH(export->signature) && export->signature[i] && fits; i++)
            fits = has_heading(headings, export->signature[i]);
        if (!fits)
            continue;
        for (size_t i = 0; i < section->column_count; i++)
            correct_column(export, &section->columns[i]);
        if (export->stamps_end) {
            section->title.clock.has_stamp = true;
            section->title.clock.stamp = SW_STAMP_END;
        }
        return;
    }
}
