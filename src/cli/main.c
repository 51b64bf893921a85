#include "base/buffer.h"
#include "base/isa.h"
#include "base/words.h"
#include "cli/command.h"
#include "physics/kernel.h"
#include "result/netcdf_writer.h"
#include "run/launcher.h"
#include "run/team.h"

#include <errno.h>
#include <hdf5.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const sw_command *const commands[] = {&sw_run_command,
                                             &sw_assess_command,
                                             &sw_inspect_command,
                                             &sw_import_command,
                                             &sw_merge_command,
                                             &sw_summary_command,
                                             &sw_report_command,
                                             &sw_export_command,
                                             &sw_compare_command,
                                             &sw_diagnose_command,
                                             &sw_calibrate_command,
                                             &sw_synth_command,
                                             NULL};

static void print_help(FILE *stream) {
    fprintf(stream, "Usage: shearwater COMMAND [OPTION]...\n\nOffshore wind climatology: hub-height wind "
                    "from measurements near the sea surface.\n\nCommands:\n");
    for (size_t i = 0; commands[i]; i++)
        fprintf(stream, "  %-10s  %s\n", commands[i]->name, commands[i]->summary);
    fprintf(stream,
            "\n`shearwater COMMAND --help` describes a command, and `shearwater --version` this build.\n"
            "Exit status: 0 done, 1 failed, 2 bad usage or job file, 3 stopped with a checkpoint.\n");
}

static void print_version(void) {
    printf("shearwater %s\ninstruction set: %s (this processor runs", SW_VERSION,
           sw_kernel_for(sw_isa_best())->name);
    for (sw_isa isa = 0; isa <= sw_isa_best(); isa++)
        printf(" %s", sw_kernel_for(isa)->name);
    const char *netcdf = nc_inq_libvers();
    printf(")\nresult format: %d\nnetCDF-C: %.*s\nMPI: %s\n", SW_FORMAT_VERSION, (int)strcspn(netcdf, " "),
           netcdf, sw_has_mpi ? "yes" : "no");
}

static const char *quoted_command_line(int count, char *const *words, sw_arena *arena) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
    sw_buffer line = {0};
    sw_buffer_print(&line, "shearwater");
    for (int i = 1; i < count; i++) {
        const char *quote = words[i][0] && !words[i][strspn(words[i], plain)] ? "" : "'";
        sw_buffer_print(&line, " %s", quote);
        for (const char *letter = words[i]; *letter; letter++)
            sw_buffer_append(&line, *letter == '\'' ? "'\\''" : letter, *letter == '\'' ? 4 : 1);
        sw_buffer_print(&line, "%s", quote);
    }
    return sw_buffer_finish(&line, arena);
}

static bool asks_for_help(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static sw_status find_command(const char *name, const sw_command **command, sw_error *error) {
    const char *names[SW_LENGTH(commands)] = {0};
    for (size_t i = 0; commands[i]; i++) {
        *command = commands[i];
        names[i] = commands[i]->name;
        if (strcmp(names[i], name) == 0)
            return SW_OK;
    }
    return SW_FAIL(error, SW_USAGE, "there is no command '%s'. The nearest is '%s'; see `shearwater --help`.",
                   name, sw_nearest_word(name, names, SW_LENGTH(names), sizeof *names));
}

static sw_status check_instruction_set(sw_error *error) {
    const char *asked = getenv("SHEARWATER_ISA");
    if (!asked || !*asked || sw_isa_named(asked) != SW_ISA_COUNT)
        return SW_OK;
    return SW_FAIL(error, SW_USAGE, "SHEARWATER_ISA is '%s', but must be baseline, avx2 or avx512", asked);
}

static sw_status dispatch(int count, char *const *words, sw_arena *arena, sw_error *error) {
    const bool help = count > 1 && (asks_for_help(words[1]) || strcmp(words[1], "help") == 0);
    if (count < 2 || (help && count == 2)) {
        print_help(help ? stdout : stderr);
        return help ? SW_OK : SW_USAGE;
    }
    SW_TRY(check_instruction_set(error));
    if (strcmp(words[1], "--version") == 0) {
        print_version();
        return SW_OK;
    }
    const sw_command *command = NULL;
    SW_TRY(find_command(words[help ? 2 : 1], &command, error));
    for (int i = 2; i < count && strcmp(words[i], "--") != 0; i++) {
        if (help || asks_for_help(words[i])) {
            sw_command_help(command);
            return SW_OK;
        }
    }
    if (!sw_has_mpi && sw_launched_several())
        return SW_FAIL(
            error, SW_USAGE,
            "this program was built without MPI, so each of the launcher's tasks would do the whole job. "
            "Start one task, which uses all its cores; or use --shard in a job array, or a build with MPI.");
    sw_arguments arguments = {.arena = arena, .command_line = quoted_command_line(count, words, arena)};
    SW_TRY(sw_arguments_parse(command, count - 2, words + 2, &arguments, error));
    return command->run(&arguments, error);
}

int main(int count, char **words) {
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit is then a write error like any other */
    H5dont_atexit(); /* HDF5's own clean-up crashes on a file that a full disk kept it from closing */
    sw_arena arena = {0};
    sw_error error = {0};
    sw_status status = dispatch(count, words, &arena, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == SW_OK)
        status = SW_FAIL(&error, SW_FAILED, "cannot write to standard output: %s", strerror(errno));
    sw_report_failure(status, &error);
    sw_arena_free(&arena);
    return (int)status;
}
