/* The lines of a master file, and the settings that its head is made of. */

#include "operate/zone/writer.h"

#include <inttypes.h>
#include <time.h>

#include "core/address.h"
#include "core/dns_name.h"
#include "core/text.h"

#define MAX_TTL INT32_MAX /* RFC 2181 section 8 */
#define MAX_MAILBOX 63    /* it becomes a label */
#define MAX_NAME 253

#define REFRESH 1800
#define RETRY 900
#define EXPIRE 1209600
#define MAX_NEGATIVE_TTL 900 /* a new domain should not stay unknown for long */

static void
begin_record(epp_buffer_t *out, const char *owner, int64_t ttl, const char *type)
{
    epp_buffer_add_text(out, owner);
    epp_buffer_add_text(out, ".\t");
    epp_buffer_add_number(out, ttl);
    epp_buffer_add_text(out, "\tIN\t");
    epp_buffer_add_text(out, type);
    epp_buffer_add_text(out, "\t");
}

void
epp_zonefile_record(epp_buffer_t *out, const char *owner, int64_t ttl, const char *type,
                    const char *data)
{
    begin_record(out, owner, ttl, type);
    epp_buffer_add_text(out, data);
    epp_buffer_add_text(out, "\n");
}

void
epp_zonefile_pointer(epp_buffer_t *out, const char *owner, int64_t ttl, const char *type,
                     const char *target)
{
    begin_record(out, owner, ttl, type);
    epp_buffer_add_text(out, target);
    epp_buffer_add_text(out, ".\n");
}

void
epp_zonefile_ds(epp_buffer_t *out, const char *owner, int64_t ttl, epp_ds_t ds)
{
    epp_zonefile_record(out, owner, ttl, "DS",
                        epp_format(out->arena, "%" PRIu32 " %" PRIu32 " %" PRIu32 " %s", ds.key_tag,
                                   ds.algorithm, ds.digest_type, ds.digest));
}

const char *
epp_zonefile_address_type(const char *address)
{
    return strchr(address, ':') != NULL ? "AAAA" : "A";
}

void
epp_zonefile_servers(epp_buffer_t *out, const char *owner, int64_t ttl, const char *servers)
{
    for (const char **server = epp_text_split(out->arena, servers); *server != NULL; server++) {
        epp_zonefile_pointer(out, owner, ttl, "NS",
                             epp_own_server_parse(out->arena, *server)->name);
    }
}

void
epp_zonefile_own_addresses(epp_buffer_t *out, const epp_config_t *config, const char *origin,
                           int64_t ttl)
{
    for (uint32_t i = 0; i < config->own_servers.n; i++) {
        const epp_own_server_t *server = config->own_servers.items[i].value;

        for (size_t j = 0; j < server->n_addresses && epp_dns_name_within(server->name, origin);
             j++) {
            epp_zonefile_record(out, server->name, ttl,
                                epp_zonefile_address_type(server->addresses[j]),
                                server->addresses[j]);
        }
    }
}

static const char *
hostmaster_of(epp_arena_t *arena, const char *origin, const epp_zone_policy_t *policy)
{
    return *policy->hostmaster != '\0' ? policy->hostmaster
                                       : epp_concat(arena, "hostmaster@", origin);
}

/* RFC 1035 section 8: the local part is one label, whatever dots it has. */
static const char *
mailbox_name(epp_arena_t *arena, const char *email)
{
    epp_buffer_t name = {.arena = arena};

    for (; *email != '@'; email++) {
        epp_buffer_add_text(&name, *email == '.' ? "\\" : "");
        epp_buffer_add(&name, email, 1);
    }

    return epp_format(arena, "%s.%s", epp_buffer_text(&name), email + 1);
}

void
epp_zonefile_apex(epp_buffer_t *out, const char *origin, const epp_zone_policy_t *policy,
                  uint32_t serial)
{
    epp_arena_t *arena = out->arena;
    const char *first = epp_text_split(arena, policy->name_servers)[0];

    epp_zonefile_record(
        out, origin, policy->ttl, "SOA",
        epp_format(arena, "%s. %s. %" PRIu32 " %d %d %d %" PRId64,
                   epp_own_server_parse(arena, first)->name,
                   mailbox_name(arena, hostmaster_of(arena, origin, policy)), serial, REFRESH,
                   RETRY, EXPIRE, policy->ttl < MAX_NEGATIVE_TTL ? policy->ttl : MAX_NEGATIVE_TTL));
    epp_zonefile_servers(out, origin, policy->ttl, policy->name_servers);
}

/* It follows the real clock, so that it still rises after a fail-over or a restored backup. */
epp_result_t
epp_zonefile_serial(epp_txn_t *txn, const char *origin, uint32_t *serial)
{
    int64_t last, now = time(NULL);

    EPP_TRY(
        epp_txn_query_number(txn, EPP_RELY, EPP_ARGS("HGET", EPP_KEY_ZONE_SERIALS, origin), &last));

    int64_t next = last < now ? now : last + 1;

    epp_txn_count(txn, EPP_KEY_ZONE_SERIALS, origin, next - last);
    *serial = (uint32_t) next; /* RFC 1982 lets it wrap */

    return EPP_OK;
}

static const char *
server_fault(epp_arena_t *arena, const char *origin, const char *text)
{
    const epp_own_server_t *server = epp_own_server_parse(arena, text);
    const char *name = server->name, *fault = epp_dns_name_fault(name);
    epp_ip_t ip;

    if (fault != NULL) {
        return epp_format(arena, "name-servers cannot have \"%s\": %s", name, fault);
    }

    if (server->n_addresses == 0 && epp_dns_name_within(name, origin)) {
        return epp_format(arena,
                          "%s lies in the zone, so give its addresses: name-servers=%s/ADDRESS",
                          name, name);
    }

    for (size_t i = 0; i < server->n_addresses; i++) {
        if (!epp_ip_parse(server->addresses[i], &ip)) {
            return epp_format(arena, "name-servers cannot have \"%s\": it is no IP address",
                              server->addresses[i]);
        }
    }

    return NULL;
}

static bool
is_mailbox(epp_arena_t *arena, const char *email)
{
    size_t len = strspn(email, EPP_LETTERS EPP_DIGITS "._+-");

    return len > 0 && len <= MAX_MAILBOX && email[len] == '@' && strlen(email) <= MAX_NAME
           && epp_dns_name_fault(epp_text_lower(arena, email + len + 1)) == NULL;
}

const char *
epp_zonefile_policy_fault(epp_arena_t *arena, const char *origin, const epp_zone_policy_t *policy)
{
    const char **server = epp_text_split(arena, policy->name_servers), *fault = NULL;

    if (policy->ttl > MAX_TTL) {
        return "ttl is at most 2147483647s";
    }

    if (!is_mailbox(arena, hostmaster_of(arena, origin, policy))) {
        return "hostmaster takes an e-mail address such as dns@example.net";
    }

    for (; *server != NULL && fault == NULL; server++) {
        fault = server_fault(arena, origin, *server);
    }

    return fault;
}
