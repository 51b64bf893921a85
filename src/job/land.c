/* Leaves known land out of recipes that would not notice it. */
#include "base/caution.h"
#include "input/read/surface.h"
#include "job/binding.h"

static void report_freezing(const char *name, size_t places, sw_log *log) {
    if (places)
        sw_caution(
            log, SW_CAUTION_POSSIBLE_ICE,
            "In %s, the sea is at freezing in at least %zu place%s, and there is no sea_ice_fraction, so "
            "any ice is given the roughness of open water. Add sea_ice_fraction (ERA5's sea_ice_cover) "
            "to the files.",
            name, places, places > 1 ? "s" : "");
}

void sw_bind_land(const sw_job *job, sw_binding *binding, sw_arena *arena, sw_log *log) {
    const sw_source *source = binding->source;
    const char *name = source->spec->name;
    const sw_walk period = {source, 0, binding->first_time, binding->end_time};
    if (binding->sea == SW_ABSENT)
        report_freezing(name, sw_count_freezing_sites(period), log);
    if (source->spec->any_surface || binding->land_test != SW_ABSENT)
        return;
    sw_surface surface;
    sw_error problem;
    if (sw_surface_survey(source, job->skip_bad_files, arena, &surface, &problem) != SW_OK)
        sw_warn(
            log,
            "source '%s': its sea temperature cannot tell land from sea, so land may be solved as sea: %s",
            name, problem.message);
    binding->land = surface.land;
    if (surface.land_count)
        (source->is_grid ? sw_note : sw_warn)(log,
                                              "source '%s': %zu of %zu places are land, and are left out. "
                                              "With the source's `surface: any` they are "
                                              "solved too, with the recipe's roughness",
                                              name, surface.land_count, source->rows * source->columns);
    if (binding->sea == SW_ABSENT)
        report_freezing(name, surface.freezing_count, log);
}
