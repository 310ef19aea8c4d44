/* A count of long work, on the last line of a terminal. */

#include <time.h>
#include <unistd.h>

#include "ctl.h"

#define INTERVAL 250 /* ms; work that is quicker shows nothing */

static int64_t next_at;
static bool shown;

void
ctl_progress(const char *what, size_t done)
{
    struct timespec clock;

    clock_gettime(CLOCK_MONOTONIC, &clock);

    int64_t now = (int64_t) clock.tv_sec * 1000 + clock.tv_nsec / 1000000;

    if (now < next_at) {
        return;
    }

    if (next_at != 0 && isatty(STDERR_FILENO)) {
        fprintf(stderr, "\r%zu %s\033[K", done, what);
        shown = true;
    }

    next_at = now + INTERVAL;
}

void
ctl_progress_end(void)
{
    if (shown) {
        fputs("\r\033[K", stderr);
        shown = false;
    }
}
