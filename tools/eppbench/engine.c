/* Many sessions on one thread, each with one command in hand at most. */

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

#define LOGINS_AT_ONCE 64
#define EVENTS 256
#define PATIENCE (30 * BENCH_SECOND) /* for any answer at all */
#define MAX_ANSWER ((size_t) 16 * 1024 * 1024)

typedef struct {
    bench_t *bench;
    const bench_workload_t *workload;
    int64_t count, rate, started_at, ends_at, answered_at;
    int64_t sent, waiting, n_idle;
    bench_session_t **idle;
} run_t;

static int64_t
now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);

    return time.tv_sec * BENCH_SECOND + time.tv_nsec;
}

static void
open_sessions(bench_t *bench, SSL_CTX *context, bench_session_t *first, const bench_session_t *end)
{
    char error[EPP_ERROR_SIZE];

    for (bench_session_t *session = first; session < end; session++) {
        char *greeting = NULL;

        if ((session->connection = client_connect(context, bench->client.server, error)) == NULL
            || (greeting = client_receive(session->connection, error)) == NULL
            || (!bench->bare
                && !client_send_login(session->connection, greeting, bench->registrar,
                                      bench->password, error))) {
            bench_die("%s", error);
        }

        free(greeting);
    }

    for (bench_session_t *session = first; session < end; session++) {
        if (!bench->bare && !client_await_login(session->connection, bench->registrar, error)) {
            bench_die("%s", error);
        }

        fcntl(SSL_get_fd(session->connection), F_SETFL, O_NONBLOCK);
    }
}

void
bench_connect(bench_t *bench)
{
    char error[EPP_ERROR_SIZE];
    SSL_CTX *context = client_context(&bench->client, error);

    if (context == NULL) {
        bench_die("%s", error);
    }

    SSL_CTX_set_read_ahead(context, 1); /* one system call for a record, not two */
    bench->sessions = bench_checked(calloc((size_t) bench->n_sessions, sizeof(*bench->sessions)));

    for (int64_t i = 0; i < bench->n_sessions; i += LOGINS_AT_ONCE) {
        open_sessions(bench, context, bench->sessions + i,
                      bench->sessions
                          + (i + LOGINS_AT_ONCE < bench->n_sessions ? i + LOGINS_AT_ONCE
                                                                    : bench->n_sessions));
    }

    SSL_CTX_free(context);
}

void
bench_disconnect(bench_t *bench)
{
    for (int64_t i = 0; i < bench->n_sessions; i++) {
        SSL_shutdown(bench->sessions[i].connection);
        SSL_free(bench->sessions[i].connection);
        free(bench->sessions[i].answer);
    }

    free(bench->sessions);
    free(bench->winners);
}

static bool
has_more(const run_t *run, int64_t time)
{
    return (run->count == 0 || run->sent < run->count)
           && (run->ends_at == 0 || time < run->ends_at);
}

static int64_t
next_due(const run_t *run, int64_t time)
{
    return run->rate == 0
               ? time
               : run->started_at
                     + (int64_t) ((double) run->sent * BENCH_SECOND / (double) run->rate);
}

/* A command fits in a socket that has nothing else in it, so a write never has to wait. */
static void
send_what_is_due(run_t *run, int64_t time)
{
    while (run->workload->next != NULL && run->n_idle > 0 && has_more(run, time)
           && next_due(run, time) <= time) {
        bench_session_t *session = run->idle[--run->n_idle];

        run->workload->next(run->bench, session);
        session->due_at = next_due(run, time);
        session->sent++;
        run->sent++;
        run->waiting++;

        if (SSL_write(session->connection, session->command.frame, (int) session->command.len)
            <= 0) {
            bench_die("the server closed a session");
        }
    }
}

/* The length that the frame has, or as much as it takes to know that. */
static size_t
frame_length(const bench_session_t *session)
{
    uint32_t header;

    if (session->received < 4) {
        return 4;
    }

    memcpy(&header, session->answer, 4);

    if (ntohl(header) <= 4 || ntohl(header) > MAX_ANSWER) {
        bench_die("the server sent a frame with a bad length");
    }

    return ntohl(header);
}

/* Whether the whole answer has come. */
static bool
receive(bench_session_t *session)
{
    for (size_t wanted; session->received < (wanted = frame_length(session));) {
        if (session->size <= wanted) {
            session->size = wanted + BENCH_FRAME_SIZE;
            session->answer = bench_checked(realloc(session->answer, session->size));
        }

        int n = SSL_read(session->connection, session->answer + session->received,
                         (int) (session->size - 1 - session->received));

        if (n <= 0 && SSL_get_error(session->connection, n) == SSL_ERROR_WANT_READ) {
            return false;
        }

        if (n <= 0) {
            bench_die("the server closed a session");
        }

        session->received += (size_t) n;
    }

    if (session->due_at == 0 || session->received != frame_length(session)) {
        bench_die("the server sent a frame that was not asked for");
    }

    session->answer[session->received] = '\0';
    session->received = 0;

    return true;
}

static void
take_answer(run_t *run, bench_session_t *session)
{
    if (!receive(session)) {
        return;
    }

    run->answered_at = now();
    bench_judge(run->bench, &session->command, session->answer + 4,
                run->answered_at - session->due_at);

    session->due_at = 0;
    run->idle[run->n_idle++] = session;
    run->waiting--;
    send_what_is_due(run, run->answered_at);
}

static struct timespec
time_to_wait(const run_t *run, int64_t time)
{
    int64_t wait =
        run->n_idle > 0 && has_more(run, time) ? next_due(run, time) - time : BENCH_SECOND / 10;

    wait = wait < 0 ? 0 : wait;

    return (struct timespec){wait / BENCH_SECOND, wait % BENCH_SECOND};
}

static void
loop(run_t *run, int poller)
{
    struct epoll_event events[EVENTS];

    for (int64_t time = now(); has_more(run, time) || run->waiting > 0; time = now()) {
        run->answered_at = run->waiting == 0 ? time : run->answered_at;
        send_what_is_due(run, time);

        struct timespec wait = time_to_wait(run, time);
        int n = epoll_pwait2(poller, events, EVENTS, &wait, NULL);

        if (n < 0 && errno != EINTR) {
            bench_die("cannot wait for answers: %s", strerror(errno));
        }

        for (int i = 0; i < n; i++) {
            take_answer(run, events[i].data.ptr);
        }

        if (run->waiting > 0 && time - run->answered_at > PATIENCE) {
            bench_die("the server has stopped answering");
        }
    }
}

void
bench_run(bench_t *bench, const bench_workload_t *workload, int64_t count, int64_t seconds,
          int64_t rate)
{
    run_t run = {.bench = bench, .workload = workload, .count = count, .rate = rate};
    int poller = epoll_create1(EPOLL_CLOEXEC);

    run.idle = bench_checked(calloc((size_t) bench->n_sessions, sizeof(bench_session_t *)));

    for (int64_t i = 0; i < bench->n_sessions; i++) {
        bench_session_t *session = &bench->sessions[i];
        struct epoll_event event = {.events = EPOLLIN, .data.ptr = session};

        if (epoll_ctl(poller, EPOLL_CTL_ADD, SSL_get_fd(session->connection), &event) != 0) {
            bench_die("cannot watch a session: %s", strerror(errno));
        }

        session->sent = 0;

        if (workload->next != NULL) {
            run.idle[run.n_idle++] = session;
        }
    }

    memset(&bench->tally, 0, sizeof(bench->tally));
    run.started_at = run.answered_at = now();
    run.ends_at =
        seconds > 0 || workload->next == NULL ? run.started_at + seconds * BENCH_SECOND : 0;

    loop(&run, poller);

    bench->tally.elapsed = now() - run.started_at;
    close(poller);
    free(run.idle);
}
