/* Reads the keys that only `assess` uses. */
#include "base/words.h"
#include "job/sections.h"

#include <math.h>
#include <string.h>

const char *const sw_long_term_keys[] = {"reference", "method", "lag", "coverage", NULL};

static sw_status read_reference(sw_job *job, const sw_node *node, sw_error *error) {
    const char *name = "";
    SW_TRY(sw_read_text(node, &name, error));
    for (size_t s = 0; s < job->source_count; s++)
        if (strcmp(job->sources[s].name, name) == 0)
            job->assessment.long_term.reference = job->sources[s].name;
    if (!job->assessment.long_term.reference)
        return SW_REFUSE(node, error,
                         "the reference is '%.200s', but no source has that name. The nearest is '%s'.", name,
                         sw_nearest_word(name, &job->sources->name, job->source_count, sizeof *job->sources));
    if (job->source_count == 1)
        return SW_REFUSE(node, error,
                         "the reference '%s' is the only source. Add the site's measurements as another.",
                         name);
    return SW_OK;
}

/* A name alone stands for the reference. */
static sw_status read_long_term(sw_job *job, const sw_node *node, sw_error *error) {
    sw_long_term_settings *settings = &job->assessment.long_term;
    if (!node)
        return SW_OK;
    if (node->kind == SW_NODE_SCALAR)
        return read_reference(job, node, error);
    size_t method = settings->method;
    SW_TRY(sw_check_keys(node, "long_term", sw_long_term_keys, error));
    SW_TRY(sw_require_key(node, "long_term", "reference", error));
    SW_TRY(read_reference(job, sw_node_get(node, "reference"), error));
    SW_TRY(sw_read_word(sw_node_get(node, "method"), sw_correction_names, SW_NO_CORRECTION,
                        sizeof *sw_correction_names, &method, error));
    settings->method = (sw_correction_method)method;
    SW_TRY(sw_read_number(sw_node_get(node, "lag"), -48, 48, &settings->lag, error));
    return sw_read_number(sw_node_get(node, "coverage"), 0, 1, &settings->coverage, error);
}

sw_status sw_read_assessment(sw_job *job, const sw_node *root, sw_error *error) {
    sw_assessment_settings *settings = &job->assessment;
    *settings = (sw_assessment_settings){{NULL, SW_VARIANCE_RATIO, 0, 0.9}, NAN, NAN, NAN, NAN};
    SW_TRY(read_long_term(job, sw_node_get(root, "long_term"), error));
    SW_TRY(sw_read_number(sw_node_get(root, "rotor_diameter"), 1, 1000, &settings->rotor_diameter, error));
    SW_TRY(sw_read_number(sw_node_get(root, "losses"), 0, 0.9, &settings->losses, error));
    SW_TRY(sw_read_number(sw_node_get(root, "measurement_uncertainty"), 0, 0.5,
                          &settings->measurement_uncertainty, error));
    return sw_read_number(sw_node_get(root, "lifetime"), 1, 1000, &settings->lifetime, error);
}
