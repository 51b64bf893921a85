#include "cli/choice.h"

#include <string.h>

sw_status sw_option_choice(const sw_arguments *arguments, const char *name, const char *const *choices,
                           size_t count, size_t *index, sw_error *error) {
    const char *text = sw_option_text(arguments, name), *list = "";
    if (!text)
        return SW_OK;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(text, choices[i]) == 0) {
            *index = i;
            return SW_OK;
        }
        list = sw_arena_format(arguments->arena, "%s%s%s", list,
                               !i              ? ""
                               : i + 1 < count ? ", "
                                               : " or ",
                               choices[i]);
    }
    return SW_FAIL(error, SW_USAGE, "--%s is '%s', but must be %s", name, text, list);
}

sw_status sw_option_result(const sw_arguments *arguments, const char **path, sw_wanted *wanted,
                           sw_error *error) {
    if (arguments->operand_count != 1)
        return SW_FAIL(error, SW_USAGE, "give one result file, not %zu%s", arguments->operand_count,
                       arguments->operand_count ? ". `shearwater merge` joins shards." : "");
    *path = arguments->operands[0];
    *wanted = (sw_wanted){sw_option_text(arguments, "recipe"), sw_option_text(arguments, "height"),
                          sw_option_text(arguments, "site"), sw_option_text(arguments, "campaign") != NULL};
    return SW_OK;
}
