/* What the parts of eppbench share. */

#ifndef BENCH_H
#define BENCH_H

#include <string.h>

#include "client/client.h"

#define BENCH_FRAME_SIZE 2048 /* holds any command that is sent */
#define BENCH_NAME_SIZE 320
#define BENCH_PROVIDERS 200 /* each has a pair of name servers */
#define BENCH_SECOND INT64_C(1000000000)

typedef struct bench_s bench_t;

/* A command, and what makes its answer right. */
typedef struct {
    char frame[BENCH_FRAME_SIZE];
    size_t len;
    char name[BENCH_NAME_SIZE]; /* that the answer must hold; may be empty */
    char cltrid[40];            /* likewise */
    int code, other_code;       /* 0 for a greeting; another that will do */
    int available;              /* 1 or 0 for a check, else -1 */
    int64_t contested;          /* the number of a name in a drop, else -1 */
    int64_t item;               /* the number of the object that is being set up */
} bench_command_t;

typedef struct {
    SSL *connection;
    bench_command_t command;
    int64_t sent;   /* commands so far */
    int64_t due_at; /* when the one in hand was to be sent; 0 if there is none */
    char *answer;
    size_t received, size;
} bench_session_t;

/* Makes a session's next command. */
typedef void (*bench_next_pt)(bench_t *bench, bench_session_t *session);

typedef struct {
    const char *name, *help;
    bool domains;       /* whether the registered names must exist first */
    int creates;        /* the percentage of its commands that need a new contact */
    bench_next_pt next; /* NULL for a workload that only holds its sessions */
} bench_workload_t;

/* The numbers of the objects that a step of the set-up has yet to make. */
typedef struct {
    int64_t *items; /* NULL when no step runs */
    int64_t next;
    int64_t n_again; /* those that got a wrong answer take the places of those that were sent */
} bench_todo_t;

#define BENCH_BUCKETS 4096

typedef struct {
    int64_t commands, right, failures, elapsed;
    int64_t codes[EPP_SESSION_LIMIT + 1];
    int64_t latencies[BENCH_BUCKETS]; /* of the right answers */
    char first_failure[1024];
} bench_tally_t;

struct bench_s {
    client_options_t client;
    const char *registrar, *password, *zone;
    const bench_workload_t *workload;
    int64_t n_sessions, seconds, count, rate, n_domains, seed;
    bool json, bare, prepared;

    bench_session_t *sessions;
    char run[16]; /* makes the names of this run new */
    unsigned short random[3];
    int64_t serial;
    int64_t n_contacts, n_creates; /* of this run */
    bench_todo_t todo;
    unsigned char *winners; /* of each name in a drop */
    int64_t n_contested;
    bench_tally_t tally;
};

/* Ends with a row that has no name. */
extern const bench_workload_t bench_workloads[];

/* Prints a message, and ends the process with status 1. */
_Noreturn void bench_die(const char *format, ...) __attribute__((format(printf, 1, 2)));
void *bench_checked(void *memory) __attribute__((returns_nonnull));

/* ---- frames.c. A domain is "SERIES-NUMBER.ZONE", and a contact "SERIES-NUMBER". ---- */

#define BENCH_REGISTERED "bench" /* the series of the names that are set up */

/* At random, below n. */
int64_t bench_pick(bench_t *bench, int64_t n);
void bench_hello(bench_t *bench, bench_command_t *command);
void bench_poll(bench_t *bench, bench_command_t *command);
void bench_check(bench_t *bench, bench_command_t *command, int64_t number, bool available);
void bench_info(bench_t *bench, bench_command_t *command, int64_t number);
void bench_update(bench_t *bench, bench_command_t *command, int64_t number);
void bench_create_host(bench_t *bench, bench_command_t *command, int64_t number);
void bench_create_contact(bench_t *bench, bench_command_t *command, const char *series,
                          int64_t number);
/* With a contact of the same series in three roles, and the name servers of some provider. */
void bench_create_domain(bench_t *bench, bench_command_t *command, const char *series,
                         int64_t number, int64_t contact);

/* ---- setup.c ---- */

/* Makes the hosts, contacts and domains that the workload needs, unless they exist. */
void bench_prepare(bench_t *bench);

/* ---- engine.c ---- */

void bench_connect(bench_t *bench);
void bench_disconnect(bench_t *bench);
/* Runs a workload until "count" commands are answered or the time is up; 0 means no such bound. */
void bench_run(bench_t *bench, const bench_workload_t *workload, int64_t count, int64_t seconds,
               int64_t rate);

/* ---- tally.c ---- */

/* Checks an answer against its command, and counts it. */
void bench_judge(bench_t *bench, const bench_command_t *command, const char *answer,
                 int64_t latency);
void bench_report(bench_t *bench);

#endif
