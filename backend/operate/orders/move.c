/*
 * Moving a portfolio. It keeps no list: what is left to do shows in the records, so it can be
 * killed and repeated. Only its counts are stored, in the commits that they count, for the summary.
 */

#include <inttypes.h>

#include "mappings/contact/contact.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "mappings/ipnetwork/network.h"
#include "mappings/ipnetwork/reverse.h"
#include "operate/orders/order.h"
#include "registry/object/status.h"
#include "registry/registrar/queue.h"
#include "registry/registrar/registrar.h"

#define CHECK_BATCH 1000 /* names */

const char *const epp_move_count_names[EPP_MOVE_COUNTS] = {"domains", "hosts", "contacts",
                                                           "contacts_copied", "networks"};

typedef struct {
    epp_move_t *move;
    const epp_order_t *order;
    bool whole;
    const epp_kind_t *kind; /* of what a part is made of */
    epp_range_t range;      /* of a reverse zone */
    size_t checked;         /* names */
} mover_t;

static const char *
count_field(epp_arena_t *arena, const epp_move_t *move, epp_move_count_t what)
{
    return epp_format(arena, "%s\n%s\n%s", move->from, move->to, epp_move_count_names[what]);
}

static void
count(epp_txn_t *txn, const epp_move_t *move, epp_move_count_t what, int64_t n)
{
    epp_txn_count(txn, EPP_KEY_MOVED, count_field(txn->pool, move, what), n);
}

/* A dry run stores nothing, so it counts here. */
static void
note_counts(const epp_txn_t *txn, void *data)
{
    const mover_t *mover = data;

    for (epp_move_count_t what = 0; what < EPP_MOVE_COUNTS; what++) {
        const char *field = count_field(txn->pool, mover->move, what);

        for (uint32_t i = 0; i < txn->run.counters.n; i++) {
            const epp_counter_t *counter = txn->run.counters.items[i].value;

            mover->move->counts[what] += epp_streq(counter->field, field) ? counter->delta : 0;
        }
    }
}

/* ---- The objects that were asked for ---- */

static bool
is_in_zone(const char *name, void *data)
{
    const mover_t *mover = data;
    const char *dot = strchr(name, '.');

    return mover->move->zone == NULL || (dot != NULL && epp_streq(dot + 1, mover->move->zone));
}

static bool
is_in_range(const mover_t *mover, const epp_object_t *object)
{
    if (object->network == NULL || mover->whole) {
        return true;
    }

    epp_range_t range = epp_range_of(object->network->range);

    return epp_range_contains(&mover->range, &range);
}

static bool
is_coming_to(const epp_object_t *object, const char *registrar)
{
    return epp_transfer_is_pending(object) && epp_streq(object->transfer->gaining, registrar);
}

static bool
is_to_move(const epp_object_t *object, void *data)
{
    const mover_t *mover = data;
    const epp_move_t *move = mover->move;

    return is_in_range(mover, object)
           && (epp_streq(object->sponsor, move->from) || is_coming_to(object, move->from));
}

static epp_result_t
hand_over(epp_txn_t *txn, const epp_move_t *move, epp_object_t *object)
{
    EPP_TRY(epp_order_hand_over(txn, object, move->to));
    count(txn, move,
          object->domain != NULL    ? EPP_MOVED_DOMAINS
          : object->host != NULL    ? EPP_MOVED_HOSTS
          : object->contact != NULL ? EPP_MOVED_CONTACTS
                                    : EPP_MOVED_NETWORKS,
          1);

    return EPP_OK;
}

static epp_result_t
move_object(epp_txn_t *txn, epp_object_t *object, void *data)
{
    const epp_move_t *move = ((const mover_t *) data)->move;
    bool stays = epp_streq(object->sponsor, move->from);
    epp_object_t *parent = NULL;

    /* It would arrive after the rest has left. */
    if (is_coming_to(object, move->from)) {
        return epp_order_clear_way(txn, object, EPP_STATUS_PENDING_TRANSFER);
    }

    EPP_TRY(object->host != NULL ? epp_host_parent(txn, object, &parent) : EPP_OK);

    /* It has followed its domain. Saving it stores that, so that no record names the registrar. */
    if (parent != NULL && !stays) {
        epp_object_journal(txn, object, "transfer", 0)->detail = "with its domain";

        return epp_object_save(txn, object);
    }

    return stays && parent == NULL && !epp_is_held_for(object, EPP_CREATE)
               ? hand_over(txn, move, object)
               : EPP_OK;
}

/* ---- What goes with a part of a portfolio ---- */

static bool
has_moved(const epp_object_t *object, void *data)
{
    const mover_t *mover = data;
    const epp_transfer_t *transfer = object->transfer;

    return transfer != NULL && transfer->by_order && epp_streq(transfer->losing, mover->move->from)
           && epp_streq(object->sponsor, mover->move->to) && is_in_range(mover, object);
}

/* Moves a host or a contact that nobody else uses. */
static epp_result_t
bring_along(epp_txn_t *txn, const epp_move_t *move, const epp_kind_t *kind, const char *name)
{
    epp_object_t *object, *parent = NULL;
    epp_items_t users;

    EPP_TRY(epp_object_find(txn, kind, name, &object));

    if (object == NULL || !epp_streq(object->sponsor, move->from)) {
        return EPP_OK;
    }

    EPP_TRY(object->host != NULL ? epp_host_parent(txn, object, &parent) : EPP_OK);
    EPP_TRY(epp_object_users(txn, object, &users));

    return parent == NULL && users.n == 1 && epp_streq(users.items[0].data, move->to)
               ? hand_over(txn, move, object)
               : EPP_OK;
}

static epp_result_t
bring_hosts(epp_txn_t *txn, const epp_move_t *move, const epp_domain_t *domain)
{
    epp_result_t result = EPP_OK;
    const char **names;

    EPP_TRY(epp_domain_server_names(txn, domain, &names));

    for (size_t i = 0; i < domain->n_servers; i++) {
        if (*domain->servers[i]->host != '\0') {
            EPP_GATHER(result, bring_along(txn, move, &epp_host_kind, names[i]));
        }
    }

    return result;
}

/* Those that had to stay are copied: one copy for all the objects that moved. */
static epp_result_t
copy_contacts(epp_txn_t *txn, const epp_move_t *move, epp_object_t *object,
              epp_contact_link_t *const *links, size_t n)
{
    epp_handover_t handover = {
        .registrar = move->to,
        .only_of = move->from,
        .occasion = epp_format(txn->pool, "%s\n%s", move->from, move->to),
        .when = txn->now,
    };

    EPP_TRY(epp_contact_links_copy(txn, links, n, &handover));

    if (handover.relinked == 0) {
        return EPP_OK;
    }

    count(txn, move, EPP_COPIED_CONTACTS, handover.copied);
    epp_object_journal(txn, object, "update", 0)->detail = "linked to copies of its contacts";

    return epp_object_save(txn, object);
}

static epp_result_t
bring_links(epp_txn_t *txn, epp_object_t *object, void *data)
{
    const epp_move_t *move = ((const mover_t *) data)->move;
    const epp_domain_t *domain = object->domain;
    const epp_network_t *network = object->network;
    epp_contact_link_t *const *links = domain != NULL ? domain->contacts : network->contacts;
    size_t n = domain != NULL ? domain->n_contacts : network->n_contacts;
    epp_result_t result = EPP_OK;

    if (!has_moved(object, data)) {
        return EPP_OK;
    }

    EPP_GATHER(result, domain != NULL ? bring_hosts(txn, move, domain)
                                      : bring_along(txn, move, &epp_contact_kind, network->holder));

    for (size_t i = 0; i < n; i++) {
        EPP_GATHER(result, bring_along(txn, move, &epp_contact_kind, links[i]->id));
    }

    EPP_TRY(result);

    return copy_contacts(txn, move, object, links, n);
}

/* ---- The whole order ---- */

static epp_result_t
check_parties(epp_txn_t *txn, void *data)
{
    mover_t *mover = data;
    const epp_move_t *move = mover->move;
    epp_registrar_t *registrar;
    const Epp__Zone *zone;
    unsigned bits;
    epp_ip_t ip;

    EPP_TRY(epp_registrar_load(txn, move->from, &registrar));
    EPP_TRY(epp_registrar_load(txn, move->to, &registrar));

    if (epp_streq(move->from, move->to)) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL, "Name two different registrars");
    }

    if (move->zone != NULL && move->names == NULL && epp_zone_is_reverse(txn->config, move->zone)
        && epp_reverse_zone_parse(move->zone, &ip, &bits)) {
        mover->kind = &epp_network_kind;
        mover->range = epp_range_block(&ip, bits);

        return EPP_OK;
    }

    return move->zone != NULL ? epp_zone_get(txn, move->zone, &zone) : EPP_OK;
}

static epp_result_t
check_name(epp_txn_t *txn, const epp_move_t *move, const char *name)
{
    epp_object_t *object;

    EPP_TRY(epp_object_load(txn, &epp_domain_kind, name, &object));

    if (!epp_streq(object->sponsor, move->from) && !epp_streq(object->sponsor, move->to)) {
        return epp_refuse(txn, EPP_AUTHORIZATION_ERROR, NULL, NULL,
                          "%s belongs to %s; take it off the list", name, object->sponsor);
    }

    return epp_order_clear_way(txn, object, EPP_STATUS_PENDING_CREATE);
}

static epp_result_t
check_names(epp_txn_t *txn, void *data)
{
    const mover_t *mover = data;
    const epp_move_t *move = mover->move;
    epp_result_t result = EPP_OK;

    for (size_t i = mover->checked; i < move->n_names && i < mover->checked + CHECK_BATCH; i++) {
        EPP_GATHER(result, check_name(txn, move, move->names[i]));
    }

    return result;
}

static epp_result_t
pass(epp_admin_t *admin, mover_t *mover, const epp_kind_t *kind, bool links)
{
    const epp_move_t *move = mover->move;
    epp_each_t each = {.order = mover->order,
                       .kind = kind,
                       .may_concern = kind == &epp_domain_kind ? is_in_zone : NULL,
                       .concerns = links ? has_moved : is_to_move,
                       .change = links ? bring_links : move_object,
                       .changed = note_counts,
                       .data = mover,
                       .progress = move->progress};

    return move->names != NULL ? epp_order_each_of(admin, &each, move->names, move->n_names)
                               : epp_order_each(admin, &each);
}

static epp_result_t
summarize(epp_txn_t *txn, void *data)
{
    epp_move_t *move = ((const mover_t *) data)->move;
    epp_result_t result = EPP_OK;
    int64_t *counts = move->counts, total = 0;

    for (epp_move_count_t what = 0; what < EPP_MOVE_COUNTS; what++) {
        EPP_GATHER(result, epp_txn_query_number(
                               txn, EPP_RELY,
                               EPP_ARGS("HGET", EPP_KEY_MOVED, count_field(txn->pool, move, what)),
                               &counts[what]));
        count(txn, move, what, -counts[what]);
        total += counts[what];
    }

    if (result != EPP_OK || total == 0) {
        return result;
    }

    const char *text = epp_format(
        txn->pool,
        "The registry has moved from %s to %s: %" PRId64
        " domains with the hosts under them, %" PRId64 " other hosts, %" PRId64
        " contacts, %" PRId64 " copies of contacts and %" PRId64 " networks",
        move->from, move->to, counts[EPP_MOVED_DOMAINS], counts[EPP_MOVED_HOSTS],
        counts[EPP_MOVED_CONTACTS], counts[EPP_COPIED_CONTACTS], counts[EPP_MOVED_NETWORKS]);
    const epp_message_t *message =
        epp_message_new(txn, txn->now, epp_order_notice(txn, "transfer", text).text);
    Epp__Change *change = epp_txn_journal(txn, "move", "registrar", move->from);

    change->registrar = move->to;
    change->other_registrar = move->from;
    change->detail = text;
    epp_message_send(txn, move->from, message);
    epp_message_send(txn, move->to, message);

    return EPP_OK;
}

static void
count_held(const epp_view_t *view, void *data)
{
    const mover_t *mover = data;
    const epp_object_t *object = view->record;
    bool asked_for = mover->whole
                     || (epp_kind_of(object) == mover->kind
                         && (object->domain == NULL || is_in_zone(object->name, data)));

    mover->move->held +=
        asked_for && epp_is_held_for(object, EPP_CREATE) && is_to_move(object, data);
}

epp_result_t
epp_order_move(epp_admin_t *admin, const epp_order_t *order, epp_move_t *move)
{
    const epp_kind_t *const kinds[] = {&epp_domain_kind, &epp_host_kind, &epp_contact_kind,
                                       &epp_network_kind};
    mover_t mover = {move, order, move->zone == NULL && move->names == NULL, .kind = kinds[0]};

    EPP_TRY(epp_order_run(admin, order, check_parties, &mover));

    for (; mover.checked < move->n_names; mover.checked += CHECK_BATCH) {
        EPP_TRY(epp_admin_query(admin, check_names, &mover));
    }

    for (size_t i = 0; mover.whole && i < epp_countof(kinds); i++) {
        EPP_TRY(pass(admin, &mover, kinds[i], false));
    }

    /* Which contacts are shared shows only when all that was asked for has moved. */
    if (!mover.whole) {
        EPP_TRY(pass(admin, &mover, mover.kind, false));
        EPP_TRY(pass(admin, &mover, mover.kind, true));
    }

    EPP_TRY(move->names == NULL ? epp_admin_each_review(admin, count_held, &mover) : EPP_OK);

    return order->dry_run ? EPP_OK : epp_order_run(admin, order, summarize, &mover);
}
