/* Reading what the mappings' commands have in common. */

#include <stdlib.h>

#include "core/calendar.h"
#include "object/object.h"
#include "object/object_xml.h"

epp_result_t
epp_read_name(epp_command_t *cmd)
{
    const char *name = epp_token(cmd->txn, epp_child(cmd->element, cmd->kind->name_element));

    cmd->request->name = epp_object_fold(cmd->txn, cmd->kind, name);

    return EPP_OK;
}

/* <domain:null/> has no <pw>, and so gives the empty value that it stands for. */
static epp_result_t
read_auth(epp_txn_t *txn, const xmlNode *auth_info, epp_text_t **password)
{
    if (epp_child(auth_info, "ext") != NULL) {
        return epp_refuse(txn, EPP_UNIMPLEMENTED_OPTION, "authInfo", NULL,
                          "An authInfo must be a <pw>");
    }

    if (auth_info != NULL) {
        *password = epp_text_new(txn->pool, epp_string(txn, epp_child(auth_info, "pw")));
    }

    return EPP_OK;
}

epp_result_t
epp_read_name_and_proof(epp_command_t *cmd)
{
    const xmlNode *auth_info = epp_child(cmd->element, "authInfo");

    cmd->request->auth_roid = epp_attribute(cmd->txn, epp_child(auth_info, "pw"), "roid");
    EPP_TRY(epp_read_name(cmd));

    return read_auth(cmd->txn, auth_info, &cmd->request->auth);
}

epp_result_t
epp_read_new_auth(epp_command_t *cmd, const xmlNode *parent)
{
    return read_auth(cmd->txn, epp_child(parent, "authInfo"), &cmd->request->new_auth);
}

void
epp_read_statuses(epp_txn_t *txn, const xmlNode *parent, epp_object_t *into)
{
    EPP_EACH (element, parent, "status") {
        epp_status_t *status = epp_new(txn, status);

        status->value = epp_attribute(txn, element, "s");
        status->lang = epp_attribute(txn, element, "lang");
        status->text = epp_string(txn, element);
        EPP_PUSH(txn->pool, into, statuses, status);
    }
}

uint32_t
epp_read_period(epp_txn_t *txn, const xmlNode *parent)
{
    const xmlNode *period = epp_child(parent, "period");
    uint32_t count = (uint32_t) strtoul(epp_token(txn, period), NULL, 10);

    return epp_streq(epp_attribute(txn, period, "unit"), "y") ? count * EPP_YEAR_MONTHS : count;
}

epp_result_t
epp_read_check(epp_command_t *cmd)
{
    if (xmlChildElementCount((xmlNode *) cmd->element) > EPP_MAX_CHECK) {
        return epp_refuse_element(cmd, EPP_POLICY_ERROR, cmd->element,
                                  "A check takes at most %d objects", EPP_MAX_CHECK);
    }

    return epp_read_name(cmd); /* the first, for the log */
}
