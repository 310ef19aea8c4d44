/* Making a deposit: its objects are spooled from a snapshot, and its head is put before them. */

#include "operate/escrow/deposit.h"

#include <inttypes.h>
#include <stdlib.h>

#include "operate/link/snapshot.h"

static bool
parse_dcp(epp_depositor_t *depositor, char *error)
{
    char *rest = epp_strdup(&depositor->arena, depositor->options.dcp);

    while (rest != NULL) {
        char *statement = strsep(&rest, ";");
        const char **words =
            epp_calloc(&depositor->arena, (strlen(statement) + 2) * sizeof(*words));

        for (size_t n = 0; statement != NULL; n += words[n] != NULL) {
            const char *word = strsep(&statement, " ");

            words[n] = *word != '\0' ? word : NULL;
        }

        if (!epp_dcp_parse(&depositor->dcp, words, error)) {
            return false;
        }
    }

    return true;
}

static ssize_t
read_xml(void *data, char *buffer, size_t size, char *error)
{
    epp_depositor_t *depositor = data;
    epp_bytes_t *head = &depositor->head;
    size_t len = head->len < size ? head->len : size;

    if (len == 0) {
        return epp_spool_read(&depositor->spool, buffer, size, error);
    }

    memcpy(buffer, head->data, len);
    *head = (epp_bytes_t){head->data + len, head->len - len};

    return (ssize_t) len;
}

static void
complete(epp_depositor_t *depositor)
{
    epp_deposit_t *deposit = &depositor->public;
    epp_manifest_t *manifest = &deposit->manifest;
    int64_t now = epp_config_now(depositor->admin->repository->config);
    char date[EPP_TIME_SIZE];

    manifest->zone = depositor->zone;
    manifest->id = epp_format(&depositor->arena, "%" PRId64, manifest->watermark);
    deposit->name =
        epp_format(&depositor->arena, "%s_%.10s_full_S1_R%u", depositor->zone,
                   epp_time_format(manifest->watermark, date), depositor->options.resend);

    depositor->head = epp_rde_render_head(depositor);
    deposit->xml = (epp_input_t){read_xml, depositor};
    deposit->size = (int64_t) depositor->head.len + depositor->spool.size;
    deposit->report =
        epp_rde_render_report(depositor, now > manifest->watermark ? now : manifest->watermark);
}

epp_result_t
epp_admin_deposit(epp_admin_t *admin, const epp_deposit_options_t *options, epp_deposit_t **deposit)
{
    epp_depositor_t *depositor = calloc(1, sizeof(*depositor));
    char error[EPP_ERROR_SIZE];

    if ((*deposit = (epp_deposit_t *) depositor) == NULL) {
        return epp_admin_fail(admin, EPP_COMMAND_FAILED, "out of memory");
    }

    depositor->options = *options;
    depositor->admin = admin;
    depositor->registrars.arena = depositor->reserved.arena = &depositor->arena;
    epp_xml_init(&depositor->xml, &depositor->arena);

    if (!parse_dcp(depositor, error)) {
        return epp_admin_fail(admin, EPP_POLICY_ERROR, "the data collection policy: %s", error);
    }

    if (!epp_spool_open(&depositor->spool, options->folder, admin->error)) {
        return EPP_COMMAND_FAILED;
    }

    EPP_TRY(epp_admin_snapshot(admin, epp_deposit_gather, depositor));
    complete(depositor);

    return EPP_OK;
}

void
epp_deposit_free(epp_deposit_t *deposit)
{
    epp_depositor_t *depositor = (epp_depositor_t *) deposit;

    if (depositor != NULL) {
        epp_spool_close(&depositor->spool);
        epp_seen_free(&depositor->roids);
        epp_seen_free(&depositor->used[EPP_RDE_HOST]);
        epp_seen_free(&depositor->used[EPP_RDE_CONTACT]);
        epp_arena_free(&depositor->arena);
        free(depositor);
    }
}
