/* The sea mast's winds with and without the excluded directions: Pryor and Barthelmie (1998), Table 2. */
#ifndef SW_STUDY_COMPARE_WAKES_H
#define SW_STUDY_COMPARE_WAKES_H

#include "present/report/page.h"
#include "result/netcdf_writer.h"
#include "study/compare/mast_pair.h"

/* `pair` was matched by the sea mast's vane, with no direction excluded. Follows sw_comparison_write(). */
void sw_wakes_write(sw_nc *nc, const sw_mast_pair *pair, const sw_selection *select, sw_arena *arena);

/* These show the lowest height, and give nothing for a job that excludes no direction. */
sw_table sw_wakes_table(sw_dataset *file);
void sw_draw_wakes(sw_page *page);

#endif
