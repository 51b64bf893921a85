/* Wind roses by day and by night: Pryor and Barthelmie (1998), Fig. 5. */
#ifndef SW_STUDY_COMPARE_ROSES_H
#define SW_STUDY_COMPARE_ROSES_H

#include "present/report/page.h"
#include "result/netcdf_writer.h"
#include "study/compare/mast_pair.h"

/* Of every record of the period that has a direction, whatever `select` says. Follows sw_comparison_write().
 */
void sw_roses_write(sw_nc *nc, const sw_masts *masts);

/* These give nothing for a file without roses. */
sw_table sw_roses_table(sw_dataset *file);
void sw_draw_roses(sw_page *page);

#endif
