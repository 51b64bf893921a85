/* The module through which libshearwater reads a calibration's file. */
#include "library/calibration.h"
#include "result/calibration_file.h"

#include <string.h>

SHEARWATER_API sw_module_reader shearwater_module_read_calibration;

sw_status shearwater_module_read_calibration(const char *version, const char *path, sw_calibration *model,
                                             sw_error *error) {
    if (strcmp(version, SW_VERSION) != 0)
        return SW_FAIL(error, SW_FAILED,
                       "libshearwater is release %s, but the module beside it is %s. Install both again.",
                       version, SW_VERSION);
    return sw_calibration_read(path, model, error);
}
