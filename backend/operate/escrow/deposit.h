/* A deposit on its way out. */

#ifndef EPP_DEPOSIT_H
#define EPP_DEPOSIT_H

#include "extensions/idn/tables.h"
#include "operate/escrow/rde.h"
#include "operate/escrow/seen.h"
#include "operate/escrow/spool.h"
#include "operate/link/admin.h"
#include "protocol/dcp.h"

/* A domain, host or contact as of the watermark, with what follows from other records. */
typedef struct {
    epp_object_t *object;
    const epp_status_t **statuses;
    const char **servers; /* a domain's, by name */
} epp_item_t;

typedef struct {
    const epp_registrar_t *record;
    epp_client_t client;
    bool is_named; /* by an object of the deposit */
} epp_party_t;

typedef struct {
    epp_deposit_t public;
    epp_deposit_options_t options;
    epp_admin_t *admin;
    epp_arena_t arena;
    epp_dcp_t dcp;

    const char *zone;
    int64_t now;
    bool is_alone; /* the repository has no other TLD, so all of its objects are this one's */
    bool is_thick, is_thin;

    epp_map_t registrars; /* id -> epp_party_t */
    epp_map_t reserved;   /* name -> whether a domain has it, as a bool */
    epp_seen_t roids;
    epp_seen_t used[EPP_RDE_CONTACT + 1]; /* the hosts and the contacts of its domains */
    size_t found[EPP_RDE_CONTACT + 1];    /* how many of those it has */

    epp_xml_t xml; /* objects that have yet to go to the spool */
    epp_spool_t spool;
    epp_bytes_t head; /* what goes before them, as far as it is unread */
} epp_depositor_t;

static inline const char *
epp_registrar_detail(const epp_registrar_t *registrar, const char *key)
{
    return epp_settings_text(EPP_SCOPE_REGISTRAR, registrar->settings, key);
}

/* ---- gather.c: inside a snapshot ---- */

/* Audits, renders and spools every object but the header. */
epp_result_t epp_deposit_gather(epp_admin_t *admin, void *depositor);

/* ---- render.c and envelope.c. An object goes to depositor->xml, and is counted. ---- */

void epp_rde_open(epp_depositor_t *depositor, epp_rde_kind_t kind);
void epp_rde_close(epp_depositor_t *depositor);
void epp_rde_render_item(epp_depositor_t *depositor, epp_txn_t *txn, epp_rde_kind_t kind,
                         const epp_item_t *item);
void epp_rde_render_registrar(epp_depositor_t *depositor, const epp_registrar_t *registrar);
void epp_rde_render_reserved(epp_depositor_t *depositor, const char *name);
void epp_rde_render_table(epp_depositor_t *depositor, const epp_idn_table_t *table);

/* The EPP parameters, the policy, and the end of the document. */
void epp_rde_render_tail(epp_depositor_t *depositor, const epp_config_t *config);
/* These two need the counts. */
epp_bytes_t epp_rde_render_head(epp_depositor_t *depositor);
epp_bytes_t epp_rde_render_report(epp_depositor_t *depositor, int64_t made_at);

/* ---- audit.c: ICANN's cases rde-04 to rde-14 ---- */

/* Whether that registrar's domains in that zone must, may or cannot have contacts. */
int64_t epp_audit_contact_rule(const epp_config_t *config, const epp_zone_t *zone,
                               const epp_party_t *registrar);
void epp_audit_object(epp_depositor_t *depositor, epp_txn_t *txn, epp_rde_kind_t kind,
                      const epp_object_t *object);
/* Why the schema would refuse its address, which is then left out; or NULL. */
const char *epp_registrar_address_fault(const epp_registrar_t *registrar);
void epp_audit_registrar(epp_depositor_t *depositor, const epp_registrar_t *registrar);
void epp_audit_table(epp_depositor_t *depositor, const epp_idn_table_t *table);
void epp_audit_whole(epp_depositor_t *depositor, const epp_config_t *config);

#endif
