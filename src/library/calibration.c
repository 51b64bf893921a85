#include "library/calibration.h"

#include "base/text.h"
#include "library/columns.h"

#include <dlfcn.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* netCDF-C is not for concurrent use. */
static pthread_mutex_t reading = PTHREAD_MUTEX_INITIALIZER;

/* The module stays loaded, since HDF5 cannot be unloaded safely. */
static sw_status load_reader(sw_module_reader **reader, sw_error *error) {
    Dl_info own;
    char path[PATH_MAX];
    char *slash = dladdr(&reading, &own) && realpath(own.dli_fname, path) ? strrchr(path, '/') : NULL;
    if (!slash)
        return SW_FAIL(error, SW_FAILED,
                       "libshearwater cannot find its own folder. Load it by its full path.");
    slash[1] = '\0';
    sw_text_append(path, sizeof path, "%s", SW_CALIBRATION_MODULE);
    void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL),
         *function = module ? dlsym(module, SW_MODULE_READER) : NULL;
    if (!function)
        return SW_FAIL(error, SW_FAILED,
                       "a calibration is read by a module that is installed with the library: %s", dlerror());
    memcpy(reader, &function, sizeof *reader);
    return SW_OK;
}

sw_status sw_library_read_calibration(const char *path, sw_calibration *model, sw_error *error) {
    sw_module_reader *reader = NULL;
    pthread_mutex_lock(&reading);
    sw_status status = load_reader(&reader, error);
    if (status == SW_OK)
        status = reader(SW_VERSION, path, model, error);
    pthread_mutex_unlock(&reading);
    return status;
}

/* From the record before, and at most the longest window. */
static int64_t interval(const shearwater_array *time, size_t record) {
    const double seconds = round(*(const double *)sw_array_item(time, record)) -
                           round(*(const double *)sw_array_item(time, record - 1));
    return seconds > 0 && seconds < SW_MAX_WINDOW ? (int64_t)seconds : SW_MAX_WINDOW;
}

int64_t sw_least_step(const shearwater_array *time, size_t count) {
    int64_t least = time ? SW_MAX_WINDOW : 0;
    for (size_t record = 1; time && record < count; record++) {
        const int64_t step = interval(time, record);
        least = step < least ? step : least;
    }
    return least;
}

void sw_block_times(const shearwater_array *time, size_t first, size_t count, int64_t *times) {
    times[0] = 0;
    for (size_t i = 1; i < count; i++)
        times[i] = times[i - 1] + (time ? interval(time, first + i) : SW_MAX_WINDOW);
}
