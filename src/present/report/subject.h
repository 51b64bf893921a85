/* The figures of a result's report. Each draws nothing where the result lacks what it shows. */
#ifndef SW_PRESENT_REPORT_SUBJECT_H
#define SW_PRESENT_REPORT_SUBJECT_H

#include "present/ranking.h"
#include "present/report/plot.h"
#include "result/headline.h"

/* One place, or all together, at the hub's height and with the recipe that stands for the rest. */
typedef struct {
    sw_page *page;
    sw_result *result;
    sw_focus focus;
    sw_headline headline;
    size_t scored_height; /* the nearest that tests the recipe here, or SW_EVERY */
    bool introduces;      /* it opens the page, and so explains the recipe */
    sw_ranking ranking;
    double height;
    const char *recipe;
    const char *about; /* "Recipe NAME at 100 m" */
} sw_subject;

static inline double sw_subject_value(const sw_subject *subject, const char *name, size_t recipe) {
    return sw_result_value(subject->result, name,
                           (sw_focus){recipe, subject->focus.height, subject->focus.place});
}

void sw_report_answer(const sw_subject *subject);

void sw_draw_ranking(const sw_subject *subject);
void sw_draw_score_cloud(const sw_subject *subject);
void sw_draw_sweep(const sw_subject *subject);

void sw_draw_profiles(const sw_subject *subject);
void sw_draw_class_profiles(const sw_subject *subject);
void sw_draw_ratio(const sw_subject *subject);

void sw_draw_coverage(const sw_subject *subject);
void sw_draw_classes(const sw_subject *subject);
void sw_draw_rose(const sw_subject *subject);
void sw_draw_histogram(const sw_subject *subject);
void sw_draw_cycles(const sw_subject *subject);
/* Red when unstable, grey when neutral and blue when stable. */
sw_colour sw_class_colour(sw_result *result, size_t index);

void sw_draw_extremes(const sw_subject *subject);

void sw_draw_maps(const sw_subject *subject);
void sw_draw_site_map(const sw_subject *subject);

#endif
