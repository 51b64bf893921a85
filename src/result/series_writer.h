/* The series file: every record's answer, as netCDF or as text. */
#ifndef SW_RESULT_SERIES_WRITER_H
#define SW_RESULT_SERIES_WRITER_H

#include "base/replace.h"
#include "result/series_record.h"

/* These turn the scratch file into the replacement's temporary file. */
sw_status sw_series_write(const sw_description *description, const sw_provenance *provenance,
                          const sw_series_record *record, int scratch, const sw_replacement *replacement,
                          sw_error *error);
sw_status sw_series_write_csv(const sw_description *description, const sw_series_record *record, int scratch,
                              const sw_replacement *replacement, sw_error *error);

#endif
