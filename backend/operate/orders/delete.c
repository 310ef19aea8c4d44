/* Orders that delete a domain or a host, and the one that brings a domain back. */

#include "extensions/launch/application.h"
#include "mappings/domain/domain.h"
#include "mappings/host/host.h"
#include "operate/orders/order.h"
#include "registry/object/footprint.h"
#include "registry/object/status.h"
#include "registry/object/transform.h"

#define ROUNDS 5 /* in each of which a sponsor may have put a new host under the domain */

typedef struct {
    const epp_order_t *order;
    const epp_deletion_order_t *how;
    const char *name; /* of the domain, or of the host in hand */

    epp_arena_t arena;
    epp_names_t hosts; /* that are to go */
    epp_map_t leaving; /* id -> name, of those of them that are in use */
} deletion_t;

static epp_result_t
order_on(epp_txn_t *txn, const epp_kind_t *kind, epp_verb_t verb, const char *name, const char *op)
{
    epp_request_t *request = epp_request_new(txn, kind, verb);

    request->name = epp_object_fold(txn, kind, name);
    request->op = op;

    return epp_order_transform(txn, request);
}

epp_result_t
epp_order_restore_domain(epp_txn_t *txn, const char *name)
{
    return order_on(txn, &epp_domain_kind, EPP_RESTORE, name, "");
}

/* ---- Hosts ---- */

/* From here on it takes no new links, so one pass over the domains finds all. */
static epp_result_t
close_host(epp_txn_t *txn, void *data)
{
    deletion_t *deletion = data;
    epp_object_t *host;
    epp_items_t users;

    EPP_TRY(epp_object_lookup(txn, epp_host_kind.name, deletion->name, &host));
    EPP_TRY(epp_order_clear_way(txn, host, EPP_PENDING));
    EPP_TRY(epp_object_users(txn, host, &users));

    if (users.n > 0 && epp_map_get(&deletion->leaving, host->id) == NULL) {
        epp_map_add(&deletion->leaving, epp_strdup(&deletion->arena, host->id),
                    epp_strdup(&deletion->arena, host->name));
    }

    if (host->host->leaving) {
        return EPP_OK;
    }

    host->host->leaving = true;
    epp_statuses_clear(host, EPP_DELETE_PROHIBITED);
    epp_object_journal(txn, host, "update", 0)->detail = "takes no new links";

    return epp_object_save(txn, host);
}

static bool
uses_a_leaving_host(const epp_object_t *object, void *data)
{
    const epp_domain_t *domain = epp_domain_part(object);
    const deletion_t *deletion = data;

    for (size_t i = 0; domain != NULL && i < domain->n_servers; i++) {
        if (epp_map_get(&deletion->leaving, domain->servers[i]->host) != NULL) {
            return true;
        }
    }

    return false;
}

static epp_result_t
unlink_domain(epp_txn_t *txn, epp_object_t *object, void *data)
{
    const deletion_t *deletion = data;
    epp_request_t *request = epp_request_new(txn, &epp_domain_kind, EPP_UPDATE);

    request->name = object->name;

    for (size_t i = 0; i < object->domain->n_servers; i++) {
        epp_name_server_t *server = epp_new(txn, name_server);

        server->host = epp_map_get(&deletion->leaving, object->domain->servers[i]->host);

        if (server->host != NULL) {
            EPP_PUSH(txn->pool, request->remove->domain, servers, server);
            request->op = epp_format(txn->pool, "%s%s%s", request->op,
                                     *request->op != '\0' ? ", " : "without ", server->host);
        }
    }

    return *request->op == '\0' ? EPP_OK : epp_order_transform(txn, request);
}

static epp_result_t
unlink_application(epp_txn_t *txn, epp_object_t *object, void *data)
{
    const deletion_t *deletion = data;
    epp_domain_t *domain = object->application->domain;
    size_t before = domain->n_servers;

    for (size_t i = before; i-- > 0;) {
        if (epp_map_get(&deletion->leaving, domain->servers[i]->host) != NULL) {
            EPP_REMOVE(domain, servers, i);
        }
    }

    return domain->n_servers == before
               ? EPP_OK
               : epp_application_set_status(txn, object, object->application->status,
                                            "the registry has deleted one of its name servers");
}

/* A dry run has changed nothing, so the next step's rules would refuse it. */
static epp_result_t
foresee_delete(epp_txn_t *txn, const epp_kind_t *kind, const char *name, const char *op)
{
    epp_object_t *object;

    EPP_TRY(epp_object_lookup(txn, kind->name, name, &object));
    epp_transform_journal(txn, object, epp_verb_names[EPP_DELETE], op);

    return EPP_OK;
}

static epp_result_t
delete_host(epp_txn_t *txn, void *data)
{
    const deletion_t *deletion = data;

    if (deletion->how->unlink && txn->order->dry_run) {
        return foresee_delete(txn, &epp_host_kind, deletion->name, "");
    }

    epp_result_t result = order_on(txn, &epp_host_kind, EPP_DELETE, deletion->name, "");

    if (result == EPP_ASSOCIATION_PROHIBITS) {
        return epp_refuse(txn, result, NULL, NULL, "%s, or give --unlink", txn->run.refusal.reason);
    }

    return result;
}

static epp_result_t
run_for_hosts(epp_admin_t *admin, deletion_t *deletion, epp_handler_pt handler)
{
    for (size_t i = 0; i < deletion->hosts.n_names; i++) {
        deletion->name = deletion->hosts.names[i];
        EPP_TRY(epp_order_run(admin, deletion->order, handler, deletion));
    }

    return EPP_OK;
}

static epp_result_t
unlink_and_delete_hosts(epp_admin_t *admin, deletion_t *deletion)
{
    epp_each_t each = {.order = deletion->order,
                       .kind = &epp_domain_kind,
                       .concerns = uses_a_leaving_host,
                       .change = unlink_domain,
                       .data = deletion,
                       .progress = deletion->how->progress};

    deletion->leaving = (epp_map_t){.arena = &deletion->arena};

    EPP_TRY(run_for_hosts(admin, deletion, close_host));
    EPP_TRY(deletion->leaving.n > 0 ? epp_order_each(admin, &each) : EPP_OK);

    if (deletion->leaving.n > 0 && admin->repository->config->policy.launch) {
        each.kind = &epp_application_kind;
        each.change = unlink_application;
        EPP_TRY(epp_order_each(admin, &each));
    }

    return run_for_hosts(admin, deletion, delete_host);
}

epp_result_t
epp_order_delete_host(epp_admin_t *admin, const epp_order_t *order, const char *name,
                      const epp_deletion_order_t *how)
{
    deletion_t deletion = {order, how, name, .hosts = {.n_names = 1, .names = &name}};
    epp_result_t result = how->unlink ? unlink_and_delete_hosts(admin, &deletion)
                                      : epp_order_run(admin, order, delete_host, &deletion);

    epp_arena_free(&deletion.arena);

    return result;
}

/* ---- Domains ---- */

/* What could refuse a host's step does so before the first of them changes anything. */
static epp_result_t
require_decided(epp_txn_t *txn, const epp_names_t *hosts)
{
    for (size_t i = 0; i < hosts->n_names; i++) {
        epp_txn_want(txn, epp_object_key(txn, &epp_host_kind, hosts->names[i]));
    }

    for (size_t i = 0; i < hosts->n_names; i++) {
        epp_object_t *host;

        EPP_TRY(epp_object_load(txn, &epp_host_kind, hosts->names[i], &host));
        EPP_TRY(epp_order_clear_way(txn, host, EPP_STATUS_PENDING_CREATE));
    }

    return EPP_OK;
}

/* Deletes the domain, or else lists the hosts that must go first. */
static epp_result_t
delete_domain(epp_txn_t *txn, void *data)
{
    deletion_t *deletion = data;
    const char *op = deletion->how->purge ? EPP_PURGE : EPP_TO_REDEMPTION;
    epp_object_t *object;
    epp_names_t *hosts;

    EPP_TRY(epp_object_lookup(txn, epp_domain_kind.name, deletion->name, &object));
    EPP_TRY(epp_names_get(txn, EPP_KEY_SUBORDINATES, object->name, &hosts));
    deletion->hosts.n_names = 0;

    if (hosts->n_names == 0 || object->domain->deletion != NULL) {
        return order_on(txn, &epp_domain_kind, EPP_DELETE, object->name, op);
    }

    if (!deletion->how->unlink) {
        return epp_refuse(txn, EPP_ASSOCIATION_PROHIBITS, NULL, NULL,
                          "%s has subordinate hosts, such as %s; --unlink deletes them for good, "
                          "and takes them from the domains that use them",
                          object->name, hosts->names[0]);
    }

    EPP_TRY(require_decided(txn, hosts));
    deletion->hosts = *(epp_names_t *) epp_record_copy(&deletion->arena, hosts);

    /* A transfer must not complete while the hosts go. */
    EPP_TRY(epp_order_clear_way(txn, object, EPP_PENDING));

    return txn->order->dry_run ? foresee_delete(txn, &epp_domain_kind, object->name, op) : EPP_OK;
}

static epp_result_t
delete_with_hosts(epp_admin_t *admin, deletion_t *deletion, const char *name)
{
    for (int round = 0; round < ROUNDS; round++) {
        deletion->name = name;
        EPP_TRY(epp_order_run(admin, deletion->order, delete_domain, deletion));
        EPP_TRY(unlink_and_delete_hosts(admin, deletion));

        if (deletion->hosts.n_names == 0 || deletion->order->dry_run) {
            return EPP_OK;
        }
    }

    return epp_admin_fail(
        admin, EPP_ASSOCIATION_PROHIBITS,
        "Its sponsor keeps making hosts under %s; run \"eppctl domain lock\" first", name);
}

epp_result_t
epp_order_delete_domain(epp_admin_t *admin, const epp_order_t *order, const char *name,
                        const epp_deletion_order_t *how)
{
    deletion_t deletion = {.order = order, .how = how};
    epp_result_t result = delete_with_hosts(admin, &deletion, name);

    epp_arena_free(&deletion.arena);

    return result;
}
