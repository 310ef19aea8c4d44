/* Which commands each workload sends. */

#include "bench.h"

#define MIX_CREATES 5 /* percent */

static void
hello(bench_t *bench, bench_session_t *session)
{
    bench_hello(bench, &session->command);
}

static void
check(bench_t *bench, bench_session_t *session)
{
    bool available = bench_pick(bench, 2);

    bench_check(bench, &session->command, bench_pick(bench, bench->n_domains), available);
}

static void
info(bench_t *bench, bench_session_t *session)
{
    bench_info(bench, &session->command, bench_pick(bench, bench->n_domains));
}

/* If a run outlasts the contacts that were made for it, they are used again. */
static void
create(bench_t *bench, bench_session_t *session)
{
    int64_t number = bench->n_creates++;

    bench_create_domain(bench, &session->command, bench->run, number, number % bench->n_contacts);
}

static void
drop(bench_t *bench, bench_session_t *session)
{
    bench_create_domain(bench, &session->command, bench->run, session->sent,
                        bench->n_creates++ % bench->n_contacts);
    session->command.other_code = EPP_OBJECT_EXISTS;
    session->command.contested = session->sent;
}

static void
update(bench_t *bench, bench_session_t *session)
{
    bench_update(bench, &session->command, bench_pick(bench, bench->n_domains));
}

static void
poll_queue(bench_t *bench, bench_session_t *session)
{
    bench_poll(bench, &session->command);
}

static void
mix(bench_t *bench, bench_session_t *session)
{
    static const struct {
        int percent;
        bench_next_pt next;
    } shares[] = {{60, check}, {25, info}, {MIX_CREATES, create},
                  {5, update}, {3, hello}, {2, poll_queue}};
    size_t i = 0;

    for (int64_t lot = bench_pick(bench, 100); lot >= shares[i].percent; i++) {
        lot -= shares[i].percent;
    }

    shares[i].next(bench, session);
}

/* clang-format off */
const bench_workload_t bench_workloads[] = {
    {"hello",  "<hello>",                                                false, 0,           hello},
    {"check",  "checks of one name, half of them taken",                 true,  0,           check},
    {"info",   "infos of registered names",                              true,  0,           info},
    {"create", "creates of domains, each with a contact of its own",     false, 100,         create},
    {"mix",    "60% check, 25% info, 5% create, 5% update, hello, poll", true,  MIX_CREATES, mix},
    {"drop",   "every session creates the same names; one must win",     false, 100,         drop},
    {"idle",   "logs the sessions in, and holds them",                   false, 0,           NULL},
    {.name = NULL},
};
/* clang-format on */
