/* The operator's work on allocation tokens. */

#include "core/calendar.h"
#include "core/text.h"
#include "extensions/token/token.h"
#include "mappings/domain/domain.h"
#include "operate/link/tour.h"
#include "registry/list.h"
#include "registry/registrar/registrar.h"

#define SECRET_SIZE 20 /* bytes */

static epp_result_t
require_releasable(epp_txn_t *txn, const char *name)
{
    const epp_listing_t *listing;
    const epp_zone_t *zone;

    EPP_TRY(epp_domain_registrable(txn, name, &zone));
    EPP_TRY(epp_require_absent(txn, &epp_domain_kind, name));
    EPP_TRY(epp_listing_find(txn, EPP_RESERVED, name, &listing));

    if (listing == NULL && epp_map_get(&txn->config->own_domains, name) == NULL) {
        return epp_refuse(txn, EPP_POLICY_ERROR, NULL, NULL,
                          "%s is not reserved, so anyone can register it without a token", name);
    }

    return EPP_OK;
}

epp_result_t
epp_token_issue(epp_txn_t *txn, const char *name, const char *registrar, const char *lifetime,
                const char **secret)
{
    Epp__Token *token = epp_new(txn, token);
    epp_registrar_t *holder;
    int64_t seconds = 0;

    token->name = epp_text_lower(txn->pool, name);
    token->registrar = registrar;
    token->issued_at = txn->now;

    EPP_TRY(require_releasable(txn, token->name));
    EPP_TRY(*registrar != '\0' ? epp_registrar_load(txn, registrar, &holder) : EPP_OK);

    if (*lifetime != '\0' && (!epp_duration_parse(lifetime, &seconds) || seconds == 0)) {
        return epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                          "\"%s\" is not a duration such as 12h or 30d", lifetime);
    }

    if (*secret == NULL) {
        unsigned char random[SECRET_SIZE];

        epp_random(txn->repository, random, sizeof(random));
        *secret = epp_text_hex(txn->pool, random, sizeof(random));
    }

    token->expires_at = seconds > 0 ? txn->now + seconds : 0;
    EPP_TRY(epp_token_set_secret(txn, token, *secret));

    epp_txn_put(txn, epp_key(txn, EPP_KEY_TOKEN, token->name), token);
    epp_txn_journal(txn, "issue", "token", token->name)->registrar = registrar;

    return EPP_OK;
}

epp_result_t
epp_token_get(epp_txn_t *txn, const char *name, const Epp__Token **token)
{
    EPP_TRY(epp_txn_get(txn, epp_key(txn, EPP_KEY_TOKEN, epp_text_lower(txn->pool, name)),
                        EPP_TYPE(token), token));

    return *token != NULL
               ? EPP_OK
               : epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL, "%s has no token", name);
}

epp_result_t
epp_token_revoke(epp_txn_t *txn, const char *name)
{
    const Epp__Token *token;

    EPP_TRY(epp_token_get(txn, name, &token));
    epp_txn_put(txn, epp_key(txn, EPP_KEY_TOKEN, token->name), NULL);
    epp_txn_journal(txn, "revoke", "token", token->name);

    return EPP_OK;
}

typedef struct {
    epp_token_pt visit;
    void *data;
} viewer_t;

static epp_result_t
read_token(epp_txn_t *txn, const char *key, void *data, void **token)
{
    (void) data;

    return epp_txn_get(txn, key, EPP_TYPE(token), token);
}

static const char *
state_of(const Epp__Token *token, int64_t now)
{
    return token->used_at != 0                                  ? "used"
           : token->expires_at != 0 && token->expires_at <= now ? "expired"
                                                                : "unused";
}

static void
show_token(const epp_txn_t *txn, const void *token, void *data)
{
    const viewer_t *viewer = data;

    viewer->visit(token, state_of(token, txn->now), viewer->data);
}

epp_result_t
epp_admin_each_token(epp_admin_t *admin, epp_token_pt visit, void *data)
{
    epp_tour_t tour = {.step = read_token, .visit = show_token, .data = &(viewer_t){visit, data}};

    return epp_admin_scan(admin, EPP_KEY_TOKEN, epp_tour, &tour);
}
