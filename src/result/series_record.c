#include "result/series_record.h"

const sw_series_field_facts sw_series_fields[SW_SERIES_FIELD_COUNT] = {
    {"inverse_obukhov_length", "inverse Obukhov length", "m-1", NULL, false},
    {"friction_velocity", "friction velocity", "m s-1", NULL, false},
    {"roughness_length", "roughness length", "m", "surface_roughness_length", false},
    {"flag", "how the record was solved", NULL, "status_flag", false},
    {"wind_speed", "predicted wind speed", "m s-1", "wind_speed", true},
    {"wind_direction", "direction the wind comes from", "degree", "wind_from_direction", true},
    {"air_density", "density of moist air", "kg m-3", "air_density", true},
    {"inverse_obukhov_length_temperature", "temperature's part of the inverse Obukhov length", "m-1", NULL,
     false},
    {"inverse_obukhov_length_humidity", "humidity's part of the inverse Obukhov length", "m-1", NULL, false},
    {"buoyancy_number", "buoyancy number Bu", "1", NULL, false},
    {"stratification_number", "stratification number S", "1", NULL, false},
    {"inversion_height", "inversion height", "m", NULL, false}};

sw_series_record sw_series_record_of(const sw_shape *shape, bool format_1) {
    sw_series_record record = {.fields = format_1 ? SW_SERIES_DIRECTION
                                         : shape->diagnostics && shape->has_land_temperature
                                             ? SW_SERIES_FIELD_COUNT
                                             : SW_SERIES_BUOYANCY_NUMBER};
    for (size_t field = 0; field < record.fields; field++) {
        record.at[field] = record.floats;
        record.floats += sw_series_fields[field].by_height ? shape->heights : 1;
    }
    return record;
}

size_t sw_scratch_bytes(const sw_description *description, const sw_described_source *source,
                        const sw_series_record *record) {
    return description->shape.recipes * source->places * source->kept.count * record->floats * sizeof(float);
}

size_t sw_series_bytes(const sw_description *description, const sw_described_source *source) {
    const sw_series_record record = sw_series_record_of(&description->shape, false);
    return sw_scratch_bytes(description, source, &record);
}
