#include "study/compare/file.h"

#include "result/study_file.h"
#include "stats/groups.h"

#include <math.h>

enum { MOST_SECTORS = 1024, MOST_HEIGHTS = 64, MOST_DETAILED_SECTORS = 4, DAY = 1, NIGHT = 2 };

static const sw_study_variable sample_variables[SW_SAMPLE_VALUE_COUNT] = {
    {"record_count", "matching records", "1", NC_INT},
    {"internal_layer_count", "records with an internal boundary layer height", "1", NC_INT},
    {"internal_layer_runaway_count", "records where that height runs away (20/L < -0.5)", "1", NC_INT},
    {"internal_layer_height", "median height of the internal boundary layer", "m", NC_DOUBLE}};

static const sw_study_variable level_variables[SW_LEVEL_VALUE_COUNT] = {
    {"pair_count", "records with both winds", "1", NC_INT},
    {"land_mean", "mean wind at the land mast", "m s-1", NC_DOUBLE},
    {"sea_mean", "mean wind at the sea mast", "m s-1", NC_DOUBLE},
    {"equilibrium_mean", "mean equilibrium offshore wind, from the land mast", "m s-1", NC_DOUBLE},
    {"ks_statistic", "Kolmogorov-Smirnov statistic", "1", NC_DOUBLE},
    {"ks_p_value", "Kolmogorov-Smirnov p-value, assuming independent records", "1", NC_DOUBLE},
    {"wilcoxon_statistic", "Wilcoxon signed-rank statistic: the smaller rank sum", "1", NC_DOUBLE},
    {"wilcoxon_p_value", "Wilcoxon signed-rank p-value, assuming independent records", "1", NC_DOUBLE},
    {"sea_faster_share", "share of the pairs with the higher wind at sea", "1", NC_DOUBLE},
    {"inside_internal_layer_share", "share of the records with the internal boundary layer above this height",
     "1", NC_DOUBLE}};

static const sw_study_variable percentile_variables[SW_WIND_COUNT] = {
    {"land_percentile", "percentiles of the wind at the land mast", "m s-1", NC_FLOAT},
    {"sea_percentile", "percentiles of the wind at the sea mast", "m s-1", NC_FLOAT},
    {"equilibrium_percentile", "percentiles of the equilibrium offshore wind", "m s-1", NC_FLOAT}};

static const char caveat[] = "Both tests assume independent records. Wind records are autocorrelated, so the "
                             "p-values are too small.";

void sw_comparison_write(sw_nc *nc, const sw_comparison *comparison, const sw_comparison_names *names) {
    static const char *const periods[SW_PERIODS] = {"all", "day", "night"};
    sw_nc_text(nc, NC_GLOBAL, "land_name", names->land);
    sw_nc_text(nc, NC_GLOBAL, "sea_name", names->sea);
    sw_nc_text(nc, NC_GLOBAL, "comment", caveat);
    sw_study_shape layout = {3,
                             {sw_nc_dimension(nc, "sector", comparison->sectors),
                              sw_nc_dimension(nc, "class", comparison->classes),
                              sw_nc_dimension(nc, "day_night", SW_PERIODS)},
                             "sector_name class_name day_night_name"};
    sw_nc_labels(nc, "sector_name", layout.dimensions[0], names->sectors, "directions the wind comes from");
    sw_nc_labels(nc, "class_name", layout.dimensions[1], names->classes, "stability class of both masts");
    sw_nc_labels(nc, "day_night_name", layout.dimensions[2], periods, sw_groups[SW_BY_DAY_NIGHT].long_name);
    double ranks[SW_PERCENTILES];
    for (size_t i = 0; i < SW_PERCENTILES; i++)
        ranks[i] = (double)(i + 1);
    const int percentile = sw_study_axis(
        nc, &(sw_study_variable){"percentile", "percentile", "percent", NC_DOUBLE}, ranks, SW_PERCENTILES);
    const int height =
        sw_study_heights(nc, "height", "height", comparison->heights, comparison->height_count);

    const size_t samples = comparison->sectors * comparison->classes * SW_PERIODS;
    for (size_t i = 0; i < SW_SAMPLE_VALUE_COUNT; i++)
        sw_study_put(nc, &sample_variables[i], &layout, comparison->samples[i], samples);
    layout.dimensions[layout.rank++] = height;
    for (size_t i = 0; i < SW_LEVEL_VALUE_COUNT; i++)
        sw_study_put(nc, &level_variables[i], &layout, comparison->levels[i],
                     samples * comparison->height_count);
    layout.dimensions[layout.rank - 1] = percentile;
    layout.dimensions[layout.rank++] = height;
    for (size_t i = 0; i < SW_WIND_COUNT; i++)
        sw_study_put(nc, &percentile_variables[i], &layout, comparison->percentiles[i],
                     samples * SW_PERCENTILES * comparison->height_count);
}

typedef struct {
    size_t sectors, classes, height_count;
    const char *const *sector_names, *const *class_names;
    const double *heights;
    const double *samples[SW_SAMPLE_VALUE_COUNT], *levels[SW_LEVEL_VALUE_COUNT], *percentiles[SW_WIND_COUNT];
} tables;

static tables read_tables(sw_dataset *file) {
    tables read = {.sectors = sw_study_length(file, "sector", 1, MOST_SECTORS),
                   .classes = sw_study_length(file, "class", 1, SW_MAX_CLASSES + 1),
                   .height_count = sw_study_length(file, "height", 1, MOST_HEIGHTS)};
    read.sector_names = sw_study_labels(file, "sector_name", read.sectors);
    read.class_names = sw_study_labels(file, "class_name", read.classes);
    read.heights = sw_study_values(file, "height", "height", read.height_count);
    size_t samples = read.sectors * read.classes * SW_PERIODS, levels = samples * read.height_count;
    if (levels > SW_MAX_COMPARED) {
        sw_dataset_damaged(file, "pair_count", "it is far too long");
        samples = levels = 1;
    }
    for (size_t i = 0; i < SW_SAMPLE_VALUE_COUNT; i++)
        read.samples[i] = sw_study_values(file, sample_variables[i].name, "sector class day_night", samples);
    for (size_t i = 0; i < SW_LEVEL_VALUE_COUNT; i++)
        read.levels[i] =
            sw_study_values(file, level_variables[i].name, "sector class day_night height", levels);
    for (size_t i = 0; i < SW_WIND_EQUILIBRIUM; i++)
        read.percentiles[i] =
            sw_study_values(file, percentile_variables[i].name, "sector class day_night percentile height",
                            levels * SW_PERCENTILES);
    return read;
}

static void print_number(FILE *stream, int width, int decimals, double value) {
    if (isnan(value))
        fprintf(stream, " %*s", width, "-");
    else
        fprintf(stream, " %*.*f", width, decimals, value);
}

static void print_p_value(FILE *stream, double p) {
    if (p < 0.001)
        fprintf(stream, " %8s", "<0.001");
    else
        print_number(stream, 8, 3, p);
}

/* In the shape of Pryor and Barthelmie's Table 1. Many sectors are not split by class. */
static void print_overview(const tables *read, FILE *stream) {
    fprintf(stream,
            "\nRecords, the internal boundary layer's median height, and where the two distributions differ\n"
            "(* Kolmogorov-Smirnov p < 0.001, . not so)\n%-12s %-19s %8s %8s %8s %9s",
            "sector", "class", "records", "night", "day", "layer, m");
    for (size_t h = 0; h < read->height_count; h++)
        fprintf(stream, " %4g m", read->heights[h]);
    fputc('\n', stream);
    for (size_t row = 0; row < read->sectors * read->classes; row++) {
        const size_t sector = row / read->classes, stability = row % read->classes, sample = row * SW_PERIODS;
        const double *records = read->samples[SW_SAMPLE_RECORDS] + sample;
        if (!(*records > 0) || (sector > 0 && stability > 0 && read->sectors > MOST_DETAILED_SECTORS + 1))
            continue;
        fprintf(stream, "%-12s %-19s %8.0f %8.0f %8.0f", read->sector_names[sector],
                read->class_names[stability], *records, records[NIGHT], records[DAY]);
        const double layer = read->samples[SW_SAMPLE_LAYER_HEIGHT][sample];
        if (isnan(layer) && read->samples[SW_SAMPLE_RUNAWAYS][sample] > 0)
            fprintf(stream, " %9s", "runs away");
        else
            print_number(stream, 9, 0, layer);
        for (size_t h = 0; h < read->height_count; h++) {
            const double p = read->levels[SW_LEVEL_KS_P][sample * read->height_count + h];
            fprintf(stream, " %6s", isnan(p) ? "-" : p < 0.001 ? "*" : ".");
        }
        fputc('\n', stream);
    }
}

static void print_level(const tables *read, size_t sample, size_t height, FILE *stream) {
    static const size_t shown[] = {30, 50, 70};
    const size_t level = sample * read->height_count + height;
    fprintf(stream, " %4g m %8.0f", read->heights[height], read->levels[SW_LEVEL_PAIRS][level]);
    for (size_t value = SW_LEVEL_LAND_MEAN; value <= SW_LEVEL_EQUILIBRIUM_MEAN; value++)
        print_number(stream, 6, 2, read->levels[value][level]);
    for (size_t wind = SW_WIND_LAND; wind <= SW_WIND_SEA; wind++) {
        fputc(' ', stream);
        for (size_t i = 0; i < SW_LENGTH(shown); i++)
            print_number(
                stream, 5, 2,
                read->percentiles[wind]
                                 [(sample * SW_PERCENTILES + shown[i] - 1) * read->height_count + height]);
    }
    print_number(stream, 6, 3, read->levels[SW_LEVEL_KS_STATISTIC][level]);
    print_p_value(stream, read->levels[SW_LEVEL_KS_P][level]);
    print_p_value(stream, read->levels[SW_LEVEL_WILCOXON_P][level]);
    fputc('\n', stream);
}

static void print_sector(const tables *read, size_t sector, FILE *stream) {
    fprintf(stream, "\n%-35s %20s %18s %18s %15s %8s\n", "", "mean, m/s", "land percentile", "sea percentile",
            "Kolm.-Smirnov", "Wilcoxon");
    fprintf(stream, "sector %-12s %6s %8s %6s %6s %6s  %5d %5d %5d  %5d %5d %5d %6s %8s %8s\n",
            read->sector_names[sector], "height", "pairs", "land", "sea", "equil.", 30, 50, 70, 30, 50, 70,
            "D", "p", "p");
    for (size_t stability = 0; stability < read->classes; stability++) {
        const size_t sample = (sector * read->classes + stability) * SW_PERIODS;
        for (size_t h = 0; h < read->height_count && read->samples[SW_SAMPLE_RECORDS][sample] > 0; h++) {
            fprintf(stream, "%-19s", h == 0 ? read->class_names[stability] : "");
            print_level(read, sample, h, stream);
        }
    }
}

sw_status sw_comparison_print_tests(sw_dataset *file, FILE *stream, sw_error *error) {
    const tables read = read_tables(file);
    SW_TRY(sw_dataset_check(file, error));
    fprintf(stream, "Land mast %s against sea mast %s%s\n", sw_study_text(file, "land_name"),
            sw_study_text(file, "sea_name"),
            sw_dataset_number(file, "synthetic") == 1 ? " (synthetic data)" : "");
    print_overview(&read, stream);
    const bool each = read.sectors > 1 && read.sectors <= MOST_DETAILED_SECTORS + 1;
    for (size_t sector = each; sector < (each ? read.sectors : 1); sector++)
        if (read.samples[SW_SAMPLE_RECORDS][sector * read.classes * SW_PERIODS] > 0)
            print_sector(&read, sector, stream);
    fprintf(stream, "\nequil.: the land mast's wind once adjusted to the open sea, in neutral air.\n%s\n",
            caveat);
    return SW_OK;
}
