#include "result/checks/checks.h"

#include "result/checks/check.h"
#include "result/headline.h"
#include "result/period.h"

#include <ctype.h>

#include <string.h>

enum { MOST_SITES_CHECKED = 200, MOST_SITES_NAMED = 3 };

typedef enum {
    OF_RECORDS,  /* not about a recipe; it reads the headline's values */
    OF_HEADLINE, /* also of the default recipe. Other recipes in a sweep are expected to do worse */
    OF_EACH_RECIPE
} subject;

typedef struct {
    const char *word;
    subject about;
    sw_finding (*find)(const sw_checked *checked);
} check_row;

/* The gravest first. */
static const check_row checks[] = {
    {SW_CAUTION_POOR_SCORE, OF_HEADLINE, sw_check_score},
    {SW_CAUTION_SENSOR_OFFSET, OF_RECORDS, sw_check_offset},
    {SW_CAUTION_IMPLAUSIBLE_VALUE, OF_EACH_RECIPE, sw_check_mean},
    {SW_CAUTION_IMPLAUSIBLE_VALUE, OF_RECORDS, sw_check_left_out_storm},
    {SW_CAUTION_IMPLAUSIBLE_VALUE, OF_EACH_RECIPE, sw_check_fastest},
    {SW_CAUTION_POSSIBLE_ICE, OF_RECORDS, sw_check_ice},
    {SW_CAUTION_MANY_LIMITED, OF_EACH_RECIPE, sw_check_limits},
    {SW_CAUTION_SHORT_RECORD, OF_RECORDS, sw_check_length},
    {SW_CAUTION_SHORT_RECORD, OF_RECORDS, sw_check_extreme_years},
    {SW_CAUTION_IMPLAUSIBLE_VALUE, OF_RECORDS, sw_check_weibull},
    {SW_CAUTION_SEASONAL_GAP, OF_RECORDS, sw_check_seasons},
    {SW_CAUTION_SAMPLE_REDUCED, OF_RECORDS, sw_check_withheld},
    {SW_CAUTION_LOST_DIRECTIONS, OF_RECORDS, sw_check_directions},
    {SW_CAUTION_NEARER_MEASUREMENT, OF_RECORDS, sw_check_levels},
};

typedef struct {
    sw_result *result;
    size_t asked, headline, usual; /* recipes, or SW_EVERY */
    sw_checked *places;
    size_t place_count;
    double *records; /* [place][recipe] */
} inspection;

static sw_time_axis_facts described_axis(const sw_description *description,
                                         const sw_described_source *source) {
    const sw_instants kept = source->kept;
    sw_time_axis_facts facts = {0};
    for (size_t first = 0, end = 0; first < kept.count; first = end) {
        const sw_date date = sw_date_of(description->calendar, kept.at[first]);
        const sw_date next = {.year = date.year + date.month / 12, .month = date.month % 12 + 1, .day = 1};
        end = sw_count_before(kept.at, kept.count, sw_instant_of(description->calendar, next));
        facts.instants[date.month - 1] += (double)(end - first);
    }
    return facts;
}

/* The fullest station stands for places that are checked together. */
static void set_span(sw_time_axis_facts *facts, const sw_described_source *source, size_t place) {
    size_t chosen = place == SW_EVERY ? 0 : place;
    for (size_t i = 0; place == SW_EVERY && source->stations && i < source->places; i++)
        chosen = source->stations[i].count > source->stations[chosen].count ? i : chosen;
    const sw_record_span span = sw_place_span(source, chosen);
    facts->step = (double)span.step;
    facts->days = (double)(span.last - span.first + span.step) / SW_DAY;
}

static sw_time_axis_facts stored_axis(sw_result *result, size_t place) {
    const sw_period period = sw_period_of(result, place);
    sw_time_axis_facts facts = {.days = sw_period_days(period), .step = period.step};
    for (size_t month = 0; month < SW_MONTHS; month++)
        facts.instants[month] = NAN;
    return facts;
}

bool sw_checks_are_pooled(const sw_result *result) {
    return result->is_grid || result->places > MOST_SITES_CHECKED;
}

static void list_places(inspection *work, const sw_description *description, size_t hub) {
    sw_result *result = work->result;
    const bool pooled = sw_checks_are_pooled(result);
    work->place_count = pooled ? 1 : result->places;
    work->places = SW_NEW(result->arena, sw_checked, work->place_count);
    work->records = SW_NEW(result->arena, double, work->place_count * result->recipes);
    sw_time_axis_facts time = {0};
    for (size_t i = 0, source = 0, source_end = 0; i < work->place_count; i++) {
        for (; description && i >= source_end; source_end += description->sources[source++].places)
            time = described_axis(description, &description->sources[source]);
        const sw_described_source *own = description ? &description->sources[source - 1] : NULL;
        if (own)
            set_span(&time, own, pooled ? SW_EVERY : i + own->places - source_end);
        sw_focus focus = {0, hub, pooled ? SW_EVERY : i};
        work->places[i] = (sw_checked){.result = result,
                                       .focus = focus,
                                       .places = pooled ? (double)sw_used_places(result, work->headline) : 1,
                                       .time = description ? time : stored_axis(result, focus.place),
                                       .source = own};
        for (; focus.recipe < result->recipes; focus.recipe++)
            work->records[i * result->recipes + focus.recipe] =
                sw_result_value(result, "record_count", focus);
    }
}

static sw_finding find(const inspection *work, const check_row *check, size_t place, size_t recipe) {
    sw_checked checked = work->places[place];
    checked.focus.recipe = recipe;
    checked.records = work->records[place * work->result->recipes + recipe];
    return checked.records > 0 ? check->find(&checked) : (sw_finding){0};
}

/* The headline's finding, or else the worst of any recipe that the check is about. */
static sw_finding find_at_place(const inspection *work, const check_row *check, size_t place) {
    if (work->asked != SW_EVERY)
        return check->about == OF_RECORDS ? (sw_finding){0} : find(work, check, place, work->asked);
    sw_finding worst = find(work, check, place, work->headline);
    const bool of_headline = worst.text;
    size_t count = of_headline;
    for (size_t recipe = 0; recipe < work->result->recipes && check->about != OF_RECORDS; recipe++) {
        if (recipe == work->headline || (check->about == OF_HEADLINE && recipe != work->usual))
            continue;
        const sw_finding found = find(work, check, place, recipe);
        count += found.text != NULL;
        if (found.text && !of_headline && (!worst.text || found.size > worst.size))
            worst = found;
    }
    if (count > 1)
        worst.text = sw_arena_format(work->result->arena, "%s The same holds for %zu other recipe%s.",
                                     worst.text, count - 1, count > 2 ? "s" : "");
    return worst;
}

static void raise_one(sw_result *result, const char *word, const char *sites, const char *text, sw_log *log) {
    if (sites && result->places > 1)
        sw_caution(log, word, "At %s, %s", sites, text);
    else
        sw_caution(log, word, "%c%s", toupper((unsigned char)*text), text + 1);
}

void sw_raise_findings(sw_result *result, const char *word, const sw_finding *found, size_t places,
                       sw_log *log) {
    size_t count = 0, worst = 0, alike = 0;
    for (size_t i = 0; i < places; i++)
        if (found[i].text && (!count++ || found[i].size > found[worst].size))
            worst = i;
    for (size_t i = 0; i < places && count; i++)
        alike += found[i].text && strcmp(found[i].text, found[worst].text) == 0;
    if (count && alike == places)
        raise_one(result, word, NULL, found[worst].text, log);
    else if (count > MOST_SITES_NAMED)
        raise_one(result, word,
                  sw_arena_format(result->arena, "%s, the worst of %zu such sites", result->site_names[worst],
                                  count),
                  found[worst].text, log);
    else
        for (size_t i = 0; i < places; i++)
            if (found[i].text)
                raise_one(result, word, result->site_names[i], found[i].text, log);
}

static void run_check(const inspection *work, const check_row *check, sw_log *log) {
    sw_finding *found = SW_NEW(work->result->arena, sw_finding, work->place_count);
    for (size_t i = 0; i < work->place_count; i++)
        found[i] = find_at_place(work, check, i);
    sw_raise_findings(work->result, check->word, found, work->place_count, log);
}

void sw_check_result(sw_result *result, const sw_description *description, size_t recipe, sw_log *log) {
    const sw_headline headline = sw_headline_of(result, (sw_focus){SW_EVERY, SW_EVERY, SW_EVERY});
    inspection work = {
        .result = result, .asked = recipe, .headline = headline.recipe, .usual = sw_default_recipe(result)};
    if (recipe == headline.recipe)
        return;
    list_places(&work, description, headline.height);
    for (size_t i = 0; i < SW_LENGTH(checks); i++)
        run_check(&work, &checks[i], log);
}
