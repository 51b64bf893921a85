/* The input is a time's units, then optionally a newline and a calendar. */
#include "input/scan/time_units.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = memcpy(sw_allocate(size + 1, 1), data, size), *calendar = strchr(text, '\n');
    if (calendar)
        *calendar++ = '\0';
    sw_time_units units;
    sw_error error;
    if (sw_time_units_parse(text, calendar ? calendar : "", &units, &error) == SW_OK) {
        const int year = sw_date_of(units.calendar, units.epoch).year;
        if (!(units.seconds > 0 && units.fraction >= 0 && units.fraction <= 1.000001) || year < -1 ||
            year > 10000)
            abort();
    }
    /* A date that is read must read the same once it is written. */
    int64_t instant, again;
    char written[SW_INSTANT_TEXT];
    if (sw_time_text_parse(text, &instant) &&
        sw_date_is_valid(SW_GREGORIAN, sw_date_of(SW_GREGORIAN, instant)) &&
        (!sw_time_text_parse(sw_instant_text(SW_GREGORIAN, instant, written), &again) || again != instant))
        abort();
    free(text);
    return 0;
}
