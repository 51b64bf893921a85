#include "cli/job_operands.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Data is binary, and text is not unless it is UTF-16. */
bool sw_is_job_file(const char *path) {
    const char *dot = strrchr(path, '.');
    if (dot && (strcasecmp(dot, ".yaml") == 0 || strcasecmp(dot, ".yml") == 0))
        return true;
    static const char *const data[] = {".nc", ".cdf", ".h5", ".csv", ".grib", ".grb", ".zip"};
    for (size_t i = 0; dot && i < SW_LENGTH(data); i++)
        if (strncasecmp(dot, data[i], strlen(data[i])) == 0)
            return false;
    struct stat facts; /* a pipe cannot be looked into, and no data can be read from one */
    if (stat(path, &facts) == 0 && S_ISFIFO(facts.st_mode))
        return true;
    char start[4096] = "";
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK);
    const ssize_t length = descriptor < 0 ? -1 : pread(descriptor, start, sizeof start - 1, 0);
    if (descriptor >= 0)
        close(descriptor);
    return length > 0 && strlen(start) == (size_t)length && strstr(start, "sources");
}

sw_status sw_read_job_operands(const sw_arguments *arguments, const char *command, sw_job *job,
                               sw_error *error) {
    size_t given = 0, count = 0;
    const char **sets = sw_option_list(arguments, "set", &given),
               **settings = SW_NEW(arguments->arena, const char *, given + 3);
    const char *heights = sw_option_text(arguments, "heights");
    if (heights)
        settings[count++] = sw_arena_format(arguments->arena, "heights=[%s]", heights);
    if (sw_option_text(arguments, "skip-bad-files"))
        settings[count++] = "skip_bad_files=true";
    if (sw_option_text(arguments, "no-sums"))
        settings[count++] = "mergeable=false";
    for (size_t i = 0; i < given; i++)
        settings[count++] = sets[i];
    if (!arguments->operand_count)
        return SW_FAIL(error, SW_USAGE, "name a job file or data files: shearwater %s JOB.yaml -o OUT.nc",
                       command);
    if (!sw_is_job_file(arguments->operands[0]))
        return sw_job_from_files(job, arguments->operands, arguments->operand_count, settings, count, error);
    if (arguments->operand_count > 1)
        return SW_FAIL(error, SW_USAGE,
                       "%s is a job file, so it must come alone, but %s follows it. List data files under "
                       "its `sources`.",
                       arguments->operands[0], arguments->operands[1]);
    return sw_job_read(job, arguments->operands[0], settings, count, error);
}
