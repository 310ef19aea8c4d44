/* The host mapping. Its commands read as RFC 5732's do, and the same rules carry them out. */

#include "mappings/host/host.h"

#include "core/text.h"
#include "registry/object/transform.h"
#include "registry/object/xml.h"
#include "serve/dialect2001/dialect.h"

#define MAX_TRID 64
#define IPV4_MAPPED "::ffff:"

/* 3.1.2: of the create, or of the last transfer of the superordinate domain. */
static const epp_trid_t *
authorization_of(epp_txn_t *txn, const epp_object_t *object)
{
    const epp_trid_t *trid =
        object->transferred_by != NULL ? object->transferred_by : object->host->created_by;

    if (trid != NULL && *trid->server != '\0') {
        return trid;
    }

    /* A host that was loaded from another registry had no create here. */
    epp_trid_t *stand_in = epp_new(txn, transaction_id);

    stand_in->server = epp_text_clip(txn->pool, epp_object_roid(txn, object), MAX_TRID);

    return stand_in;
}

static epp_result_t
require_authorization(epp_command_t *cmd)
{
    epp_txn_t *txn = cmd->txn;
    const xmlNode *given = epp_child(cmd->verb_element, "auID");
    epp_object_t *object;

    EPP_TRY(epp_object_load(txn, cmd->kind, cmd->request->name, &object));
    EPP_TRY(epp_require_sponsor(txn, object));

    const epp_trid_t *trid = authorization_of(txn, object);

    if (!epp_streq(epp_token(txn, epp_child(given, "clTRID")), epp_2001_cltrid(trid))
        || !epp_streq(epp_token(txn, epp_child(given, "svTRID")), trid->server)) {
        return epp_refuse_element(cmd, EPP_INVALID_AUTHINFO, given,
                                  "Send the <auID> that an <info> on %s shows", object->name);
    }

    return EPP_OK;
}

/* The draft's own create has an IPv4-mapped address. It stands for the IPv4 address. */
static void
unmap_addresses(epp_host_t *host)
{
    for (size_t i = 0; i < host->n_addresses; i++) {
        if (strncmp(host->addresses[i], IPV4_MAPPED, strlen(IPV4_MAPPED)) == 0
            && strchr(host->addresses[i], '.') != NULL) {
            host->addresses[i] += strlen(IPV4_MAPPED);
        }
    }
}

static epp_result_t
transform(epp_command_t *cmd)
{
    unmap_addresses(cmd->request->add->host);
    unmap_addresses(cmd->request->remove->host);

    epp_result_t result = epp_transform(cmd->txn, cmd->request, &cmd->object);

    /* There is no 1001, and a 1000 would promise too much. A refusal drops what was written. */
    if (result == EPP_ACTION_PENDING) {
        return epp_refuse(cmd->txn, EPP_STATUS_PROHIBITS, NULL, NULL,
                          "The operator reviews each %s of a host, which only the EPP of RFC 5730 "
                          "can express; send it there",
                          cmd->name);
    }

    return result;
}

static epp_result_t
check(epp_command_t *cmd)
{
    epp_result_t result = EPP_OK;

    epp_2001_open_host(&cmd->data, "chkData");

    EPP_EACH (element, cmd->element, "name") {
        const char *name = epp_token(cmd->txn, element),
                   *folded = epp_object_fold(cmd->txn, cmd->kind, name);
        epp_object_t *object = NULL;

        if (cmd->kind->name_fault(folded) == NULL) {
            EPP_GATHER(result, epp_object_get(cmd->txn, cmd->kind, folded, &object));
        }

        epp_xml_leaf_with(&cmd->data, "cd", "x", object != NULL ? "+" : "-", name);
    }

    epp_xml_close(&cmd->data);

    return result;
}

static void
open_data(epp_command_t *cmd, const char *element)
{
    epp_2001_open_host(&cmd->data, element);
    epp_xml_leaf(&cmd->data, "name", cmd->object->name);
    epp_xml_leaf(&cmd->data, "roid", epp_object_roid(cmd->txn, cmd->object));
}

static epp_result_t
info(epp_command_t *cmd)
{
    epp_xml_t *xml = &cmd->data;

    EPP_TRY(epp_open_for_info(cmd));
    open_data(cmd, "infData");
    epp_addresses_render(xml, "addr", cmd->object->host->addresses, cmd->object->host->n_addresses);
    EPP_TRY(epp_render_info_history(cmd->txn, cmd->object, &(epp_sight_t){.details = true}, xml));

    if (cmd->authorized) {
        epp_xml_open(xml, "auID");
        epp_2001_render_ids(xml, authorization_of(cmd->txn, cmd->object));
        epp_xml_close(xml);
    }

    epp_xml_close(xml);

    return EPP_OK;
}

static epp_result_t
create(epp_command_t *cmd)
{
    EPP_TRY(transform(cmd));
    open_data(cmd, "creData");
    epp_xml_close(&cmd->data);

    return EPP_OK;
}

static epp_result_t
update(epp_command_t *cmd)
{
    EPP_TRY(require_authorization(cmd));

    if (epp_request_is_empty(cmd->request)) {
        return EPP_2001_NOTHING_DONE;
    }

    EPP_TRY(transform(cmd));

    const epp_host_t *host = cmd->object->host;

    /* 3.2.5. RFC 5732 asks this only of a host that is in use. */
    if (cmd->request->new_name != NULL && *host->parent != '\0' && host->n_addresses == 0) {
        return epp_refuse(cmd->txn, EPP_POLICY_ERROR, "name", cmd->object->name,
                          "A new name in a served zone needs an address");
    }

    return EPP_OK;
}

static epp_result_t
destroy(epp_command_t *cmd)
{
    EPP_TRY(require_authorization(cmd));

    return transform(cmd);
}

epp_result_t
epp_2001_host(epp_command_t *cmd)
{
    static const epp_command_pt verbs[EPP_VERBS] = {
        [EPP_CHECK] = check,   [EPP_INFO] = info,      [EPP_CREATE] = create,
        [EPP_UPDATE] = update, [EPP_DELETE] = destroy,
    };

    if (!epp_kind_offered(cmd->kind, cmd->txn->config)) {
        return epp_refuse_element(cmd, EPP_UNIMPLEMENTED_OBJECT, cmd->element,
                                  "This registry no longer has host objects");
    }

    cmd->request = epp_request_new(cmd->txn, cmd->kind, cmd->verb);
    cmd->txn->read_only = cmd->verb == EPP_CHECK || cmd->verb == EPP_INFO;

    EPP_TRY(epp_element_bound(cmd->txn, cmd->element, EPP_XML_DEPTH));
    EPP_TRY(cmd->kind->wire[cmd->verb].read(cmd));

    return verbs[cmd->verb](cmd);
}
