/* The operator's part in a launch: applications, and the Trademark Clearinghouse (RFC 9361). */

#ifndef EPP_OPERATE_LAUNCH_PUBLIC_H
#define EPP_OPERATE_LAUNCH_PUBLIC_H

#include "registry/public.h"

typedef struct epp_admin_s epp_admin_t;

/* ---- Inside a handler. A reason may be empty. ---- */

/* Makes the domain, and rejects and refunds the other applications for its name. */
epp_result_t epp_application_allocate(epp_txn_t *txn, const char *id, const char *reason);
epp_result_t epp_application_reject(epp_txn_t *txn, const char *id, const char *reason);
/* Gives it a status that is not final. */
epp_result_t epp_application_mark(epp_txn_t *txn, const char *id, const char *status,
                                  const char *reason);

/* PEM or DER. The lists are loaded by epp_admin_set_list(), with "" for the zone. */
epp_result_t epp_tmch_set_ca(epp_txn_t *txn, epp_bytes_t file);
epp_result_t epp_tmch_set_crl(epp_txn_t *txn, epp_bytes_t file);

/* One of "ca", "crl", "dnl" and "smdrl". */
typedef struct {
    const char *name;
    bool loaded, needed; /* by a zone's phase, now or later */
    int64_t issued_at, stale_at;
    int64_t size; /* entries */
} epp_tmch_file_t;

#define EPP_TMCH_FILES 4

void epp_tmch_describe(epp_txn_t *txn, epp_tmch_file_t files[EPP_TMCH_FILES]);

/* ---- LORDN files (6.3). "list" is "sunrise" or "claims". ---- */

/* Prints the allocations that are not yet confirmed, the oldest first. */
epp_result_t epp_admin_lordn(epp_admin_t *admin, const char *zone, const char *list, FILE *out);
/* Forgets those that a LORDN file names, or the log in which the clearinghouse accepts one. */
epp_result_t epp_admin_confirm_lordn(epp_admin_t *admin, const char *zone, const char *list,
                                     epp_bytes_t file, size_t *confirmed);

/* ---- For "eppctl doctor" ---- */

typedef void (*epp_launch_finding_pt)(epp_severity_t severity, const char *text, void *data);

/* It finds nothing in a repository that has no launch. */
epp_result_t epp_admin_examine_launch(epp_admin_t *admin, epp_launch_finding_pt report, void *data);

#endif
