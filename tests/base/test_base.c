#include "base/buffer.h"
#include "base/calendar.h"
#include "base/random.h"
#include "base/replace.h"
#include "base/words.h"
#include "support/harness.h"

#include <string.h>
#include <time.h>

static void gregorian_dates_agree_with_the_c_library(void) {
    sw_random random = {1};
    for (int i = 0; i < 20000; i++) {
        const time_t instant = (time_t)sw_random_uniform(&random, -6e10, 2e11);
        struct tm expected;
        gmtime_r(&instant, &expected);
        const sw_date date = sw_date_of(SW_GREGORIAN, instant);
        REQUIRE(date.year == expected.tm_year + 1900 && date.month == expected.tm_mon + 1 &&
                date.day == expected.tm_mday);
        REQUIRE(CHECK(date.hour == expected.tm_hour && date.second == expected.tm_sec));
    }
}

static void every_calendar_round_trips(void) {
    sw_random random = {2};
    for (int i = 0; i < 20000; i++) {
        const sw_calendar calendar = (sw_calendar)(i % SW_CALENDAR_COUNT);
        const int64_t instant = (int64_t)sw_random_uniform(&random, -6e10, 2e11);
        const sw_date date = sw_date_of(calendar, instant);
        REQUIRE(sw_date_is_valid(calendar, date) && sw_instant_of(calendar, date) == instant);
    }
    CHECK(sw_date_is_valid(SW_360_DAY, (sw_date){2001, 2, 30, 0, 0, 0}));
    CHECK(sw_date_is_valid(SW_JULIAN, (sw_date){1900, 2, 29, 0, 0, 0}));
    CHECK(!sw_date_is_valid(SW_NO_LEAP, (sw_date){2000, 2, 29, 0, 0, 0}));
}

static void coded_values_come_back_and_a_cut_is_noticed(void) {
    sw_buffer bytes = {0};
    int64_t integer = INT64_MIN;
    double number = -0.1;
    const char *text = "mast";
    sw_codec codec = sw_codec_writer(&bytes);
    sw_code_integer(&codec, &integer);
    sw_code_double(&codec, &number);
    sw_code_text(&codec, &text);
    for (size_t length = 0; length <= bytes.length; length++) {
        codec = sw_codec_reader(bytes.data, length, test_arena());
        sw_code_integer(&codec, &integer);
        sw_code_double(&codec, &number);
        sw_code_text(&codec, &text);
        CHECK(codec.damaged == (length < bytes.length));
    }
    CHECK(integer == INT64_MIN && number == -0.1 && strcmp(text, "mast") == 0);
    sw_buffer_free(&bytes);
}

static void numbers_are_read_strictly(void) {
    const char *const bad[] = {"", "1,5", "0x10", "nan", "1e999", "3 m", "1.2.3"};
    double value = 0;
    for (size_t i = 0; i < SW_LENGTH(bad); i++)
        CHECK(!sw_parse_number(bad[i], &value));
    CHECK(sw_parse_number("-2.5e-1", &value) && value == -0.25);
    CHECK(sw_edit_distance("kitten", "sitting") == 3);
}

static void an_input_is_never_replaced(void) {
    sw_error error;
    const char *const inputs[] = {"link"};
    RUN("echo old > data && ln -s data link");
    CHECK(sw_replace_with("data", "new", 3, inputs, 1, &error) == SW_USAGE);
    CHECK_CONTAINS(test_read("data"), "old");
    CHECK(sw_replace_with("data", "new", 3, NULL, 0, &error) == SW_OK);
    CHECK_CONTAINS(test_read("link"), "new");
}

TEST_MAIN(TEST(gregorian_dates_agree_with_the_c_library), TEST(every_calendar_round_trips),
          TEST(coded_values_come_back_and_a_cut_is_noticed), TEST(numbers_are_read_strictly),
          TEST(an_input_is_never_replaced))
