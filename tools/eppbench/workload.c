/* The commands of each workload. */

#include <arpa/inet.h>
#include <inttypes.h>
#include <stdarg.h>

#include "bench.h"

#define HEAD \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?><epp xmlns=\"urn:ietf:params:xml:ns:epp-1.0\">"
#define OPEN(kind, verb) \
    "<" verb "><" kind ":" verb " xmlns:" kind "=\"urn:ietf:params:xml:ns:" kind "-1.0\">"
#define CLOSE(kind, verb) "</" kind ":" verb "></" verb ">"
#define LEAF(name, text) "<" name ">" text "</" name ">"
#define AUTH_INFO(kind) LEAF(kind ":authInfo", LEAF(kind ":pw", "Bn7#qT2$xW9-kLm4_Zr6!Hc"))

#define HOSTS 2
#define CONTACTS 3
#define HOST(n) "ns" n ".eppbench.invalid"
#define CONTACT(n) "eppbench-" n

static void
frame(bench_command_t *command, int len)
{
    uint32_t header = htonl((uint32_t) len + 4);

    memcpy(command->frame, &header, 4);
    command->len = (size_t) len + 4;
    command->other_code = command->available = -1;
    command->contested = -1;
}

__attribute__((format(printf, 3, 4))) static void
compose(bench_t *bench, bench_command_t *command, const char *body, ...)
{
    char *start = command->frame + 4, *p = stpcpy(start, HEAD "<command>");
    va_list args;

    va_start(args, body);
    p += vsnprintf(p, BENCH_FRAME_SIZE - 256, body, args);
    va_end(args);

    snprintf(command->cltrid, sizeof(command->cltrid), "%s-%" PRId64 "x", bench->run,
             ++bench->serial);
    p = stpcpy(stpcpy(stpcpy(p, "<clTRID>"), command->cltrid), "</clTRID></command></epp>");

    frame(command, (int) (p - start));
    command->code = EPP_OK;
}

static void
name_it(const bench_t *bench, bench_command_t *command, const char *series, int64_t number)
{
    snprintf(command->name, sizeof(command->name), "%s-%" PRId64 ".%s", series, number,
             bench->zone);
}

static int64_t
pick(bench_t *bench, int64_t n)
{
    return nrand48(bench->random) % n;
}

static void
hello(bench_t *bench, bench_session_t *session)
{
    bench_command_t *command = &session->command;

    (void) bench;
    frame(command, (int) (stpcpy(command->frame + 4, HEAD "<hello/></epp>") - command->frame - 4));
    command->name[0] = command->cltrid[0] = '\0';
    command->code = 0;
}

static void
check(bench_t *bench, bench_session_t *session)
{
    bench_command_t *command = &session->command;
    bool available = pick(bench, 2);

    name_it(bench, command, available ? "unused" : "bench", pick(bench, bench->n_domains));
    compose(bench, command,
            OPEN("domain", "check") LEAF("domain:name", "%s") CLOSE("domain", "check"),
            command->name);
    command->available = available;
}

static void
info_of(bench_t *bench, bench_command_t *command, int64_t number)
{
    name_it(bench, command, "bench", number);
    compose(bench, command,
            OPEN("domain", "info") LEAF("domain:name", "%s") CLOSE("domain", "info"),
            command->name);
}

static void
info(bench_t *bench, bench_session_t *session)
{
    info_of(bench, &session->command, pick(bench, bench->n_domains));
}

static void
create_named(bench_t *bench, bench_command_t *command, const char *series, int64_t number)
{
    name_it(bench, command, series, number);

    /* clang-format off */
    compose(bench, command,
            OPEN("domain", "create") LEAF("domain:name", "%s")
            "<domain:period unit=\"y\">1</domain:period>"
            LEAF("domain:ns", LEAF("domain:hostObj", HOST("1")) LEAF("domain:hostObj", HOST("2")))
            LEAF("domain:registrant", CONTACT("1"))
            "<domain:contact type=\"admin\">" CONTACT("2") "</domain:contact>"
            "<domain:contact type=\"tech\">" CONTACT("3") "</domain:contact>"
            AUTH_INFO("domain") CLOSE("domain", "create"),
            command->name);
    /* clang-format on */
}

static void
create(bench_t *bench, bench_session_t *session)
{
    create_named(bench, &session->command, bench->run, bench->serial);
}

static void
drop(bench_t *bench, bench_session_t *session)
{
    create_named(bench, &session->command, bench->run, session->sent);
    session->command.other_code = EPP_OBJECT_EXISTS;
    session->command.contested = session->sent;
}

static void
update(bench_t *bench, bench_session_t *session)
{
    bench_command_t *command = &session->command;

    name_it(bench, command, "bench", pick(bench, bench->n_domains));
    compose(bench, command,
            OPEN("domain", "update") LEAF("domain:name", "%s")
                LEAF("domain:chg", AUTH_INFO("domain")) CLOSE("domain", "update"),
            command->name);
    command->name[0] = '\0';
}

static void
poll_queue(bench_t *bench, bench_session_t *session)
{
    compose(bench, &session->command, "<poll op=\"req\"/>");
    session->command.name[0] = '\0';
    session->command.code = EPP_NO_MESSAGES;
    session->command.other_code = EPP_ACK_TO_DEQUEUE;
}

static void
mix(bench_t *bench, bench_session_t *session)
{
    static const struct {
        int percent;
        void (*next)(bench_t *bench, bench_session_t *session);
    } shares[] = {{60, check}, {25, info}, {5, create}, {5, update}, {3, hello}, {2, poll_queue}};
    size_t i = 0;

    for (int64_t lot = pick(bench, 100); lot >= shares[i].percent; i++) {
        lot -= shares[i].percent;
    }

    shares[i].next(bench, session);
}

/* clang-format off */
const bench_workload_t bench_workloads[] = {
    {"hello",  "<hello>",                                                false, false, hello},
    {"check",  "checks of one name, half of them taken",                 true,  true,  check},
    {"info",   "infos of registered names",                              true,  true,  info},
    {"create", "creates that share two hosts and three contacts",        true,  false, create},
    {"mix",    "60% check, 25% info, 5% create, 5% update, hello, poll", true,  true,  mix},
    {"drop",   "every session creates the same names; one must win",     true,  false, drop},
    {"idle",   "logs the sessions in, and holds them",                   false, false, NULL},
    {.name = NULL},
};
/* clang-format on */

static void
make_link(bench_t *bench, bench_session_t *session)
{
    int n = (int) bench->next_domain++;

    /* clang-format off */
    if (n < HOSTS) {
        compose(bench, &session->command,
                OPEN("host", "create") LEAF("host:name", HOST("%d")) CLOSE("host", "create"), n + 1);

    } else {
        compose(bench, &session->command,
                OPEN("contact", "create") LEAF("contact:id", CONTACT("%d"))
                "<contact:postalInfo type=\"int\">" LEAF("contact:name", "Load Test")
                LEAF("contact:addr", LEAF("contact:street", "1 Bench Street")
                                     LEAF("contact:city", "Oslo") LEAF("contact:cc", "NO"))
                "</contact:postalInfo>" LEAF("contact:voice", "+47.21000000")
                LEAF("contact:email", "load@example.net")
                AUTH_INFO("contact") CLOSE("contact", "create"),
                n - HOSTS + 1);
    }
    /* clang-format on */

    session->command.name[0] = '\0';
    session->command.other_code = EPP_OBJECT_EXISTS;
}

static void
probe(bench_t *bench, bench_session_t *session)
{
    info_of(bench, &session->command, bench->n_domains - 1);
    session->command.other_code = EPP_OBJECT_MISSING;
}

static void
fill(bench_t *bench, bench_session_t *session)
{
    create_named(bench, &session->command, "bench", bench->next_domain++);
    session->command.other_code = EPP_OBJECT_EXISTS;
}

static void
run_step(bench_t *bench, void (*next)(bench_t *, bench_session_t *), int64_t count)
{
    bench->next_domain = 0;
    bench_run(bench, &(bench_workload_t){.next = next}, count, 0, 0);

    if (bench->tally.failures > 0) {
        bench_die("could not set up the objects: %s", bench->tally.first_failure);
    }
}

void
bench_prepare(bench_t *bench)
{
    if (bench->workload->links) {
        run_step(bench, make_link, HOSTS + CONTACTS);
    }

    if (bench->workload->domains) {
        run_step(bench, probe, 1);

        /* They are made in order, so the last stands for all. */
        if (bench->tally.codes[EPP_OBJECT_MISSING] > 0) {
            run_step(bench, fill, bench->n_domains);
        }
    }
}
