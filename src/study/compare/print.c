#include "study/compare/print.h"

#include "result/study_file.h"
#include "study/compare/roses.h"
#include "study/compare/sea_masts.h"
#include "study/compare/wakes.h"

static void print_table(sw_table table, FILE *stream) {
    sw_buffer text = {0};
    sw_table_write_text(&table, &text);
    fputs(sw_buffer_text(&text), stream);
    sw_buffer_free(&text);
}

static sw_status print_masts(sw_dataset *file, FILE *stream, sw_error *error) {
    for (size_t mast = 0; sw_sea_mast_enter(file, mast); mast++) {
        fputs(mast ? "\n" : "", stream);
        SW_TRY(sw_comparison_print_tests(file, stream, error));
        print_table(sw_wakes_table(file), stream);
    }
    print_table(sw_roses_table(file), stream);
    return SW_OK;
}

sw_status sw_comparison_print(const char *path, FILE *stream, sw_error *error) {
    sw_dataset file;
    sw_status status = sw_study_open(&file, path, "comparison", "compare", error);
    if (status == SW_OK) {
        status = print_masts(&file, stream, error);
        sw_sea_mast_enter(&file, 0);
    }
    return sw_dataset_close(&file, status, error);
}
