/* Comparisons for qsort(). The values must not be NaN. */
#ifndef SW_BASE_ORDER_H
#define SW_BASE_ORDER_H

int sw_rising_doubles(const void *first, const void *second);
int sw_rising_floats(const void *first, const void *second);

#endif
