/* A file that appears whole and on disk, or not at all. */

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl.h"

static char target[PATH_MAX], temporary[PATH_MAX + 16];

static void
leave_nothing(int number)
{
    unlink(temporary);
    signal(number, SIG_DFL);
    raise(number);
}

static void
clean_up_on(int number)
{
    if (signal(number, leave_nothing) == SIG_IGN) {
        signal(number, SIG_IGN);
    }
}

/* Of two writers, the one with older data might end last. The lock lasts as long as the process. */
static bool
is_being_replaced(const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);

    return fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

FILE *
ctl_atomic_open(const char *path, unsigned mode)
{
    mode_t mask = umask(0);
    struct stat old;
    bool exists = stat(path, &old) == 0;

    umask(mask);

    if (exists && !S_ISREG(old.st_mode)) {
        ctl_fail("cannot replace %s: it is not a regular file", path);
        return NULL;
    }

    if (exists && is_being_replaced(path)) {
        ctl_fail("another process is writing %s; try again when it has ended", path);
        return NULL;
    }

    if (realpath(path, target) == NULL) {
        snprintf(target, sizeof(target), "%s", path);
    }

    snprintf(temporary, sizeof(temporary), "%s.XXXXXX", target);

    int fd = mkostemp(temporary, O_CLOEXEC);

    if (fd < 0) {
        ctl_fail("cannot write %s: %s", path, strerror(errno));
        return NULL;
    }

    clean_up_on(SIGHUP);
    clean_up_on(SIGINT);
    clean_up_on(SIGTERM);

    /* Whoever read the old file must be able to read the new one. Only root can give it away. */
    if (exists && fchown(fd, geteuid() == 0 ? old.st_uid : (uid_t) -1, old.st_gid) != 0) {
        ctl_fail("%s loses its group: %s", path, strerror(errno));
    }

    /* A private file stays so, but for a group that the old one let in. */
    mode_t inherited = (mode & S_IRWXO) != 0 ? ACCESSPERMS : S_IRWXU | S_IRWXG;

    fchmod(fd, exists ? old.st_mode & inherited : mode & ~mask);

    return ctl_checked(fdopen(fd, "w"));
}

static bool
sync_folder(void)
{
    char path[PATH_MAX];
    int fd = open(dirname(memcpy(path, target, sizeof(path))), O_RDONLY | O_CLOEXEC);
    bool synced = fd >= 0 && fsync(fd) == 0;

    if (fd >= 0) {
        close(fd);
    }

    return synced;
}

int
ctl_atomic_close(FILE *file, int status, bool replace)
{
    /* Unlike rename(), link() fails if the name is taken. */
    if (status == CTL_DONE
        && (fflush(file) != 0 || ferror(file) || fsync(fileno(file)) != 0
            || (replace ? rename : link)(temporary, target) != 0 || !sync_folder())) {
        status = ctl_fail("cannot write %s: %s", target, strerror(errno));
    }

    fclose(file);
    unlink(temporary);

    return status;
}
