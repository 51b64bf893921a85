#include "support/harness.h"

#include "base/buffer.h"

#include <CUnit/Basic.h>
#include <ftw.h>
#include <math.h>
#include <netcdf.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SKIPPED = 77, PLACEHOLDER_VALUES = 65536 };

/* CUnit passes no context to a test. */
static sw_arena arena;
static char folder[4096];
static bool skipped;

sw_arena *test_arena(void) {
    return &arena;
}

static void enter_folder(void) {
    const char *base = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/shearwater-test-XXXXXX", base ? base : "/tmp");
    if (!mkdtemp(folder) || chdir(folder) != 0)
        abort();
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk) {
    (void)facts, (void)kind, (void)walk;
    return remove(path);
}

static void leave_folder(void) {
    if (chdir("/") == 0)
        nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    sw_arena_free(&arena);
}

static void set_environment(void) {
    const char *path = getenv("PATH");
    setenv("PATH", sw_arena_format(&arena, "%s:%s", TEST_BUILD_DIR, path ? path : "/usr/bin:/bin"), 1);
    setenv("SHEARWATER_DATA", TEST_SOURCE_DIR "/../shared/data", 0);
    setenv("MPIRUN", "timeout 120 " TEST_MPIEXEC, 1);
    setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 1);
    setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 1);
    setenv("OMPI_MCA_rmaps_base_oversubscribe", "1", 1);
    setenv("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe", 1);
    setenv("OMPI_MCA_mpi_yield_when_idle", "1", 1);
    setenv("OMPI_MCA_btl", "self,vader", 0);      /* ranks talk through shared memory alone */
    setenv("OMPI_MCA_pml", "ob1", 0);             /* and spend no time looking for a fabric */
    setenv("HWLOC_PLUGINS_PATH", "/dev/null", 0); /* each rank would look for graphics cards */
    setenv("OMP_WAIT_POLICY", "passive", 0);
}

int test_main(const test_case *cases, size_t count, const char *filter) {
    set_environment();
    if (CU_initialize_registry() != CUE_SUCCESS)
        return 1;
    CU_pSuite suite =
        CU_add_suite_with_setup_and_teardown("shearwater", NULL, NULL, enter_folder, leave_folder);
    for (size_t i = 0; i < count; i++)
        if (strstr(cases[i].name, filter))
            CU_add_test(suite, cases[i].name, cases[i].run);
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    const bool failed = CU_get_number_of_failures() > 0 || (!skipped && CU_get_number_of_asserts() == 0);
    CU_cleanup_registry();
    return failed ? 1 : skipped ? SKIPPED : 0;
}

void test_skip(void) {
    skipped = true;
}

const char *test_data(void) {
    const char *data = getenv("SHEARWATER_DATA");
    if (data && access(sw_arena_format(&arena, "%s/buoys", data), R_OK) == 0)
        return data;
    skipped = true;
    return NULL;
}

bool test_check(bool passed, const char *file, int line, const char *format, ...) {
    char message[4096] = "";
    va_list arguments;
    va_start(arguments, format);
    if (!passed)
        vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    CU_assertImplementation(passed, (unsigned)line, message, file, "", CU_FALSE);
    return passed;
}

bool test_near(double value, double expected, double tolerance, const char *what, const char *file,
               int line) {
    return test_check(fabs(value - expected) <= tolerance, file, line, "%s is %.9g, not %.9g within %.3g",
                      what, value, expected, tolerance);
}

bool test_contains(const char *text, const char *part, const char *file, int line) {
    return test_check(strstr(text, part) != NULL, file, line, "\"%s\" is not in: %s", part, text);
}

const char *test_read(const char *path) {
    sw_buffer text = {0};
    FILE *stream = fopen(path, "rb");
    char bytes[4096];
    for (size_t length; stream && (length = fread(bytes, 1, sizeof bytes, stream)) > 0;)
        sw_buffer_append(&text, bytes, length);
    if (stream)
        fclose(stream);
    return sw_buffer_finish(&text, &arena);
}

void test_write(const char *path, const char *format, ...) {
    FILE *stream = fopen(path, "wb");
    REQUIRE(stream);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stream, format, arguments);
    va_end(arguments);
    fclose(stream);
}

test_output test_shell(const char *format, ...) {
    char command[16384];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    const int status = system(sw_arena_format(&arena, "(%s\n) </dev/null >.stdout 2>.stderr", command));
    return (test_output){WIFEXITED(status) ? WEXITSTATUS(status) : -1, test_read(".stdout"),
                         test_read(".stderr")};
}

test_output test_expect(int status, test_output output, const char *file, int line) {
    test_check(output.status == status, file, line, "exit status %d, not %d: %s", output.status, status,
               output.err);
    return output;
}

static size_t variable_length(int file, int variable) {
    int rank = 0, dimensions[NC_MAX_VAR_DIMS];
    size_t count = 1, length = 0;
    nc_inq_var(file, variable, NULL, NULL, &rank, dimensions, NULL);
    for (int i = 0; i < rank && nc_inq_dimlen(file, dimensions[i], &length) == NC_NOERR; i++)
        count *= length;
    return count;
}

test_values test_variable(const char *path, const char *name) {
    int file = -1, variable = -1;
    const bool found =
        nc_open(path, NC_NOWRITE, &file) == NC_NOERR && nc_inq_varid(file, name, &variable) == NC_NOERR;
    const size_t count = found ? variable_length(file, variable) : PLACEHOLDER_VALUES;
    double *values = SW_NEW(&arena, double, count), fill = NAN;
    test_check(found && nc_get_var_double(file, variable, values) == NC_NOERR, __FILE__, __LINE__,
               "cannot read %s in %s", name, path);
    if (found)
        nc_get_att_double(file, variable, "_FillValue", &fill);
    for (size_t i = 0; i < count; i++)
        values[i] = found && values[i] != fill ? values[i] : NAN;
    nc_close(file);
    return (test_values){found ? count : 0, values};
}

const char *test_attribute(const char *path, const char *name) {
    int file = -1;
    size_t length = 0;
    if (nc_open(path, NC_NOWRITE, &file) != NC_NOERR)
        return "";
    nc_inq_attlen(file, NC_GLOBAL, name, &length);
    char *text = SW_NEW(&arena, char, length + 1);
    nc_get_att_text(file, NC_GLOBAL, name, text);
    nc_close(file);
    return text;
}
