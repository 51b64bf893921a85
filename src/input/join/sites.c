/* Whether files of one position each are of one site. */
#include "input/join/joined.h"

#include <math.h>
#include <string.h>

#define ROUNDED_POSITION 800.0 /* m: as far as rounding to a hundredth of a degree moves a site */

#define SEPARATE_THEM                                                                                        \
    "List each as a source of its own in a job file (`shearwater inspect --job` writes one); or, if they "   \
    "are one site, give the source's `latitude` and `longitude`"

bool sw_are_rivals(const sw_header *a, const sw_header *b) {
    for (size_t i = 0; i < a->variable_count; i++) {
        const sw_variable *own = a->variables[i];
        for (size_t k = 0; k < b->variable_count && sw_is_wind(own->encoding.quantity); k++) {
            const sw_variable *other = b->variables[k];
            const sw_time_axis *first = &a->axes[own->axis], *second = &b->axes[other->axis];
            const int64_t shared =
                SW_MIN(first->latest, second->latest) - SW_MAX(first->earliest, second->earliest);
            if (own->encoding.quantity == other->encoding.quantity &&
                own->levels->height == other->levels->height &&
                2 * shared > SW_MIN(first->latest - first->earliest, second->latest - second->earliest))
                return true;
        }
    }
    return false;
}

static bool are_named_apart(const sw_place_summary *a, const sw_place_summary *b) {
    return a->name && b->name && strcmp(a->name_key, b->name_key) == 0 && strcasecmp(a->name, b->name) != 0;
}

/* A buoy that takes another's place has another name, so a name alone decides only where positions cannot. */
bool sw_are_different_stations(const sw_header *a, const sw_header *b) {
    if (a->place_count == 0 || b->place_count == 0)
        return false;
    const sw_place_summary *own = a->places, *other = b->places;
    if (own->latitude == other->latitude && own->longitude == other->longitude &&
        !are_named_apart(own, other))
        return false; /* the usual case, for each pair of thousands of files */
    const double apart = sw_distance(own->latitude, own->longitude, other->latitude, other->longitude);
    if (are_named_apart(own, other))
        return isnan(apart) || sw_are_rivals(a, b);
    return apart > ROUNDED_POSITION && sw_are_rivals(a, b);
}

/* Fields are in order of time, so those that overlap are neighbours. */
static sw_status check_stations(const sw_catalogue *catalogue, const sw_series *wind, sw_error *error) {
    const char *const *files = catalogue->spec->files;
    for (size_t i = 1; i < wind->field_count && isnan(catalogue->spec->latitude); i++) {
        const sw_header *a = wind->fields[i - 1].header, *b = wind->fields[i].header;
        if (!sw_are_different_stations(a, b))
            continue;
        if (are_named_apart(a->places, b->places))
            return SW_FAIL(error, SW_FAILED,
                           "%s and %s are different stations: their %s is %.80s and %.80s. " SEPARATE_THEM,
                           files[a->file], files[b->file], a->places->name_key, a->places->name,
                           b->places->name);
        return SW_FAIL(error, SW_FAILED,
                       "%s and %s are different stations, which give the same wind at the same times %.1f km "
                       "apart. " SEPARATE_THEM,
                       files[a->file], files[b->file],
                       sw_distance(a->places->latitude, a->places->longitude, b->places->latitude,
                                   b->places->longitude) /
                           1000);
    }
    return SW_OK;
}

static void report_travel(const sw_catalogue *catalogue, const sw_series *wind, sw_log *log) {
    const sw_field *farthest = wind->fields;
    for (size_t i = 1; i < wind->field_count; i++)
        if (sw_field_places(&wind->fields[i])->travel > sw_field_places(farthest)->travel)
            farthest = &wind->fields[i];
    if (sw_field_places(farthest)->travel > 0)
        sw_warn(log,
                "%s: %s is from a moving platform, which goes up to %.0f km from where it was in the middle "
                "of its record. The result treats its whole track as one site; `select` can keep a period "
                "when it lay still",
                catalogue->spec->name, catalogue->spec->files[farthest->header->file],
                sw_field_places(farthest)->travel / 1000);
}

typedef struct {
    const sw_place_summary *position;
    const char *path;
} located;

/* Takes the site's position from the first file that has one, and checks the others against it. */
static sw_status check_sites(const sw_catalogue *catalogue, sw_log *log, bool winds, located *site,
                             sw_error *error) {
    bool warned = false;
    for (const sw_header *header = catalogue->headers;
         header < catalogue->headers + catalogue->spec->file_count; header++)
        for (size_t i = 0; i < header->variable_count; i++) {
            const sw_variable *variable = header->variables[i];
            const located here = {variable->problem ? NULL : &header->places[variable->places],
                                  catalogue->spec->files[header->file]};
            if (!here.position || here.position->kind != SW_SITE ||
                sw_is_wind(variable->encoding.quantity) != winds || isnan(here.position->latitude))
                continue;
            *site = site->position ? *site : here;
            const double apart = sw_distance(here.position->latitude, here.position->longitude,
                                             site->position->latitude, site->position->longitude);
            if (winds && apart > SW_SAME_SITE && isnan(catalogue->spec->latitude))
                return SW_FAIL(error, SW_FAILED, "%s and %s are %s, %.1f km apart. " SEPARATE_THEM,
                               site->path, here.path,
                               here.position->travel > 0 || site->position->travel > 0
                                   ? "from a moving platform"
                                   : "different sites",
                               apart / 1000);
            if (apart > (winds ? SW_SAME_SITE : SW_NEARBY_SITE) && !warned) {
                sw_warn(log, "%s: %s is %.0f km from %s", catalogue->spec->name, here.path, apart / 1000,
                        site->path);
                warned = true;
            }
        }
    return SW_OK;
}

sw_status sw_site_locate(const sw_catalogue *catalogue, size_t reference, sw_log *log,
                         const sw_place_summary **position, sw_error *error) {
    const sw_series *wind = &catalogue->series[reference];
    const sw_place_summary *first = sw_field_places(wind->fields);
    located site = {isnan(first->latitude) ? NULL : first,
                    catalogue->spec->files[wind->fields->header->file]};
    SW_TRY(check_sites(catalogue, log, true, &site, error));
    SW_TRY(check_sites(catalogue, log, false, &site, error));
    SW_TRY(check_stations(catalogue, wind, error));
    report_travel(catalogue, wind, log);
    *position = site.position;
    return SW_OK;
}
