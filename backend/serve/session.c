/* Sessions, and the beginning and end of their commands, in any dialect. */

#include <arpa/inet.h>
#include <stdlib.h>

#include "protocol/result.h"
#include "registry/kind.h"
#include "registry/registrar/lease.h"
#include "serve/login.h"

#define HEADER_SIZE 4 /* RFC 5734 section 4 */

epp_session_t *
epp_session_create(epp_repository_t *repository, const epp_server_t *server, const epp_peer_t *peer)
{
    epp_session_t *session = malloc(sizeof(*session));

    if (session != NULL) {
        *session = (epp_session_t){.repository = repository, .server = server, .peer = *peer};
    }

    return session;
}

const char *
epp_session_registrar(const epp_session_t *session)
{
    return session->lease != NULL ? session->client.id : NULL;
}

void
epp_session_free(epp_session_t *session)
{
    if (session != NULL && session->lease != NULL) {
        epp_lease_release(session->lease);
    }

    free(session);
}

static void
clear_response(epp_command_t *cmd)
{
    cmd->culprit = NULL;
    cmd->request = NULL;
    cmd->instead = NULL;
    cmd->object = NULL;
    cmd->authorized = false;

    epp_xml_init(&cmd->values, cmd->txn->pool);
    epp_xml_init(&cmd->queue, cmd->txn->pool);
    epp_xml_init(&cmd->data, cmd->txn->pool);
    epp_xml_init(&cmd->extensions, cmd->txn->pool);
    epp_xml_init(&cmd->warnings, cmd->txn->pool);
}

static epp_result_t
run_command(epp_txn_t *txn, void *data)
{
    epp_command_t *cmd = data;

    clear_response(cmd);

    if (txn->client != NULL) {
        EPP_TRY(epp_login_revalidate(cmd));
    }

    return cmd->handler != NULL ? cmd->handler(cmd) : EPP_OK;
}

static void
free_command(void *data)
{
    epp_command_t *cmd = data;

    xmlFreeDoc(cmd->document.doc);
    free(cmd);
}

static epp_command_t *
new_command(epp_session_t *session)
{
    epp_command_t *cmd = calloc(1, sizeof(*cmd));

    if (cmd == NULL || (cmd->txn = epp_txn_create(session->repository, run_command, cmd)) == NULL) {
        free(cmd);
        return NULL;
    }

    cmd->session = session;
    cmd->name = "";
    cmd->txn->cleanup = free_command;
    clear_response(cmd);

    if (session->lease != NULL) {
        cmd->txn->client = &session->client;
        cmd->txn->actor = session->client.id;
    }

    return cmd;
}

/* Its one trip to Redis makes sure of the configuration, and so of what is offered. */
epp_txn_t *
epp_greeting_begin(epp_session_t *session)
{
    epp_command_t *cmd = new_command(session);

    if (cmd == NULL) {
        return NULL;
    }

    cmd->greets = true;

    return cmd->txn;
}

static void
route(epp_txn_t *txn, const void *unused)
{
    epp_command_t *cmd = txn->data;
    epp_result_t result = cmd->session->server->dialect->route(cmd);

    (void) unused;

    if (!epp_succeeded(result) || cmd->handler == NULL) {
        epp_txn_conclude(txn, result);
    }
}

epp_txn_t *
epp_command_begin(epp_session_t *session, const epp_document_t *document)
{
    epp_command_t *cmd = new_command(session);

    if (cmd == NULL) {
        xmlFreeDoc(document->doc);
        return NULL;
    }

    cmd->document = *document;

    if (!epp_txn_guard(cmd->txn, route, NULL)) {
        epp_txn_fail(cmd->txn, false, "out of memory");
    }

    return cmd->txn;
}

epp_demand_t
epp_command_demand(const epp_txn_t *txn)
{
    const epp_command_t *cmd = txn->data;

    if (cmd->greets) {
        return (epp_demand_t){0};
    }

    if (txn->client == NULL) {
        return (epp_demand_t){.is_login = txn->state != EPP_TXN_DONE};
    }

    return (epp_demand_t){.rate = txn->client->policy.max_rate};
}

static void
render_frame(epp_txn_t *txn, const void *arg)
{
    epp_command_t *cmd = txn->data;
    const epp_dialect_t *dialect = cmd->session->server->dialect;
    epp_bytes_t *frame = (epp_bytes_t *) arg;
    uint32_t header = 0;
    epp_xml_t xml;

    epp_xml_init(&xml, txn->pool);
    epp_buffer_reserve(&xml.out, cmd->data.out.len + cmd->extensions.out.len);
    epp_buffer_add(&xml.out, &header, HEADER_SIZE);
    epp_xml_declaration(&xml);

    if (cmd->greets) {
        dialect->greet(cmd, &xml);
    } else {
        dialect->respond(cmd, txn->result, &xml);
    }

    header = htonl((uint32_t) xml.out.len);
    memcpy(xml.out.data, &header, HEADER_SIZE);
    *frame = epp_xml_bytes(&xml);
}

void
epp_command_finish(epp_txn_t *txn, epp_answer_t *answer)
{
    epp_command_t *cmd = txn->data;

    *answer = (epp_answer_t){
        .code = cmd->greets ? 0 : txn->result,
        .command = cmd->name,
        .op = cmd->request != NULL && cmd->request->op != NULL ? cmd->request->op : "",
        .kind = cmd->kind != NULL ? cmd->kind->name : "",
        .object = cmd->request != NULL ? cmd->request->name : "",
        .cltrid = txn->cltrid,
        .svtrid = cmd->greets ? "" : txn->svtrid,
        .conflicts = txn->conflicts,
    };

    cmd->session->failed_logins += txn->result == EPP_AUTHENTICATION_ERROR;

    /* RFC 5730 2.6: a 2xxx would promise that nothing happened. */
    if (txn->result != EPP_FATE_UNKNOWN) {
        epp_txn_guard(txn, render_frame, &answer->frame);
    }

    answer->close = answer->frame.len == 0 || epp_result_closes(answer->code);
}
