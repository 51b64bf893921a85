/* A result in other programs' formats. */
#ifndef SW_PRESENT_EXPORT_EXPORT_H
#define SW_PRESENT_EXPORT_EXPORT_H

#include "base/log.h"
#include "result/netcdf_writer.h"
#include "result/result.h"

typedef enum { SW_EXPORT_TAB, SW_EXPORT_WINDKIT, SW_EXPORT_MAP } sw_export_format;

typedef struct {
    const char *path, *output, *command_line;
    sw_export_format format;
    sw_wanted wanted;
} sw_export_request;

sw_status sw_export_write(const sw_export_request *request, sw_log *log, sw_error *error);

/* What each format's writer is given. The recipe is settled; the height and the place may be SW_EVERY. */
typedef struct {
    const sw_export_request *request;
    sw_result *result;
    sw_focus focus;
    const sw_replacement *output;
    sw_log *log;
} sw_export;

sw_status sw_export_tab(const sw_export *export, sw_error *error);
sw_status sw_export_windkit(const sw_export *export, sw_error *error);
sw_status sw_export_map(const sw_export *export, sw_error *error);

/* Starts a netCDF export, with the result's provenance. */
sw_nc sw_export_create(const sw_export *export, const char *kind, const char *title);
/* Defines the heights that are exported, and gives the index of the first. */
int sw_export_heights(const sw_export *export, sw_nc *nc, size_t *first, size_t *count);
/* Warns where records without a direction keep the sectors' mean wind from the site's own. */
void sw_export_check_sectors(const sw_export *export, sw_focus focus);

#endif
