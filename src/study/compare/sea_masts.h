/* Further sea masts. Each has a whole comparison with the land mast in a group of the file. */
#ifndef SW_STUDY_COMPARE_SEA_MASTS_H
#define SW_STUDY_COMPARE_SEA_MASTS_H

#include "present/report/page.h"
#include "result/netcdf_writer.h"

/* From here on `nc` writes the group of the sea mast with this index, from 1. */
void sw_sea_mast_begin(sw_nc *nc, size_t index);

/* From here on `file` reads as that mast's comparison, and for 0 as the whole file again, which it must
 * before it is closed. False, and the whole file, if there is no such mast. */
bool sw_sea_mast_enter(sw_dataset *file, size_t index);

/* That mast against the first, in near-neutral air: Pryor and Barthelmie (1998), Fig. 4. Leaves it entered.
 */
void sw_report_sea_masts(sw_page *page, size_t index);

#endif
