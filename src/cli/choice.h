/* Options whose value is one of a few words. */
#ifndef SW_CLI_CHOICE_H
#define SW_CLI_CHOICE_H

#include "cli/command.h"

/* Sets *index to the word's place among the choices, and leaves it as it is when the option is absent. */
sw_status sw_option_choice(const sw_arguments *arguments, const char *name, const char *const *choices,
                           size_t count, size_t *index, sw_error *error);

#endif
