/* Leaves known land out of recipes that would not notice it. */
#include "base/caution.h"
#include "input/read/surface.h"
#include "job/binding.h"

void sw_bind_land(const sw_job *job, sw_binding *binding, sw_arena *arena, sw_log *log) {
    const sw_source *source = binding->source;
    const char *name = source->spec->name;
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
    if (surface.freezing_count && binding->sea == SW_ABSENT)
        sw_caution(log, SW_CAUTION_POSSIBLE_ICE,
                   "In %s, the sea is at freezing in at least %zu places, and there is no sea_ice_fraction, "
                   "so any ice is given "
                   "the roughness of open water. Add sea_ice_fraction (ERA5's sea_ice_cover) to the files.",
                   name, surface.freezing_count);
}
