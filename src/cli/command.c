#include "cli/command.h"

#include "base/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static sw_status find_option(const sw_command *command, const char *name, const char *word,
                             const sw_option **option, sw_error *error) {
    for (size_t i = 0; i < command->option_count; i++) {
        *option = &command->options[i];
        if (strcmp((*option)->name, name) == 0)
            return SW_OK;
    }
    const char *nearest = command->option_count ? sw_nearest_word(name, &command->options->name,
                                                                  command->option_count, sizeof(sw_option))
                                                : "help";
    return SW_FAIL(error, SW_USAGE, "%s has no option %s. The nearest is --%s; see `shearwater %s --help`.",
                   command->name, word, nearest, command->name);
}

/* Takes words[*index], and the next word too if that is its value. */
static sw_status take_option(const sw_command *command, int count, char *const *words, int *index,
                             sw_arguments *arguments, sw_error *error) {
    const char *word = words[*index];
    char *name =
        sw_arena_text(arguments->arena, strcmp(word, "-o") == 0 ? "output" : word + strspn(word, "-"));
    char *equals = strchr(name, '=');
    if (equals)
        *equals = '\0';
    const sw_option *option = NULL;
    SW_TRY(find_option(command, name, word, &option, error));
    if (!option->value && equals)
        return SW_FAIL(error, SW_USAGE, "--%s takes no value", name);
    if (option->value && !equals && *index + 1 == count)
        return SW_FAIL(error, SW_USAGE, "%s needs a value: %s", word, option->value);
    const char *value = equals ? equals + 1 : option->value ? words[++*index] : "";
    arguments->options[arguments->option_count++] = (sw_given_option){option->name, value};
    return SW_OK;
}

sw_status sw_arguments_parse(const sw_command *command, int count, char *const *words,
                             sw_arguments *arguments, sw_error *error) {
    arguments->operands = SW_NEW(arguments->arena, const char *, (size_t)count);
    arguments->options = SW_NEW(arguments->arena, sw_given_option, (size_t)count);
    bool only_operands = false;
    for (int i = 0; i < count; i++) {
        if (only_operands || words[i][0] != '-' || words[i][1] == '\0')
            arguments->operands[arguments->operand_count++] = words[i];
        else if (strcmp(words[i], "--") == 0)
            only_operands = true;
        else
            SW_TRY(take_option(command, count, words, &i, arguments, error));
    }
    return SW_OK;
}

void sw_report_failure(sw_status status, sw_error *error) {
    if (status != SW_OK && error->message[0])
        fprintf(stderr, "shearwater: %s: %s\n", status == SW_STOPPED ? "stopped" : "error", error->message);
    error->message[0] = '\0';
}

void sw_command_help(const sw_command *command) {
    printf("Usage: shearwater %s %s\n\n%s\n", command->name, command->usage, command->summary);
    if (command->description)
        printf("\n%s\n", command->description);
    printf("\nOptions:\n");
    for (size_t i = 0; i < command->option_count; i++) {
        const sw_option *option = &command->options[i];
        char form[96];
        snprintf(form, sizeof form, "%s--%s %s", strcmp(option->name, "output") == 0 ? "-o, " : "",
                 option->name, option->value ? option->value : "");
        printf("  %-26s  %s\n", form, option->help);
    }
    printf("  %-26s  %s\n", "-h, --help", "show this help");
}

const char *sw_option_text(const sw_arguments *arguments, const char *name) {
    for (size_t i = arguments->option_count; i-- > 0;)
        if (strcmp(arguments->options[i].name, name) == 0)
            return arguments->options[i].value;
    return NULL;
}

const char **sw_option_list(const sw_arguments *arguments, const char *name, size_t *count) {
    const char **values = SW_NEW(arguments->arena, const char *, arguments->option_count);
    *count = 0;
    for (size_t i = 0; i < arguments->option_count; i++)
        if (strcmp(arguments->options[i].name, name) == 0)
            values[(*count)++] = arguments->options[i].value;
    return values;
}

sw_status sw_option_number(const sw_arguments *arguments, const char *name, double low, double high,
                           double *value, sw_error *error) {
    const char *text = sw_option_text(arguments, name);
    if (text && (!sw_parse_number(text, value) || *value < low || *value > high))
        return SW_FAIL(error, SW_USAGE, "--%s is '%s', but must be a number from %.15g to %.15g", name, text,
                       low, high);
    return SW_OK;
}

sw_status sw_option_count(const sw_arguments *arguments, const char *name, size_t low, size_t high,
                          size_t *value, sw_error *error) {
    const char *text = sw_option_text(arguments, name);
    double number = 0;
    if (!text)
        return SW_OK;
    if (!sw_parse_number(text, &number) || number < (double)low || number > (double)high ||
        number != floor(number))
        return SW_FAIL(error, SW_USAGE, "--%s is '%s', but must be a whole number from %zu to %zu", name,
                       text, low, high);
    *value = (size_t)number;
    return SW_OK;
}

sw_status sw_option_output(const sw_arguments *arguments, const char **path, sw_error *error) {
    *path = sw_option_text(arguments, "output");
    return *path ? SW_OK : SW_FAIL(error, SW_USAGE, "no output was named. Add -o FILE.");
}
