/* The cautions that follow from a result's values. They are worked out whenever a result is written, so a
 * merged result has those of one whole run. To add one, write a function and a row in checks.c. */
#ifndef SW_RESULT_CHECKS_CHECKS_H
#define SW_RESULT_CHECKS_CHECKS_H

#include "base/caution.h"
#include "result/checks/check.h"

/* With SW_EVERY as the recipe, all checks. With one recipe, only those that are about a recipe. The
 * description may be NULL, and gaps in the time axis are then not seen. */
void sw_check_result(sw_result *result, const sw_description *description, size_t recipe, sw_log *log);

/* Turns each place's finding into cautions. A few sites each get a line, or share one that reads alike. Of
 * many, the worst stands for the rest. */
void sw_raise_findings(sw_result *result, const char *word, const sw_finding *found, size_t places,
                       sw_log *log);

/* Whether its places are checked all together, which reads each variable once. */
bool sw_checks_are_pooled(const sw_result *result);

#endif
