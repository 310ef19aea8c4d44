/* RFC 8590: a message about a change says who did what, and shows the object. */

#include "extensions/change_poll/change_poll.h"

#include "core/text.h"
#include "registry/registrar/queue.h"

#define MAX_REASON 32 /* eppcom:reasonType; the message's text has all of it */

static bool
offered(const epp_config_t *config)
{
    return config->policy.change_poll;
}

/* As the reader's <info> would show it, less the authInfo: a queue is not sealed. */
static epp_result_t
attach_state(epp_txn_t *txn, const epp_object_t *object, bool to_sponsor, epp_message_t *message)
{
    const epp_sight_t sight = {
        .details = true, .reasons = to_sponsor, .delegated_hosts = true, .subordinate_hosts = true};
    const epp_kind_t *kind = epp_kind_of(object);
    epp_xml_t xml;

    epp_xml_init(&xml, txn->pool);
    EPP_TRY(kind->render_info(txn, object, &sight, &xml));
    epp_message_attach(txn, message, kind->uri, &xml, false);

    for (const epp_extension_t *const *row = epp_extensions; *row != NULL; row++) {
        if (epp_extension_show(txn, *row, object, &xml)) {
            epp_message_attach(txn, message, (*row)->uri, &xml, true);
        }
    }

    return EPP_OK;
}

static void
render_case(const epp_order_t *order, epp_xml_t *xml)
{
    bool custom = !epp_streq(order->case_type, "udrp") && !epp_streq(order->case_type, "urs");

    epp_xml_open(xml, "caseId");
    epp_xml_attribute(xml, "type", custom ? "custom" : order->case_type);

    if (custom) {
        epp_xml_attribute(xml, "name", order->case_type);
    }

    epp_xml_text(xml, order->case_id);
    epp_xml_close(xml);
}

/* 3.1.2 */
static epp_result_t
describe(epp_txn_t *txn, const epp_object_t *object, const epp_notice_t *notice,
         epp_message_t *message)
{
    const epp_extension_t *self = &epp_change_poll_extension;
    const char *reason = notice->reason + strspn(notice->reason, " ");
    epp_xml_t xml;

    if (notice->shown != EPP_SHOWS_TRANSFER) {
        EPP_TRY(attach_state(txn, object, notice->registrar == NULL, message));
    }

    epp_xml_init(&xml, txn->pool);
    epp_xml_open_in(&xml, self->prefix, self->uri, "changeData");
    epp_xml_attribute(&xml, "state", notice->shown == EPP_SHOWS_BEFORE ? "before" : "after");
    epp_xml_leaf_with(&xml, "operation", "op", notice->op != NULL ? notice->op : "",
                      notice->operation);
    epp_xml_time(&xml, "date", notice->when);
    epp_xml_leaf(&xml, "svTRID", txn->svtrid);
    epp_xml_leaf(&xml, "who", notice->who);

    if (notice->order != NULL && *notice->order->case_id != '\0') {
        render_case(notice->order, &xml);
    }

    epp_xml_optional(&xml, "reason", epp_text_clip(txn->pool, reason, MAX_REASON));
    epp_xml_close(&xml);
    epp_message_attach(txn, message, self->uri, &xml, true);

    return EPP_OK;
}

const epp_extension_t epp_change_poll_extension = {
    .prefix = "changePoll",
    .uri = EPP_URI("changePoll-1.0"),
    .offered = offered,
    .describe = describe,
};
