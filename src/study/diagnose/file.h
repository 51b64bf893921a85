/* The file that `diagnose` writes. docs/diagnose.md describes it. */
#ifndef SW_STUDY_DIAGNOSE_FILE_H
#define SW_STUDY_DIAGNOSE_FILE_H

#include "result/study_file.h"
#include "study/diagnose/diagnosis.h"

void sw_diagnosis_write(sw_nc *nc, const sw_diagnosis *diagnosis);
/* The diagnosis lives as long as the file is open. */
sw_status sw_diagnosis_read(sw_dataset *file, sw_diagnosis *diagnosis, sw_error *error);

#endif
