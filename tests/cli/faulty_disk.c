/* Preloaded into the binary, this plays a disk or a program that the tests cannot otherwise have.
 *
 * NO_LOCKS: flock fails, as on some network disks.
 * HELD_FILE: a file with this ending cannot be moved, replaced or removed, as while Excel has it open.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static int is_held(const char *path) {
    const char *ending = getenv("HELD_FILE");
    return ending && strlen(path) >= strlen(ending) && !strcmp(path + strlen(path) - strlen(ending), ending);
}

static int fail(int code) {
    errno = code;
    return -1;
}

int flock(int file, int operation) {
    int (*real)(int, int) = dlsym(RTLD_NEXT, "flock");
    return getenv("NO_LOCKS") ? fail(ENOLCK) : real(file, operation);
}

int rename(const char *from, const char *to) {
    int (*real)(const char *, const char *) = dlsym(RTLD_NEXT, "rename");
    return is_held(from) || is_held(to) ? fail(EACCES) : real(from, to);
}

int unlink(const char *path) {
    int (*real)(const char *) = dlsym(RTLD_NEXT, "unlink");
    return is_held(path) ? fail(EACCES) : real(path);
}
