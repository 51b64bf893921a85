/* The quick start, and the commands in the README's sh blocks, in a copy of the checkout that is already
 * built.
 */
#include "support/harness.h"

#include "base/buffer.h"

#include <string.h>

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* These fetch, install, build or time the project. */
static bool is_set_up(const char *line) {
    static const char *const starts[] = {"git clone ", "cd shearwater", "sudo ",        "cmake ",
                                         "ctest",      "cpack",         "jobs/test.sh", "jobs/benchmark.sh",
                                         ".ci/",       "module "};
    for (size_t i = 0; i < SW_LENGTH(starts); i++)
        if (starts_with(line, starts[i]))
            return true;
    return false;
}

static const char *shown_commands(const char *markdown) {
    sw_buffer script = {0};
    bool inside = false, skipping = false, continued = false;
    char *rest = sw_arena_text(test_arena(), markdown);
    for (const char *line; (line = strsep(&rest, "\n"));) {
        if (starts_with(line, "```")) {
            inside = strcmp(line, "```sh") == 0;
        } else if (inside) {
            skipping = continued ? skipping : is_set_up(line);
            continued = line[0] && line[strlen(line) - 1] == '\\';
            if (!skipping)
                sw_buffer_print(&script, "%s\n", line);
        }
    }
    return sw_buffer_finish(&script, test_arena());
}

/* Runs a script from the top of the copy, where `cmake` does nothing and nothing is installed. */
static test_output run_in_checkout(const char *script) {
    test_write("script.sh", "%s", script);
    return RUN("set -e; mkdir -p stubs \"it's a checkout/build\"; ln -s /bin/true stubs/cmake\n"
               "PATH=$PWD/stubs:$PATH; cd \"it's a checkout\"; ln -s \"$(command -v shearwater)\" build\n"
               "for part in config docs examples jobs; do cp -R '" TEST_SOURCE_DIR "'/$part .; done\n"
               "SHEARWATER_NO_INSTALL=1 bash -e -x -o pipefail ../script.sh");
}

static void the_quick_start_ends_with_a_summary_and_a_report(void) {
    const test_output output = run_in_checkout("jobs/quickstart.sh");
    CHECK_CONTAINS(output.out, RUN("cd */build/quickstart && shearwater summary result.nc").out);
    CHECK_CONTAINS(output.out, "RMSE");
    CHECK_CONTAINS(output.out, "/it's a checkout/build/quickstart/report.html\n");
    CHECK_CONTAINS(test_read("it's a checkout/build/quickstart/report.html"), "<svg");
}

static void the_commands_run_as_shown(void) {
    const char *script = shown_commands(test_read(TEST_SOURCE_DIR "/README.md"));
    CHECK_CONTAINS(script, "jobs/quickstart.sh");
    CHECK_CONTAINS(script, "shearwater run");
    run_in_checkout(script);
}

TEST_MAIN(TEST(the_quick_start_ends_with_a_summary_and_a_report), TEST(the_commands_run_as_shown))
