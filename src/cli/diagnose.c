#include "cli/study.h"
#include "study/diagnose/file.h"
#include "study/diagnose/load.h"
#include "study/diagnose/view.h"

static const sw_option options[] = {{"output", "OUT.nc", "where to write the records"},
                                    {"set", "KEY=VALUE", "override a key of the job; may be repeated"},
                                    {"quiet", NULL, "print warnings only"}};

static sw_status work(sw_study *study, sw_error *error) {
    sw_diagnosis diagnosis;
    SW_TRY(sw_diagnosis_load(&study->job, study->arguments->arena, &study->log, &diagnosis, error));
    sw_nc nc =
        sw_study_create(study, "diagnosis", "The surface layer, record by record", diagnosis.synthetic);
    sw_diagnosis_write(&nc, &diagnosis);
    return sw_nc_close(&nc, error);
}

static sw_status run(const sw_arguments *arguments, sw_error *error) {
    const sw_study_steps steps = {
        .name = "diagnose", .work = work, .print = sw_diagnosis_print, .keeps_every_recipe = true};
    return sw_study_run(&steps, arguments, error);
}

const sw_command sw_diagnose_command = {
    "diagnose",
    "JOB.yaml -o OUT.nc [OPTION]...",
    "Test one site's surface layer record by record, as the papers' figures do",
    "Gives whatever the data allow of: the measured shear against each way of finding L; humidity's part of\n"
    "L; turbulence in near-neutral air; and warm air from the land, with the wind's turning at the coast\n"
    "(Barthelmie et al. 2010; Lange et al.). `report` draws the figures.",
    options,
    SW_LENGTH(options),
    run};
