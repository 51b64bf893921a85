#include "base/replace.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static sw_status unwritable(const char *path, sw_error *error) {
    return SW_FAIL(error, SW_FAILED,
                   "cannot write %s: %s. Check that its folder exists, is writable and has room.", path,
                   strerror(errno));
}

static sw_status check_existing(const char *path, const char *const *inputs, size_t input_count,
                                sw_error *error) {
    struct stat output, input;
    if (stat(path, &output) != 0)
        return SW_OK;
    if (!S_ISREG(output.st_mode))
        return SW_FAIL(error, SW_USAGE, "the output %s is not a regular file. Give a file's name.", path);
    for (size_t i = 0; i < input_count; i++)
        if (stat(inputs[i], &input) == 0 && input.st_dev == output.st_dev && input.st_ino == output.st_ino)
            return SW_FAIL(error, SW_USAGE,
                           "the output %s is also an input (%s). Choose another name for it.", path,
                           inputs[i]);
    return SW_OK;
}

void sw_follow_links(const char *path, char target[PATH_MAX]) {
    enum { MOST_LINKS = 40 };
    char next[PATH_MAX];
    snprintf(target, PATH_MAX, "%s", path);
    for (int links = 0; links < MOST_LINKS; links++) {
        const ssize_t length = readlink(target, next, sizeof next - 1);
        const char *slash = strrchr(target, '/');
        const size_t folder = length > 0 && next[0] != '/' && slash ? (size_t)(slash + 1 - target) : 0;
        if (length <= 0 || folder + (size_t)length >= PATH_MAX)
            return;
        memcpy(target + folder, next, (size_t)length);
        target[folder + (size_t)length] = '\0';
    }
}

sw_status sw_replace_begin(sw_replacement *replacement, const char *path, const char *const *inputs,
                           size_t input_count, sw_error *error) {
    replacement->temporary[0] = '\0';
    if (path[0] == '\0' || strstr(path, "://"))
        return SW_FAIL(error, SW_USAGE, "the output '%s' is not the name of a local file", path);
    SW_TRY(check_existing(path, inputs, input_count, error));
    sw_follow_links(path, replacement->target); /* write through a link, and leave the link */
    char temporary[PATH_MAX + 32];
    errno = ENAMETOOLONG;
    if (snprintf(temporary, sizeof temporary, "%s.%ld.partial", replacement->target, (long)getpid()) >=
        PATH_MAX)
        return unwritable(path, error);
    const int descriptor = open(temporary, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW, 0666);
    if (descriptor < 0)
        return unwritable(path, error);
    close(descriptor);
    memcpy(replacement->temporary, temporary, strlen(temporary) + 1);
    return SW_OK;
}

void sw_replace_hasten(const sw_replacement *replacement) {
    const int descriptor = open(replacement->temporary, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return;
    sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
    close(descriptor);
}

static sw_status publish(const sw_replacement *replacement, sw_error *error) {
    const int descriptor = open(replacement->temporary, O_WRONLY);
    if (descriptor < 0)
        return unwritable(replacement->target, error);
    const bool flushed = fsync(descriptor) == 0 || errno == EINVAL;
    if (close(descriptor) != 0 || !flushed || rename(replacement->temporary, replacement->target) != 0)
        return unwritable(replacement->target, error);
    return SW_OK;
}

sw_status sw_replace_end(sw_replacement *replacement, sw_status status, sw_error *error) {
    if (replacement->temporary[0] == '\0')
        return status;
    if (status == SW_OK)
        status = publish(replacement, error);
    if (status != SW_OK)
        unlink(replacement->temporary);
    replacement->temporary[0] = '\0';
    return status;
}

void sw_replace_sweep(const char *target) {
    const char *slash = strrchr(target, '/'), *name = slash ? slash + 1 : target;
    const size_t length = strlen(name);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*s.", (int)(name - target), target);
    DIR *folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder)) != NULL;) {
        if (strncmp(entry->d_name, name, length) != 0 || entry->d_name[length] != '.')
            continue;
        const char *number = entry->d_name + length + 1;
        const size_t digits = strspn(number, "0123456789");
        if (digits && strcmp(number + digits, ".partial") == 0 && strtol(number, NULL, 10) != getpid())
            unlinkat(dirfd(folder), entry->d_name, 0);
    }
    if (folder)
        closedir(folder);
}

sw_status sw_replace_with(const char *path, const void *bytes, size_t length, const char *const *inputs,
                          size_t input_count, sw_error *error) {
    sw_replacement replacement;
    SW_TRY(sw_replace_begin(&replacement, path, inputs, input_count, error));
    const int descriptor = open(replacement.temporary, O_WRONLY);
    sw_status status =
        descriptor >= 0 && sw_write_at(descriptor, bytes, length, 0) ? SW_OK : unwritable(path, error);
    if (descriptor >= 0 && close(descriptor) != 0 && status == SW_OK)
        status = unwritable(path, error);
    return sw_replace_end(&replacement, status, error);
}

bool sw_write_at(int descriptor, const void *bytes, size_t length, size_t offset) {
    for (size_t done = 0; done < length;) {
        const ssize_t step =
            pwrite(descriptor, (const char *)bytes + done, length - done, (off_t)(offset + done));
        if (step < 0 && errno != EINTR)
            return false;
        done += step > 0 ? (size_t)step : 0;
    }
    return true;
}

bool sw_read_at(int descriptor, void *bytes, size_t length, size_t offset) {
    for (size_t done = 0; done < length;) {
        const ssize_t step = pread(descriptor, (char *)bytes + done, length - done, (off_t)(offset + done));
        if (step == 0)
            errno = ENODATA;
        if (step <= 0 && errno != EINTR)
            return false;
        done += step > 0 ? (size_t)step : 0;
    }
    return true;
}
