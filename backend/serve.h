/*
 * libepp for a server. Nothing here waits: the caller sends each request to Redis, and hands back
 * the reply. Transactions and the way to Redis are in store/public.h.
 */

#ifndef EPP_SERVE_H
#define EPP_SERVE_H

#include "protocol/public.h"
#include "registry/lag.h"
#include "registry/public.h"
#include "serve/activity.h"
#include "serve/lookup/public.h"

/* ---- Serving registrars ---- */

/* "std69", or another that is built in; NULL if there is none of that name. */
const epp_dialect_t *epp_dialect_named(const char *name);
/* The file in schemas/ that its frames must satisfy. */
const char *epp_dialect_schema(const epp_dialect_t *dialect);

epp_session_t *epp_session_create(epp_repository_t *repository, const epp_server_t *server,
                                  const epp_peer_t *peer);
/* NULL before login. */
const char *epp_session_registrar(const epp_session_t *session);
/* Call epp_leases_begin() soon afterwards, so that other workers learn of the free place. */
void epp_session_free(epp_session_t *session);

typedef struct {
    epp_bytes_t frame; /* with its length header; empty if nothing may be sent */
    bool close;
    epp_result_t code;                                          /* 0 for a greeting */
    const char *command, *op, *kind, *object, *cltrid, *svtrid; /* "" where there is none */
    unsigned conflicts;
} epp_answer_t;

/* Each returns NULL when memory is short. A command takes over document->doc in any case. */
epp_txn_t *epp_greeting_begin(epp_session_t *session);
epp_txn_t *epp_command_begin(epp_session_t *session, const epp_document_t *document);

typedef struct {
    bool is_login; /* it will try a password */
    int64_t rate;  /* of its registrar's commands each second, if it counts towards one; or 0 */
} epp_demand_t;

/* What the caller may want to delay, before the first step. */
epp_demand_t epp_command_demand(const epp_txn_t *txn);
/* Call once, when either is done. The answer lives as long as the transaction. */
void epp_command_finish(epp_txn_t *txn, epp_answer_t *answer);

#endif
