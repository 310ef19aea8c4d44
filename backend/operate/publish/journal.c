/* Following the journal. A line says only where to look: the records are read as they are now. */

#include "core/dns_name.h"
#include "mappings/ipnetwork/reverse.h"
#include "operate/link/stream.h"
#include "operate/publish/source.h"

#define SPARE_NETWORKS 10000 /* outdated copies, beyond one for each network */

static void
mark_domain(epp_source_t *source, const char *name)
{
    if (epp_zone_has_label(source->mirror->origin, name)) {
        epp_source_mark_domain(source, epp_mirror_get(source->mirror, name));
    }

    /* Its serverHold decides on the glue below it, also if it is a domain of a zone below. */
    for (epp_owner_t *host = epp_mirror_family(source->mirror, name); host != NULL;
         host = host->relative) {
        if (epp_dns_name_within(host->name, name)) {
            epp_source_mark_host(source, host);
        }
    }
}

static void
mark_host(epp_source_t *source, const Epp__Change *change)
{
    epp_owner_t *host = epp_mirror_find(source->mirror, change->name);

    epp_source_mark_host(source, host);

    if (host != NULL && host->as_host && epp_streq(change->action, "rename")) {
        host->renamed = true;
    }
}

static void
mark(epp_source_t *source, const Epp__Change *change)
{
    const char *kind = change->kind;

    if (epp_streq(kind, "domain")) {
        mark_domain(source, change->name);

    } else if (epp_streq(kind, "host")) {
        mark_host(source, change);

    } else if (epp_streq(kind, "network")) {
        if (source->is_reverse && epp_map_get(&source->networks, change->name) == NULL) {
            epp_map_add(&source->networks, epp_strdup(&source->arena, change->name), source);
        }

    } else if (epp_streq(kind, "repository")
               || (epp_streq(kind, "pool") && epp_name_is_reverse(source->mirror->origin))
               || (epp_streq(kind, "zone")
                   && (epp_streq(change->action, "add") || epp_streq(change->action, "set")))) {
        source->lost = "the configuration has changed";
    }
}

static epp_result_t
visit_entry(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    const Epp__JournalEntry *entry = record;
    epp_source_t *source = data;

    (void) admin;
    (void) id;

    if (entry == NULL) {
        source->lost = "an entry of the journal is damaged";
    }

    for (size_t i = 0; entry != NULL && i < entry->n_changes; i++) {
        mark(source, entry->changes[i]);
    }

    return EPP_OK;
}

/* The journal is trimmed from its start, so while this entry is there, no later one was missed. */
static epp_result_t
check_position(epp_txn_t *txn, void *data)
{
    epp_source_t *source = data;
    const char *id = source->at.id;
    epp_items_t entry;

    EPP_TRY(epp_txn_query(txn, EPP_PEEK, EPP_ARGS("XRANGE", EPP_KEY_JOURNAL, id, id), &entry));

    if (entry.n == 0) {
        source->lost = "the journal was trimmed or rolled back";
    }

    return EPP_OK;
}

epp_result_t
epp_source_follow(epp_source_t *source)
{
    epp_stream_t stream = {EPP_KEY_JOURNAL, EPP_TYPE(journal_entry), visit_entry, source,
                           source->at};

    EPP_TRY(epp_stream_read(source->admin, &stream, NULL));
    EPP_TRY(*source->at.id != '\0' ? epp_admin_query(source->admin, check_position, source)
                                   : EPP_OK);
    EPP_TRY(source->lost == NULL ? epp_source_read_marked(source) : EPP_OK);
    source->at = stream.at;

    /* What was read may have been ahead of the journal, and lost in a fail-over. */
    if (source->admin->detours != source->detours) {
        source->lost = "the link to Redis has changed";
    }

    if (source->reverse.stale > source->reverse.networks.n + SPARE_NETWORKS) {
        source->lost = "outdated networks take up memory";
    }

    return EPP_OK;
}
