/* The commands that are sent, and what makes the answer to each right. */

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

#define HOST(n) "ns" n ".provider%" PRId64 ".eppbench.invalid"
#define CONTACT "%s-%" PRId64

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

int64_t
bench_pick(bench_t *bench, int64_t n)
{
    return nrand48(bench->random) % n;
}

/* As in a real registry, a few have most of the domains: the first has a sixth. */
static int64_t
pick_provider(bench_t *bench)
{
    double lot = erand48(bench->random);

    return (int64_t) (BENCH_PROVIDERS * lot * lot * lot);
}

void
bench_hello(bench_t *bench, bench_command_t *command)
{
    (void) bench;
    frame(command, (int) (stpcpy(command->frame + 4, HEAD "<hello/></epp>") - command->frame - 4));
    command->name[0] = command->cltrid[0] = '\0';
    command->code = 0;
}

void
bench_poll(bench_t *bench, bench_command_t *command)
{
    compose(bench, command, "<poll op=\"req\"/>");
    command->name[0] = '\0';
    command->code = EPP_NO_MESSAGES;
    command->other_code = EPP_ACK_TO_DEQUEUE;
}

void
bench_check(bench_t *bench, bench_command_t *command, int64_t number, bool available)
{
    name_it(bench, command, available ? "unused" : BENCH_REGISTERED, number);
    compose(bench, command,
            OPEN("domain", "check") LEAF("domain:name", "%s") CLOSE("domain", "check"),
            command->name);
    command->available = available;
}

void
bench_info(bench_t *bench, bench_command_t *command, int64_t number)
{
    name_it(bench, command, BENCH_REGISTERED, number);
    compose(bench, command,
            OPEN("domain", "info") LEAF("domain:name", "%s") CLOSE("domain", "info"),
            command->name);
}

void
bench_update(bench_t *bench, bench_command_t *command, int64_t number)
{
    name_it(bench, command, BENCH_REGISTERED, number);
    compose(bench, command,
            OPEN("domain", "update") LEAF("domain:name", "%s")
                LEAF("domain:chg", AUTH_INFO("domain")) CLOSE("domain", "update"),
            command->name);
    command->name[0] = '\0';
}

void
bench_create_host(bench_t *bench, bench_command_t *command, int64_t number)
{
    snprintf(command->name, sizeof(command->name), HOST("%d"), (int) (number % 2) + 1, number / 2);
    compose(bench, command, OPEN("host", "create") LEAF("host:name", "%s") CLOSE("host", "create"),
            command->name);
}

void
bench_create_contact(bench_t *bench, bench_command_t *command, const char *series, int64_t number)
{
    snprintf(command->name, sizeof(command->name), CONTACT, series, number);

    /* clang-format off */
    compose(bench, command,
            OPEN("contact", "create") LEAF("contact:id", "%s")
            "<contact:postalInfo type=\"int\">" LEAF("contact:name", "Load Test")
            LEAF("contact:addr", LEAF("contact:street", "1 Bench Street")
                                 LEAF("contact:city", "Oslo") LEAF("contact:cc", "NO"))
            "</contact:postalInfo>" LEAF("contact:voice", "+47.21000000")
            LEAF("contact:email", "%s@example.net")
            AUTH_INFO("contact") CLOSE("contact", "create"),
            command->name, command->name);
    /* clang-format on */
}

void
bench_create_domain(bench_t *bench, bench_command_t *command, const char *series, int64_t number,
                    int64_t contact)
{
    int64_t provider = pick_provider(bench);
    char id[40];

    name_it(bench, command, series, number);
    snprintf(id, sizeof(id), CONTACT, series, contact);

    /* clang-format off */
    compose(bench, command,
            OPEN("domain", "create") LEAF("domain:name", "%s")
            "<domain:period unit=\"y\">1</domain:period>"
            LEAF("domain:ns", LEAF("domain:hostObj", HOST("1")) LEAF("domain:hostObj", HOST("2")))
            LEAF("domain:registrant", "%s")
            "<domain:contact type=\"admin\">%s</domain:contact>"
            "<domain:contact type=\"tech\">%s</domain:contact>"
            AUTH_INFO("domain") CLOSE("domain", "create"),
            command->name, provider, provider, id, id, id);
    /* clang-format on */
}
