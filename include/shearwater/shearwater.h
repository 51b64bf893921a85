/* libshearwater: the marine surface layer and wind profile for arrays of records. No MPI, and no file but a
 * calibration.
 *
 * The library never prints, never ends the process and keeps no state of its own. Any number of threads may
 * solve with one recipe at once, so long as none is changing it. Quantities and settings are named by text,
 * so later releases add to them without changing this interface. See docs/library.md. */
#ifndef SHEARWATER_H
#define SHEARWATER_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define SHEARWATER_API __attribute__((visibility("default")))
#else
#define SHEARWATER_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. */
enum { SHEARWATER_OK = 0, SHEARWATER_REFUSED = 2 };

/* A record's flag: 0, SHEARWATER_INVALID, or a sum of the others. */
enum {
    SHEARWATER_CALM = 1,         /* under 0.5 m/s: given a neutral profile */
    SHEARWATER_LIMITED = 2,      /* 10/L, the wave age or z0 is held at a limit */
    SHEARWATER_INVALID = 4,      /* an input is missing or outside its physical range: the outputs are NaN */
    SHEARWATER_UNCALIBRATED = 8, /* outside the range that the calibration was fitted to, so it fades out */
    SHEARWATER_ICE = 16          /* sea_ice_fraction is over a half: given a neutral profile */
};

/* The size of a `message`. */
enum { SHEARWATER_MESSAGE_SIZE = 1024 };

typedef struct shearwater_recipe shearwater_recipe;

/* One value for each record, in SI units: kelvin, pascals, and relative humidity as a fraction. */
typedef struct {
    const char *quantity; /* "wind_speed", "air_temperature", "sea_temperature", ... */
    double height;        /* m; 0 for a quantity that has none */
    const double *values; /* NaN where missing */
} shearwater_input;

typedef struct {
    /* "wind_speed", "inverse_obukhov_length", "friction_velocity", "roughness_length" or "skin_cooling" */
    const char *quantity;
    double height; /* m, for "wind_speed" */
    double *values;
} shearwater_output;

enum { SHEARWATER_FLOAT64 = 0, SHEARWATER_FLOAT32 = 1 };

/* An input or an output as it lies in the caller's memory. An input is only read. */
typedef struct {
    const char *quantity;
    double height;
    void *values;
    int type;          /* SHEARWATER_FLOAT64 or SHEARWATER_FLOAT32 */
    ptrdiff_t stride;  /* bytes from one record to the next; 0 gives every record the same input */
    const char *units; /* of an input, such as "degC" or "%"; NULL for SI, and for an output */
} shearwater_array;

/* The release, such as "0.1.0". */
SHEARWATER_API const char *shearwater_version(void);

/* "baseline", "avx2" or "avx512": the widest that this processor runs, or that SHEARWATER_ISA allows. */
SHEARWATER_API const char *shearwater_instruction_set(void);

/* The names that an input can have, from index 0 on; NULL after the last. */
SHEARWATER_API const char *shearwater_input_name(size_t index);

/* The default recipe, or NULL if memory has run out. */
SHEARWATER_API shearwater_recipe *shearwater_recipe_new(void);

/* NULL is allowed. */
SHEARWATER_API void shearwater_recipe_free(shearwater_recipe *recipe);

/* Sets a key as a job's recipe would ("stability" to "coare36", "calibration" to a file's path), or the
 * site's "latitude" (degrees) or "depth" (m). A refusal leaves the recipe as it was and says why in
 * `message`, which is NULL or has room for SHEARWATER_MESSAGE_SIZE bytes. */
SHEARWATER_API int shearwater_recipe_set(shearwater_recipe *recipe, const char *key, const char *text,
                                         char *message);

/* Solves `count` records. Where a quantity is given at two heights, the lower is the reference. `flags` is
 * NULL or takes one for each record. `message` names the methods used, or else the cause of a refusal, in
 * which case nothing else is written. */
SHEARWATER_API int shearwater_solve(const shearwater_recipe *recipe, size_t count,
                                    const shearwater_input *inputs, size_t input_count,
                                    const shearwater_output *outputs, size_t output_count, int32_t *flags,
                                    char *message);

/* The same, for arrays of either precision, with any spacing and in any common unit. */
SHEARWATER_API int shearwater_solve_arrays(const shearwater_recipe *recipe, size_t count,
                                           const shearwater_array *inputs, size_t input_count,
                                           const shearwater_array *outputs, size_t output_count,
                                           int32_t *flags, char *message);

#ifdef __cplusplus
}
#endif

#endif
