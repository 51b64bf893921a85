/* Any bytes as a job, then settings after each line "--set". A job that is accepted must read back from its
 * own description unchanged. No path in it is opened. */
#include "input/text/decode.h"
#include "job/sections.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SETTINGS = 8, MOST_RECIPES_DESCRIBED = 32 };

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static sw_status describe(const char *text, const char *const *settings, size_t count, sw_buffer *yaml,
                          sw_error *error) {
    sw_job job = {0};
    sw_job_reader reader = {.job = &job, .offline = true};
    const sw_status status = sw_job_parse(&reader, "/jobs/job.yaml", text, settings, count, error);
    if (status == SW_OK && job.recipe_count <= MOST_RECIPES_DESCRIBED) {
        sw_job_describe(&job, yaml);
        sw_job_describe_method(&job, yaml + 1);
    }
    sw_job_free(&job);
    return status;
}

static void try_job(char *text) {
    static const char mark[] = "\n--set ";
    const char *settings[MOST_SETTINGS];
    size_t count = 0;
    for (char *at = strstr(text, mark); at && count < MOST_SETTINGS; at = strstr(at + 1, mark)) {
        *at = '\0';
        settings[count++] = at + strlen(mark);
    }
    sw_buffer first[2] = {{0}}, second[2] = {{0}};
    sw_error error = {0};
    if (describe(text, settings, count, first, &error) == SW_OK && first->length &&
        (describe(first->data, NULL, 0, second, &error) != SW_OK ||
         strcmp(first->data, sw_buffer_text(second)) != 0)) {
        fprintf(stderr, "%s\n%s\n%s\n", error.message, first->data, sw_buffer_text(second));
        abort();
    }
    for (size_t i = 0; i < 2; i++) {
        sw_buffer_free(&first[i]);
        sw_buffer_free(&second[i]);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    sw_buffer text = {0};
    sw_error error;
    sw_buffer_append(&text, bytes, length);
    if (sw_text_decode("job.yaml", &text, &error) == SW_OK)
        try_job(text.data);
    sw_buffer_free(&text);
    return 0;
}
