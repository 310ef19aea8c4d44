/*
 * A search. No index leads from a host or a contact to its users, so it scans. It asks first what
 * a key can answer, then what a stored record can, and only then what needs the time or more reads.
 */

#include "core/address.h"
#include "core/calendar.h"
#include "core/dns_name.h"
#include "core/text.h"
#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "operate/link/admin.h"
#include "operate/objects.h"
#include "operate/search/pattern.h"
#include "registry/object/status.h"
#include "registry/registrar/registrar.h"

#define GRACE_STATUSES \
    EPP_ADD_PERIOD "|" EPP_RENEW_PERIOD "|" EPP_AUTO_RENEW_PERIOD "|" EPP_TRANSFER_PERIOD \
                   "|" EPP_REDEMPTION_PERIOD "|" EPP_PENDING_RESTORE

typedef struct {
    const epp_search_t *asked;
    epp_view_pt visit;
    void *data;
    epp_progress_pt progress;
    size_t seen;

    /* What was made of the words. */
    epp_arena_t arena;
    const epp_kind_t *kind;
    const char *pattern, *host_id, **statuses;
    epp_ip_t prefix;
    unsigned bits;
    int64_t before, after;

    /* The batch. */
    const char **names;
    size_t n_names, n_views;
    epp_view_t *views;
} sieve_t;

/* ---- The words. A slip must not look like a search that found nothing. ---- */

static bool
is_grace(const char *status)
{
    return epp_word_index(GRACE_STATUSES, status, strlen(status)) >= 0;
}

static epp_result_t
read_statuses(epp_txn_t *txn, sieve_t *sieve)
{
    sieve->statuses = epp_text_split(&sieve->arena, sieve->asked->statuses);

    for (const char **status = sieve->statuses; status == sieve->statuses || *status != NULL;
         status++) {
        if (*status == NULL
            || (epp_status_named(*status) == 0
                && !(sieve->kind == &epp_domain_kind && is_grace(*status)))) {
            return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                              "\"%s\" is no status of a %s; write it as the RFCs do, such as "
                              "serverUpdateProhibited, pendingDelete or ok",
                              *status != NULL ? *status : "", sieve->kind->name);
        }
    }

    return EPP_OK;
}

/* An expiry lies ahead, so a duration counts from now on. */
static epp_result_t
read_expiry(epp_txn_t *txn, const char *text, bool end, int64_t *time)
{
    if (text != NULL && epp_duration_parse(text, time)) {
        *time += txn->now;
        return EPP_OK;
    }

    return text == NULL || epp_moment_parse(txn->pool, text, end, time)
               ? EPP_OK
               : epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                            "\"%s\" is not a time such as 2030-01-31, 2030-01-31T12:00:00Z or 30d "
                            "(from now)",
                            text);
}

static epp_result_t
read_servers(epp_txn_t *txn, sieve_t *sieve)
{
    const epp_search_t *asked = sieve->asked;
    bool objects = epp_kind_offered(&epp_host_kind, txn->config);
    epp_object_t *host;

    if (asked->address != NULL && !epp_prefix_parse(asked->address, &sieve->prefix, &sieve->bits)) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "\"%s\" is not an address such as 192.0.2.1, nor a prefix such as "
                          "2001:db8::/32",
                          asked->address);
    }

    if (asked->address != NULL && objects != (sieve->kind == &epp_host_kind)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "In this registry addresses belong to %ss; search those",
                          objects ? "host" : "domain");
    }

    if (asked->host == NULL || !objects) {
        return asked->host != NULL ? epp_require_name(txn, &epp_host_kind, NULL, asked->host)
                                   : EPP_OK;
    }

    EPP_TRY(epp_object_load(txn, &epp_host_kind, asked->host, &host));
    sieve->host_id = epp_strdup(&sieve->arena, host->id);

    return EPP_OK;
}

static epp_result_t
read_pattern(epp_txn_t *txn, sieve_t *sieve)
{
    const char *match = sieve->asked->match;

    sieve->pattern = epp_pattern_new(&sieve->arena, match, sieve->kind == &epp_contact_kind);

    return sieve->pattern != NULL && *match != '\0'
               ? EPP_OK
               : epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                            "A pattern is text in UTF-8, such as shop*");
}

static epp_result_t
read_words(epp_txn_t *txn, void *data)
{
    sieve_t *sieve = data;
    const epp_search_t *asked = sieve->asked;
    const Epp__Zone *zone;
    epp_registrar_t *registrar;
    epp_object_t *contact;

    EPP_TRY(epp_require_kind(txn, asked->kind, &sieve->kind));
    EPP_TRY(asked->zone != NULL ? epp_zone_get(txn, asked->zone, &zone) : EPP_OK);
    EPP_TRY(asked->statuses != NULL ? read_statuses(txn, sieve) : EPP_OK);
    EPP_TRY(asked->match != NULL ? read_pattern(txn, sieve) : EPP_OK);
    EPP_TRY(read_expiry(txn, asked->expires_before, false, &sieve->before));
    EPP_TRY(read_expiry(txn, asked->expires_after, true, &sieve->after));
    EPP_TRY(read_servers(txn, sieve));
    EPP_TRY(asked->contact != NULL
                ? epp_object_load(txn, &epp_contact_kind, asked->contact, &contact)
                : EPP_OK);

    return asked->registrar != NULL ? epp_registrar_load(txn, asked->registrar, &registrar)
                                    : EPP_OK;
}

/* ---- The questions ---- */

static bool
name_passes(const sieve_t *sieve, epp_arena_t *arena, const epp_config_t *config, const char *name)
{
    if (sieve->asked->zone != NULL) {
        const char *dot = strchr(name, '.');
        const epp_zone_t *zone = dot != NULL ? epp_zone_of(config, dot + 1) : NULL;

        if (zone == NULL || !epp_streq(zone->name, sieve->asked->zone)) {
            return false;
        }
    }

    return sieve->pattern == NULL || sieve->kind == &epp_contact_kind
           || epp_pattern_matches_name(arena, sieve->pattern, name);
}

static bool
has_address(const sieve_t *sieve, const char *const *addresses, size_t n)
{
    epp_ip_t ip;

    for (size_t i = 0; i < n; i++) {
        if (epp_ip_parse(addresses[i], &ip)
            && epp_prefix_contains(&sieve->prefix, sieve->bits, &ip)) {
            return true;
        }
    }

    return false;
}

static bool
servers_pass(const sieve_t *sieve, const epp_domain_t *domain)
{
    bool named = sieve->asked->host == NULL, addressed = sieve->asked->address == NULL;

    for (size_t i = 0; i < domain->n_servers; i++) {
        const epp_name_server_t *server = domain->servers[i];

        named = named
                || (sieve->host_id != NULL ? epp_streq(server->host, sieve->host_id)
                                           : epp_streq(server->name, sieve->asked->host));
        addressed = addressed || has_address(sieve, server->addresses, server->n_addresses);
    }

    return named && addressed;
}

static bool
contact_matches(epp_arena_t *arena, const char *pattern, const epp_object_t *object)
{
    const epp_contact_t *contact = object->contact;

    for (size_t i = 0; i < contact->n_postal; i++) {
        if (epp_pattern_matches(arena, pattern, contact->postal[i]->name)
            || epp_pattern_matches(arena, pattern, contact->postal[i]->org)) {
            return true;
        }
    }

    return epp_pattern_matches(arena, pattern, contact->email)
           || epp_pattern_matches(arena, pattern, object->name);
}

/* What time does not change. */
static bool
record_passes(epp_txn_t *txn, const sieve_t *sieve, const epp_object_t *object)
{
    if (object->domain != NULL) {
        return servers_pass(sieve, object->domain);
    }

    if (object->host != NULL && sieve->asked->address != NULL) {
        return has_address(sieve, object->host->addresses, object->host->n_addresses);
    }

    return object->contact == NULL || sieve->pattern == NULL
           || contact_matches(txn->pool, sieve->pattern, object);
}

static bool
links_to(epp_contact_link_t *const *links, size_t n, const char *id)
{
    while (n > 0 && !epp_streq(links[n - 1]->id, id)) {
        n--;
    }

    return n > 0;
}

static bool
uses_contact(const epp_object_t *object, const char *id)
{
    const Epp__Network *network = object->network;

    return object->domain != NULL
               ? links_to(object->domain->contacts, object->domain->n_contacts, id)
               : network != NULL
                     && (epp_streq(network->holder, id)
                         || links_to(network->contacts, network->n_contacts, id));
}

static bool
object_passes(const sieve_t *sieve, const epp_object_t *object)
{
    const epp_search_t *asked = sieve->asked;

    return (asked->registrar == NULL || epp_streq(object->sponsor, asked->registrar))
           && (asked->contact == NULL || uses_contact(object, asked->contact))
           && (asked->expires_before == NULL || object->expires_at < sieve->before)
           && (asked->expires_after == NULL || object->expires_at > sieve->after);
}

static bool
statuses_pass(epp_txn_t *txn, const sieve_t *sieve, const epp_view_t *view)
{
    for (const char **status = sieve->statuses; status != NULL && *status != NULL; status++) {
        const char **has =
            is_grace(*status) ? epp_domain_grace_statuses(txn, view->record) : view->statuses;

        while (*has != NULL && !epp_streq(*has, *status)) {
            has++;
        }

        if (*has == NULL) {
            return false;
        }
    }

    return true;
}

/* ---- The scan ---- */

static epp_result_t
sift(epp_txn_t *txn, sieve_t *sieve, const char *name)
{
    epp_view_t *view = &sieve->views[sieve->n_views];
    epp_object_t *object;

    EPP_TRY(epp_object_get(txn, sieve->kind, name, &object));

    if (object == NULL || !record_passes(txn, sieve, object)) {
        return EPP_OK;
    }

    EPP_TRY(epp_object_find(txn, sieve->kind, name, &object));

    if (object != NULL && object_passes(sieve, object)) {
        EPP_TRY(epp_brief_view_of(txn, object, view));
        sieve->n_views += statuses_pass(txn, sieve, view);
    }

    return EPP_OK;
}

static epp_result_t
sift_all(epp_txn_t *txn, void *data)
{
    sieve_t *sieve = data;
    epp_result_t result = EPP_OK;

    sieve->views = epp_alloc(txn->pool, sieve->n_names * sizeof(*sieve->views));
    sieve->n_views = 0;

    for (size_t i = 0; i < sieve->n_names; i++) {
        EPP_GATHER(result, sift(txn, sieve, sieve->names[i]));
    }

    return result;
}

static epp_result_t
search_batch(epp_admin_t *admin, const char *const *keys, size_t n, void *data)
{
    sieve_t *sieve = data;
    epp_arena_t arena = {0};

    sieve->names = epp_alloc(&arena, n * sizeof(*sieve->names));
    sieve->n_names = sieve->n_views = 0;

    for (size_t i = 0; i < n; i++) {
        const char *name = strchr(keys[i], ':') + 1;

        if (name_passes(sieve, &arena, admin->repository->config, name)) {
            sieve->names[sieve->n_names++] = name;
        }
    }

    epp_result_t result = sieve->n_names > 0 ? epp_admin_query(admin, sift_all, sieve) : EPP_OK;

    for (size_t i = 0; epp_succeeded(result) && i < sieve->n_views; i++) {
        sieve->visit(&sieve->views[i], sieve->data);
    }

    epp_arena_free(&arena);
    sieve->progress("searched", sieve->seen += n);

    return result;
}

epp_result_t
epp_admin_search(epp_admin_t *admin, const epp_search_t *search, epp_view_pt visit, void *data,
                 epp_progress_pt progress)
{
    sieve_t sieve = {.asked = search, .visit = visit, .data = data, .progress = progress};
    epp_result_t result = epp_admin_query(admin, read_words, &sieve);

    if (epp_succeeded(result)) {
        result = epp_admin_scan(admin, epp_concat(&sieve.arena, search->kind, ":"), search_batch,
                                &sieve);
    }

    epp_arena_free(&sieve.arena);

    return result;
}

epp_result_t
epp_host_uses(epp_txn_t *txn, const epp_view_t *host, epp_use_t **uses)
{
    return epp_object_uses(txn, host->record, uses);
}
