/*
 * Sending what is stale (RFC 2136). A part is deleted and added whole, so an update has the same
 * outcome whatever the server had, and however often it is sent.
 */

#include "operate/publish/primary.h"

/* Bytes without compression. Between the two there is room for a delegation with its glue. */
#define FULL 52000
#define MAX_SIZE 64000 /* leaves room for the question and the signature */

#define STAND_IN "stand-in.invalid"

#define ALL_PARTS ((1U << EPP_PARTS) - 1)
#define GLUE (1U << EPP_PART_ADDRESSES)

typedef struct {
    const epp_primary_t *server;
    ldns_pkt *request;
    size_t size, sent;
} update_t;

static ldns_pkt *
new_request(const epp_primary_t *server)
{
    return epp_dns_request(&server->dns, LDNS_PACKET_UPDATE, LDNS_RR_TYPE_SOA);
}

epp_result_t
epp_primary_probe(const epp_primary_t *server)
{
    return epp_dns_exchange(&server->dns, new_request(server), NULL, NULL);
}

static epp_result_t
flush(update_t *update)
{
    ldns_pkt *request = update->request;

    update->request = NULL;
    update->size = 0;
    update->sent += request != NULL;

    return request != NULL ? epp_dns_exchange(&update->server->dns, request, NULL, NULL) : EPP_OK;
}

static ldns_rdf *
field_of(epp_rdata_t rdata)
{
    char name[EPP_NAME_SIZE];

    if (!epp_rr_holds_name(rdata.type)) {
        return ldns_rdf_new_frm_data(LDNS_RDF_TYPE_UNKNOWN, rdata.data.len, rdata.data.data);
    }

    snprintf(name, sizeof(name), "%.*s", (int) rdata.data.len, rdata.data.data);

    return ldns_dname_new_frm_str(name);
}

/* The class IN adds a record, NONE deletes one, and ANY, without data, all of its type. */
static void
add_change(ldns_rr_list *changes, const epp_owner_t *owner, ldns_rr_class class, epp_rdata_t rdata)
{
    ldns_rr *rr = epp_checked(ldns_rr_new());

    ldns_rr_set_owner(rr, epp_checked(ldns_dname_new_frm_str(owner->name)));
    ldns_rr_set_type(rr, epp_dns_types[rdata.type]);
    ldns_rr_set_class(rr, class);
    ldns_rr_set_ttl(rr, rdata.ttl);

    if ((class != LDNS_RR_CLASS_ANY && !ldns_rr_push_rdf(rr, epp_checked(field_of(rdata))))
        || !ldns_rr_list_push_rr(changes, rr)) {
        epp_checked(NULL);
    }
}

static bool
is_among(unsigned parts, epp_rr_type_t type)
{
    return parts & 1U << epp_part_of(type);
}

static void
change_server(ldns_rr_list *changes, const epp_owner_t *apex, ldns_rr_class class, const char *name)
{
    add_change(changes, apex, class, (epp_rdata_t){.type = EPP_RR_NS, .data = epp_bytes(name)});
}

/*
 * The apex's NS records go one by one, and the last may not (RFC 2136 3.4.2.4). Those that are to
 * stay go too, since Knot takes no new TTL for a record that it has. So one stands in meanwhile.
 */
static ldns_rr_list *
changes_of(const epp_primary_t *server, const epp_owner_t *owner, unsigned parts)
{
    ldns_rr_list *changes = epp_checked(ldns_rr_list_new());
    bool apex_servers =
        is_among(parts, EPP_RR_NS) && epp_streq(owner->name, server->mirror->origin);
    epp_rdata_t rdata;

    if (apex_servers) {
        change_server(changes, owner, LDNS_RR_CLASS_IN, STAND_IN);

        for (uint32_t i = 0; i < server->apex_servers.n; i++) {
            change_server(changes, owner, LDNS_RR_CLASS_NONE, server->apex_servers.items[i].key);
        }
    }

    for (epp_rr_type_t type = 0; type < EPP_RR_TYPES; type++) {
        if (is_among(parts, type) && !(apex_servers && type == EPP_RR_NS)) {
            add_change(changes, owner, LDNS_RR_CLASS_ANY, (epp_rdata_t){.type = type});
        }
    }

    for (size_t at = 0; epp_owner_read(owner, &at, &rdata);) {
        if (is_among(parts, rdata.type)) {
            add_change(changes, owner, LDNS_RR_CLASS_IN, rdata);
        }
    }

    if (apex_servers) {
        change_server(changes, owner, LDNS_RR_CLASS_NONE, STAND_IN);
    }

    return changes;
}

static epp_result_t
add_owner(update_t *update, epp_owner_t *owner, unsigned parts)
{
    if (owner == NULL || (parts &= owner->stale) == 0) {
        return EPP_OK;
    }

    ldns_rr_list *changes = changes_of(update->server, owner, parts);
    size_t size = 0;

    for (size_t i = 0; i < ldns_rr_list_rr_count(changes); i++) {
        size += ldns_rr_uncompressed_size(ldns_rr_list_rr(changes, i));
    }

    epp_result_t result = update->size + size > MAX_SIZE ? flush(update) : EPP_OK;

    if (update->request == NULL) {
        update->request = new_request(update->server);
    }

    if (!ldns_pkt_push_rr_list(update->request, LDNS_SECTION_AUTHORITY, changes)) {
        epp_checked(NULL);
    }

    ldns_rr_list_free(changes);
    update->size += size;
    owner->stale &= ~parts;

    return result;
}

static bool
loses_addresses(const epp_owner_t *owner)
{
    return (owner->stale & GLUE) && !epp_owner_wants(owner, EPP_PART_ADDRESSES);
}

static epp_owner_t *
first_below(const epp_owner_t *owner)
{
    return owner->in_family ? NULL : owner->relative;
}

/* A name, with the glue that it needs and the glue below it. */
static epp_result_t
add_delegation(update_t *update, epp_owner_t *owner)
{
    char name[EPP_NAME_SIZE];
    epp_rdata_t rdata;

    EPP_TRY(update->size > FULL ? flush(update) : EPP_OK);

    for (size_t at = 0; epp_owner_read(owner, &at, &rdata);) {
        if (rdata.type == EPP_RR_NS) {
            snprintf(name, sizeof(name), "%.*s", (int) rdata.data.len, rdata.data.data);
            EPP_TRY(add_owner(update, epp_mirror_find(update->server->mirror, name), GLUE));
        }
    }

    EPP_TRY(add_owner(update, owner, ALL_PARTS));

    for (epp_owner_t *below = first_below(owner); below != NULL; below = below->relative) {
        EPP_TRY(add_owner(update, below, GLUE));
    }

    return EPP_OK;
}

/* When one update cannot hold all, glue goes after the NS records that used to need it. */
typedef enum {
    DELEGATIONS,
    DELEGATIONS_THAT_LOSE_GLUE,
    THE_REST,
    TURNS
} turn_t;

static turn_t
turn_of(const epp_owner_t *owner)
{
    bool loses = loses_addresses(owner);

    for (const epp_owner_t *below = first_below(owner); below != NULL; below = below->relative) {
        loses |= loses_addresses(below);
    }

    return !is_among(owner->stale, EPP_RR_NS) ? THE_REST
           : loses                            ? DELEGATIONS_THAT_LOSE_GLUE
                                              : DELEGATIONS;
}

static epp_result_t
add_all(update_t *update)
{
    const epp_owners_t *list = &update->server->mirror->unsettled;

    for (turn_t turn = 0; turn < TURNS; turn++) {
        for (size_t i = 0; i < list->n; i++) {
            if (list->items[i]->stale != 0 && turn_of(list->items[i]) <= turn) {
                EPP_TRY(add_delegation(update, list->items[i]));
            }
        }
    }

    return flush(update);
}

epp_result_t
epp_primary_update(const epp_primary_t *server, size_t *updates)
{
    update_t update = {.server = server};
    epp_result_t result = add_all(&update);

    ldns_pkt_free(update.request);
    *updates += update.sent;

    return result;
}
