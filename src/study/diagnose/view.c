#include "study/diagnose/view.h"

#include "study/diagnose/file.h"
#include "study/diagnose/sheet.h"

static const char *overview(const sw_sheet *sheet) {
    const sw_diagnosis *data = sheet->data;
    double used = 0;
    for (size_t i = 0; i < data->count; i++)
        used += data->measured[SW_SITE_USED][i] > 0;
    char first[SW_INSTANT_TEXT], last[SW_INSTANT_TEXT];
    return sw_arena_format(sheet->arena, "%s, %.10s to %.10s: %s of %s records are used%s", data->site,
                           sw_instant_text(data->calendar, (int64_t)data->times[0], first),
                           sw_instant_text(data->calendar, (int64_t)data->times[data->count - 1], last),
                           sw_grouped(sheet->arena, used), sw_grouped(sheet->arena, (double)data->count),
                           data->synthetic ? " (synthetic data)" : "");
}

static bool has_any(const sw_diagnosis *data, sw_site_value value) {
    for (size_t i = 0; i < data->count; i++)
        if (!isnan(data->measured[value][i]))
            return true;
    return false;
}

/* "" if the data allow everything. */
static const char *what_is_left_out(const sw_sheet *sheet) {
    static const struct {
        sw_site_value value;
        const char *text;
    } needs[] = {
        {SW_SITE_UPPER_WIND, "shear needs a wind measured at one of `heights`"},
        {SW_SITE_INTENSITY, "turbulence needs wind_speed_std at the reference height"},
        {SW_SITE_BUOYANCY,
         "coastal flow needs a sea temperature, a latitude, and land_temperature or an `upwind` station"},
        {SW_SITE_COAST, "S needs the source's `fetch`"},
        {SW_SITE_LAND_DIRECTION, "the turning at the coast needs an `upwind` station with a vane"}};
    sw_buffer text = {0};
    for (size_t i = 0; i < SW_LENGTH(needs); i++)
        if (!has_any(sheet->data, needs[i].value))
            sw_buffer_print(&text, "%s%s", text.length ? "; " : "Left out: ", needs[i].text);
    sw_buffer_print(&text, "%s", text.length ? "." : "");
    return sw_buffer_finish(&text, sheet->arena);
}

static void show_all(sw_sheet *sheet) {
    sw_show_shear(sheet);
    sw_show_humidity(sheet);
    sw_show_turbulence(sheet);
    sw_show_coastal_flow(sheet);
    sw_show_episode(sheet);
}

static sw_status print_file(sw_dataset *file, FILE *stream, sw_error *error) {
    sw_diagnosis data;
    SW_TRY(sw_diagnosis_read(file, &data, error));
    sw_sheet sheet = {.data = &data, .arena = &file->arena};
    show_all(&sheet);
    const char *lacks = what_is_left_out(&sheet);
    fprintf(stream, "%s\n%s%s%s%s", overview(&sheet), sw_buffer_text(&sheet.text), *lacks ? "\n" : "", lacks,
            *lacks ? "\n" : "");
    sw_buffer_free(&sheet.text);
    return SW_OK;
}

sw_status sw_diagnosis_print(const char *path, FILE *stream, sw_error *error) {
    sw_dataset file;
    const sw_status status = sw_study_open(&file, path, "diagnosis", "diagnose", error);
    return sw_dataset_close(&file, status == SW_OK ? print_file(&file, stream, error) : status, error);
}

sw_status sw_diagnosis_report(sw_page *page, const char *title, sw_error *error) {
    sw_diagnosis data;
    SW_TRY(sw_diagnosis_read(page->file, &data, error));
    sw_sheet sheet = {.data = &data, .arena = page->arena, .page = page};
    sw_page_begin(page, title ? title : "The surface layer, record by record", overview(&sheet));
    sw_page_section(page, "In brief");
    sw_page_paragraph(
        page, SW_SAY(page,
                     "These are the analyses of the papers by Barthelmie et al. and Lange et al., on this "
                     "site's data. Each cloud of records is cut to its middle 99 %%. %s",
                     what_is_left_out(&sheet)));
    show_all(&sheet);
    return SW_OK;
}
