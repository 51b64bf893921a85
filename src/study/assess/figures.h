/* The figures of an assessment's report, for one site and hub. Each draws nothing where it has nothing to
 * show. */
#ifndef SW_STUDY_ASSESS_FIGURES_H
#define SW_STUDY_ASSESS_FIGURES_H

#include "present/report/subject.h"

static inline double sw_hub_value(const sw_subject *subject, const char *name) {
    return sw_result_value(subject->result, name, subject->focus);
}

static inline sw_values sw_hub_values(const sw_subject *subject, const char *name) {
    return sw_result_values(subject->result, name, subject->focus);
}

/* campaign_figures.c */
void sw_draw_sensor_coverage(const sw_subject *subject);
void sw_draw_measured_profile(const sw_subject *subject);
void sw_draw_holdout(const sw_subject *subject);
void sw_draw_wind_cycles(const sw_subject *subject);
void sw_draw_shear_and_veer(const sw_subject *subject);
void sw_draw_turbulence(const sw_subject *subject);

/* long_term_figures.c */
void sw_draw_fit(const sw_subject *subject);
void sw_draw_lags(const sw_subject *subject);
void sw_draw_annual_means(const sw_subject *subject);
void sw_draw_uncertainty(const sw_subject *subject);

#endif
