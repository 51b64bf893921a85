/* Quality flags, as CF section 3.5 and real archives write them. */
#include "support/sources.h"

#include <math.h>

static const test_source *flagged(const char *types, const char *flags, const char *data) {
    test_cdl(
        "a.nc", "nc4",
        "%s dimensions: time = 4; variables: int time(time); time:units = 'hours since 2020-01-01';" TEST_WIND
        "wind_speed_10m:ancillary_variables = 'q spread r'; %s data: time = 0, 1, 2, 3; wind_speed_10m = 1, "
        "2, 3, 4; %s",
        types, flags, data);
    return test_open("a.nc");
}

static void each_way_of_writing_flags_is_read(void) {
    static const struct {
        const char *flags, *data, *expected;
    } cases[] = {
        {"byte q(time); q:flag_masks = 1b, 12b, 12b, 12b; q:flag_values = 1b, 4b, 8b, 12b; q:flag_meanings = "
         "'low_battery good suspect bad';",
         "q = 5, 8, 12, 13;", "1 2 flagged flagged"},
        {"byte q(time); q:flag_masks = 3b, 3b; q:flag_values = 0b, 1b; q:flag_meanings = 'invalid good';",
         "q = 0, 1, 4, 5;", "flagged 2 flagged 4"},
        {"byte q(time); q:flag_values = 0b, 1b, 2b, 3b; q:flag_meanings = 'good\\tfair bad\\n  "
         "interpolated';",
         "q = 0, 1, 2, 3;", "1 2 flagged 4"},
        {"byte q(time); q:flag_values = '0, 1, 2'; q:flag_meanings = 'good data, probably good data, bad "
         "data';",
         "q = 0, 1, 2, 3;", "1 2 flagged 4"},
        {"uint64 q(time); q:flag_masks = 1ULL, 9223372036854775808ULL, 1099511627776ULL; q:flag_meanings = "
         "'failed checked bad';",
         "q = 9223372036854775808ULL, 9223372036854775809ULL, 1099511627776ULL, 0;", "1 flagged flagged 4"},
        {"int64 q(time); q:flag_values = 9007199254740992LL, 9007199254740993LL; q:flag_meanings = 'good "
         "bad';",
         "q = 9007199254740992LL, 9007199254740993LL, 0, _;", "1 flagged 3 4"},
        {"int64 q(time); q:flag_masks = 2LL; q:flag_meanings = 'bad';", "q = -1, 2, 1, _;",
         "flagged flagged 3 4"},
        {"ushort q(time); q:flag_masks = 1US; q:flag_meanings = 'bad';", "q = 65535, 0, 2, 1;",
         "flagged 2 3 flagged"},
        {"ubyte q(time); q:flag_masks = 1UB; q:flag_meanings = 'bad'; q:_FillValue = 255UB;",
         "q = 255, 0, 2, 1;", "1 2 3 flagged"},
        {"byte q(time); q:flag_masks = -1b; q:flag_meanings = 'bad';", "q = -127, 0, -1, 64;",
         "flagged 2 flagged flagged"},
        {"float q(time); q:flag_values = -9b, 1b; q:flag_meanings = 'bad good';", "q = -9, NaNf, 1, _;",
         "flagged 2 3 4"},
        {"byte q(time), r(time); float spread(time); q:flag_values = 4b; q:flag_meanings = 'FAIL'; "
         "r:flag_masks = 2b; r:flag_meanings = 'rejected';",
         "q = 4, 1, 1, 4; r = 0, 4, 2, 2; spread = 1, 1, 1, 1;", "flagged 2 flagged flagged"}};
    for (size_t i = 0; i < SW_LENGTH(cases); i++) {
        const test_source *mast = flagged("", cases[i].flags, cases[i].data);
        test_check(CHECK_SERIES(mast, SW_WIND_SPEED, 10, cases[i].expected) && !*mast->log, __FILE__,
                   __LINE__, "%s %s", cases[i].flags, mast->log);
    }
    CHECK_SERIES(flagged("types: short enum quality {good = 1, suspect = 3, bad = -4};", "quality q(time);",
                         "q = good, bad, suspect, bad;"),
                 SW_WIND_SPEED, 10, "1 flagged 3 flagged");
}

static void a_fault_that_is_denied_or_mended_rejects_nothing(void) {
    static const char *const meanings[] = {
        "error_free no_errors not_good NotValid",
        "missing_but_interpolated passed_error_check do_not_use probably_bad",
        "error_corrected no_qc_performed bad_not_corrected failed_valid_range"};
    for (size_t i = 0; i < SW_LENGTH(meanings); i++)
        CHECK_SERIES(
            flagged("",
                    sw_arena_format(test_arena(),
                                    "byte q(time); q:flag_values = 0b, 1b, 2b, 3b; q:flag_meanings = '%s';",
                                    meanings[i]),
                    "q = 0, 1, 2, 3;"),
            SW_WIND_SPEED, 10, "1 2 flagged flagged");
}

static void flags_that_cannot_be_understood_are_named(void) {
    const test_source *mast = flagged(
        "", "byte q(time); q:flag_values = 0b, 1b; q:flag_meanings = 'not bad very bad';", "q = 0, 1, 0, 1;");
    CHECK_SERIES(mast, SW_WIND_SPEED, 10, "1 2 3 4");
    CHECK_CONTAINS(mast->log, "the flags q are not applied");
    mast = flagged("", "char q(time); q:flag_values = '1 4'; q:flag_meanings = 'good bad';", "q = '1414';");
    CHECK_CONTAINS(mast->log, "the flags q are not applied, as they are text");
}

TEST_MAIN(TEST(each_way_of_writing_flags_is_read), TEST(a_fault_that_is_denied_or_mended_rejects_nothing),
          TEST(flags_that_cannot_be_understood_are_named))
