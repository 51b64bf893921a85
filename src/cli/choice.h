/* Options that choose: one of a few words, or a part of a result. */
#ifndef SW_CLI_CHOICE_H
#define SW_CLI_CHOICE_H

#include "cli/command.h"
#include "result/result.h"

/* Sets *index to the word's place among the choices, and leaves it as it is when the option is absent. */
sw_status sw_option_choice(const sw_arguments *arguments, const char *name, const char *const *choices,
                           size_t count, size_t *index, sw_error *error);

/* The one operand, and --recipe, --height, --site and --campaign. */
sw_status sw_option_result(const sw_arguments *arguments, const char **path, sw_wanted *wanted,
                           sw_error *error);

#endif
