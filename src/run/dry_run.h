/* What --dry-run shows. */
#ifndef SW_RUN_DRY_RUN_H
#define SW_RUN_DRY_RUN_H

#include "run/plan.h"
#include "run/run.h"

void sw_print_plan(const sw_setup *setup, const sw_plan *plan, const sw_run_options *options,
                   const sw_team *team);

#endif
