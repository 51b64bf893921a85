/* The one way to report an error: return a status and leave the message in an sw_error. */
#ifndef SW_BASE_ERROR_H
#define SW_BASE_ERROR_H

/* These are also the program's exit statuses. */
typedef enum { SW_OK = 0, SW_FAILED = 1, SW_USAGE = 2, SW_STOPPED = 3 } sw_status;

typedef struct {
    sw_status status;
    char message[2048]; /* names the file, the variable, the value and the remedy; no final newline */
} sw_error;

#define SW_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

void sw_error_set(sw_error *error, sw_status status, const char *format, ...) SW_PRINTF(3);

/* Puts "PREFIX: " before the message, and returns the error's status. */
sw_status sw_error_prefix(sw_error *error, const char *format, ...) SW_PRINTF(2);

/* `return SW_FAIL(error, SW_USAGE, "...")`. A macro, so that static analysis sees the status. */
#define SW_FAIL(error, status, ...) (sw_error_set((error), (status), __VA_ARGS__), (sw_status)(status))

/* Returns from the calling function unless the call succeeded. */
#define SW_TRY(call)                                                                                         \
    do {                                                                                                     \
        const sw_status sw_try_status = (call);                                                              \
        if (sw_try_status != SW_OK)                                                                          \
            return sw_try_status;                                                                            \
    } while (0)

#endif
