/* A command of the program: its help, its options and its function. */
#ifndef SW_CLI_COMMAND_H
#define SW_CLI_COMMAND_H

#include "base/memory.h"

#include <stdbool.h>

typedef struct {
    const char *name;  /* "output" is --output; it alone has a short form, -o */
    const char *value; /* how help shows its value, or NULL for a switch */
    const char *help;
} sw_option;

typedef struct {
    const char *name, *value;
} sw_given_option;

typedef struct {
    sw_arena *arena;          /* freed when the command returns */
    const char *command_line; /* quoted for a shell, for provenance */
    const char **operands;
    size_t operand_count;
    sw_given_option *options;
    size_t option_count;
} sw_arguments;

typedef struct {
    const char *name;
    const char *usage;       /* what follows the name */
    const char *summary;     /* one line */
    const char *description; /* paragraphs for --help, or NULL */
    const sw_option *options;
    size_t option_count;
    /* main() prints the error's message, unless it is empty. */
    sw_status (*run)(const sw_arguments *arguments, sw_error *error);
} sw_command;

extern const sw_command sw_run_command, sw_assess_command, sw_inspect_command, sw_import_command,
    sw_merge_command, sw_summary_command, sw_report_command, sw_export_command, sw_compare_command,
    sw_diagnose_command, sw_calibrate_command, sw_synth_command;

sw_status sw_arguments_parse(const sw_command *command, int count, char *const *words,
                             sw_arguments *arguments, sw_error *error);
/* Prints the message of a status other than SW_OK, once. */
void sw_report_failure(sw_status status, sw_error *error);
void sw_command_help(const sw_command *command);

/* The last value given: "" for a switch, NULL if the option is absent. */
const char *sw_option_text(const sw_arguments *arguments, const char *name);
/* Every value given, in order. */
const char **sw_option_list(const sw_arguments *arguments, const char *name, size_t *count);
/* These two leave *value as it is when the option is absent. */
sw_status sw_option_number(const sw_arguments *arguments, const char *name, double low, double high,
                           double *value, sw_error *error);
sw_status sw_option_count(const sw_arguments *arguments, const char *name, size_t low, size_t high,
                          size_t *value, sw_error *error);
/* The value of -o, which must be there. */
sw_status sw_option_output(const sw_arguments *arguments, const char **path, sw_error *error);

#endif
