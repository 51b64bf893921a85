/* A result in other programs' formats. */
#ifndef SW_PRESENT_EXPORT_EXPORT_H
#define SW_PRESENT_EXPORT_EXPORT_H

#include "result/cautions.h"

typedef enum {
    SW_EXPORT_TAB,
    SW_EXPORT_WINDKIT,
    SW_EXPORT_MAP,
    SW_EXPORT_GEOTIFF,
    SW_EXPORT_WINDIO
} sw_export_format;

typedef struct {
    const char *path, *output, *command_line;
    sw_export_format format;
    sw_wanted wanted;
    const char *variable; /* of a GeoTIFF, or NULL */
    bool basic;           /* windIO with only the keys that PyWake knows */
} sw_export_request;

sw_status sw_export_write(const sw_export_request *request, sw_log *log, sw_error *error);

/* What each format's writer is given. The recipe is settled; the height and the place may be SW_EVERY. */
typedef struct {
    const sw_export_request *request;
    sw_result *result;
    sw_focus focus;
    const sw_replacement *output;
    sw_log *log;
    sw_cautions cautions;
} sw_export;

sw_status sw_export_tab(const sw_export *export, sw_error *error);
sw_status sw_export_windkit(const sw_export *export, sw_error *error);
sw_status sw_export_map(const sw_export *export, sw_error *error);
sw_status sw_export_geotiff(const sw_export *export, sw_error *error);
sw_status sw_export_windio(const sw_export *export, sw_error *error);

/* Starts a netCDF export, with the result's provenance. */
sw_nc sw_export_create(const sw_export *export, const char *kind, const char *title);
/* Defines the heights that are exported, and gives the index of the first. */
int sw_export_heights(const sw_export *export, sw_nc *nc, size_t *first, size_t *count);
/* Warns where records without a direction keep the sectors' mean wind from the site's own. */
void sw_export_check_sectors(const sw_export *export, sw_focus focus);

sw_status sw_export_require_grid(const sw_export *export, sw_error *error);
/* For a format that holds one place and height: settles them, and gives each sector's share of the records.
 */
sw_status sw_export_one_climate(const sw_export *export, sw_focus *focus, sw_values *shares, sw_error *error);
/* Names the place and the recipe. */
const char *sw_export_title(const sw_export *export, sw_focus focus);
/* A result's Weibull fit keeps the mean cube but can miss the mean by over 1 %, and other programs work the
 * mean out from A and k. This is the k that keeps both. A sector with too few records for a fit takes
 * `overall_k`. */
double sw_export_shape(double a, double k, double mean, double overall_k);
sw_status sw_export_save(const sw_export *export, const char *text, sw_error *error);

#endif
