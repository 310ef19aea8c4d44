/* The lines of a master file. */

#include "operate/zone/master_file.h"

#include <inttypes.h>
#include <time.h>

#include "core/text.h"
#include "operate/zone/settings.h"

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
epp_master_file_soa(epp_buffer_t *out, const epp_zone_t *zone, uint32_t serial)
{
    epp_arena_t *arena = out->arena;
    const char *first = epp_text_split(arena, zone->policy.name_servers)[0];
    int64_t ttl = zone->policy.ttl;

    begin_record(out, zone->name, ttl, "SOA");
    epp_buffer_add_text(out, epp_format(arena, "%s. %s. %" PRIu32 " %d %d %d %" PRId64 "\n",
                                        epp_own_server_parse(arena, first)->name,
                                        mailbox_name(arena, epp_zone_hostmaster(arena, zone)),
                                        serial, REFRESH, RETRY, EXPIRE,
                                        ttl < MAX_NEGATIVE_TTL ? ttl : MAX_NEGATIVE_TTL));
}

void
epp_master_file_records(epp_buffer_t *out, const epp_rrs_t *rrs)
{
    for (const epp_rr_t *rr = rrs->first; rr != NULL; rr = rr->next) {
        if (rr->fault != NULL) {
            epp_buffer_add_text(out, epp_format(out->arena, "; %s: ", rr->fault));
        }

        begin_record(out, rr->owner, rr->ttl, epp_rr_type_names[rr->type]);
        epp_buffer_add_text(out, rr->data);
        epp_buffer_add_text(out, epp_rr_holds_name(rr->type) ? ".\n" : "\n");
    }
}

/* It follows the real clock, so that it still rises after a fail-over or a restored backup. */
epp_result_t
epp_master_file_serial(epp_txn_t *txn, const char *origin, uint32_t *serial)
{
    int64_t last, now = time(NULL);

    EPP_TRY(
        epp_txn_query_number(txn, EPP_RELY, EPP_ARGS("HGET", EPP_KEY_ZONE_SERIALS, origin), &last));

    int64_t next = last < now ? now : last + 1;

    epp_txn_count(txn, EPP_KEY_ZONE_SERIALS, origin, next - last);
    *serial = (uint32_t) next; /* RFC 1982 lets it wrap */

    return EPP_OK;
}
