/* Makes what a workload needs, before the clock starts. */

#include "bench.h"

#define ATTEMPTS 5 /* since a server under load may fail a command now and then */

static int64_t
take_item(bench_t *bench, bench_session_t *session)
{
    return session->command.item = bench->todo.items[bench->todo.next++];
}

static void
look_for_domain(bench_t *bench, bench_session_t *session)
{
    bench_info(bench, &session->command, take_item(bench, session));
}

static void
make_host(bench_t *bench, bench_session_t *session)
{
    bench_create_host(bench, &session->command, take_item(bench, session));
    session->command.other_code = EPP_OBJECT_EXISTS;
}

static void
make_holder(bench_t *bench, bench_session_t *session)
{
    bench_create_contact(bench, &session->command, BENCH_REGISTERED, take_item(bench, session));
    session->command.other_code = EPP_OBJECT_EXISTS;
}

static void
make_domain(bench_t *bench, bench_session_t *session)
{
    int64_t number = take_item(bench, session);

    bench_create_domain(bench, &session->command, BENCH_REGISTERED, number, number);
    session->command.other_code = EPP_OBJECT_EXISTS;
}

static void
make_contact(bench_t *bench, bench_session_t *session)
{
    bench_create_contact(bench, &session->command, bench->run, take_item(bench, session));
    session->command.other_code = EPP_OBJECT_EXISTS;
}

/* Like make_contact(), for as long as the step lasts. */
static void
make_next_contact(bench_t *bench, bench_session_t *session)
{
    bench_create_contact(bench, &session->command, bench->run, bench->n_contacts++);
}

/* The numbers below n. */
static int64_t *
all_of(int64_t n)
{
    int64_t *items = bench_checked(calloc((size_t) n + 1, sizeof(*items)));

    for (int64_t i = 0; i < n; i++) {
        items[i] = i;
    }

    return items;
}

/* Sends a command for each item. Leaves those that got a wrong answer, and gives their number. */
static int64_t
try_each(bench_t *bench, bench_next_pt next, int64_t *items, int64_t n)
{
    bench->todo = (bench_todo_t){.items = items};

    if (n > 0) {
        bench_run(bench, &(bench_workload_t){.next = next}, n, 0, 0);
    }

    bench->todo.items = NULL;

    return bench->todo.n_again;
}

/* For the given items, or else for the numbers below n. */
static void
make_each(bench_t *bench, bench_next_pt next, const int64_t *given, int64_t n)
{
    int64_t *items = all_of(n);

    if (given != NULL) {
        memcpy(items, given, (size_t) n * sizeof(*items));
    }

    for (int attempt = 0; attempt < ATTEMPTS && n > 0; attempt++) {
        n = try_each(bench, next, items, n);
    }

    if (n > 0) {
        bench_die("could not set up the objects: %s", bench->tally.first_failure);
    }

    free(items);
}

static void
make_domains(bench_t *bench)
{
    int64_t *missing = all_of(bench->n_domains);
    int64_t n = try_each(bench, look_for_domain, missing, bench->n_domains);

    make_each(bench, make_holder, missing, n);
    make_each(bench, make_domain, missing, n);
    free(missing);
}

/* A contact is quicker to make than a domain, so as many seconds of them are enough. */
static void
make_contacts(bench_t *bench)
{
    int64_t commands = bench->count > 0 ? bench->count : bench->rate * bench->seconds;
    int percent = bench->workload->creates;

    if (commands > 0) {
        bench->n_contacts = commands * percent / 100 + 1;
        make_each(bench, make_contact, NULL, bench->n_contacts);
        return;
    }

    bench_run(bench, &(bench_workload_t){.next = make_next_contact}, 0,
              bench->seconds * percent / 100 + 1, 0);

    if (bench->tally.failures > 0) {
        make_each(bench, make_contact, NULL, bench->n_contacts);
    }
}

void
bench_prepare(bench_t *bench)
{
    const bench_workload_t *workload = bench->workload;

    if (!bench->prepared && (workload->domains || workload->creates > 0)) {
        make_each(bench, make_host, NULL, INT64_C(2) * BENCH_PROVIDERS);
    }

    if (!bench->prepared && workload->domains) {
        make_domains(bench);
    }

    if (workload->creates > 0) {
        make_contacts(bench);
    }
}
