/* Preloaded into Redis, this makes each sync of its log take 2 ms longer, as a network disk's may.
 */

#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

int
fdatasync(int fd)
{
    nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);

    return (int) syscall(SYS_fdatasync, fd);
}
