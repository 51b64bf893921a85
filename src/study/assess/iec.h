/* The normal turbulence model of IEC 61400-1, recalled and not checked against the standard. */
#ifndef SW_STUDY_ASSESS_IEC_H
#define SW_STUDY_ASSESS_IEC_H

#include <stddef.h>

enum { SW_IEC_CLASSES = 4 };

static const struct {
    const char *key, *name;
    double reference_intensity;
} sw_iec_classes[SW_IEC_CLASSES] = {{"iec_a_plus", "IEC A+", 0.18},
                                    {"iec_a", "IEC A", 0.16},
                                    {"iec_b", "IEC B", 0.14},
                                    {"iec_c", "IEC C", 0.12}};

/* The 90th percentile that a class is designed for. */
static inline double sw_iec_intensity(size_t index, double speed) {
    return sw_iec_classes[index].reference_intensity * (0.75 + 5.6 / speed);
}

#define SW_LIDAR_REMARK                                                                                      \
    "The IEC curves are for a cup's turbulence. A lidar's is not a cup's: its beam averages the small "      \
    "eddies "                                                                                                \
    "out, and a buoy's motion adds to it."

#endif
