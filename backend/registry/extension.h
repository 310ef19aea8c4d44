/* What an extension (RFC 5730 2.7.3) can do. Each is a row of the catalog. Any hook may be NULL. */

#ifndef EPP_EXTENSION_H
#define EPP_EXTENSION_H

#include "registry/ds.h"
#include "registry/object/notice.h"

/* What a domain has in the DNS beside its name servers. */
typedef struct {
    size_t n_ds;
    epp_ds_t *ds;
} epp_delegation_t;

/* What stands between a request and a name. */
typedef struct {
    epp_result_t code;  /* for a create; 0 if nothing does */
    const char *brief;  /* for a check, in at most 32 characters */
    const char *reason; /* for a create */
} epp_obstacle_t;

typedef struct {
    const char *prefix, *uri;
    bool (*offered)(const epp_config_t *config);

    /* ---- XML, for sessions that asked for the extension ---- */

    /* Reads its element of a command into cmd->request. Without the hook, that is 2103. */
    epp_result_t (*read)(epp_command_t *cmd, const xmlNode *element);
    /* Adds to cmd->extensions after any object command that succeeded. */
    epp_command_pt answer;
    /* Likewise after the commit, when counters have their values. It cannot read or refuse. */
    void (*report)(epp_command_t *cmd);
    /* Renders the one element, if any, that every <info> of the object has from it. */
    void (*show)(epp_txn_t *txn, const epp_object_t *object, epp_xml_t *xml);

    /* ---- Rules, wherever the repository offers the extension ---- */

    /* After the kind's own rule of a transform or a transfer, before the object is saved. */
    epp_rule_pt apply;
    /* For a check or a create of a domain: clears listed[TYPE] if that list is no obstacle. */
    epp_result_t (*release)(epp_txn_t *txn, const epp_request_t *request, const char *name,
                            bool *listed);
    /* Likewise: fills in the obstacle, if it has one against the name. */
    epp_result_t (*admit)(epp_txn_t *txn, const epp_request_t *request, const char *name,
                          epp_obstacle_t *obstacle);
    /* Wants what "admit" will read, so that it comes in the same trip as the domain. */
    void (*want)(epp_txn_t *txn, const char *name);
    /* Adds to an object's footprint. It runs even if the extension is not offered. */
    void (*footprint)(epp_footprint_t *footprint, const epp_object_t *object);
    /* When a held request is rejected. It runs even if the extension is no longer offered. */
    epp_result_t (*undo)(epp_txn_t *txn, const epp_object_t *object, const epp_review_t *review);
    /* It applies to a request that was held for review even if it has been switched off since. */
    bool finishes_held;
    /* Checks and stores a new authInfo that is not empty. While it is offered, none is shown. */
    epp_result_t (*keep_auth)(epp_txn_t *txn, epp_object_t *object, const char *password);
    /* Adds to the message that tells a sponsor of a change. */
    epp_result_t (*describe)(epp_txn_t *txn, const epp_object_t *object, const epp_notice_t *notice,
                             epp_message_t *message);

    /* ---- Logins, likewise ---- */

    /* May replace the credentials that were sent. */
    epp_result_t (*before_login)(epp_command_t *cmd, epp_credentials_t *credentials);
    /* Once they are judged, for better or worse. It may add to cmd->warnings. */
    epp_result_t (*after_login)(epp_command_t *cmd, const epp_credentials_t *credentials,
                                epp_result_t result);

    /* ---- What is published, likewise ---- */

    /* Adds to a domain's delegation. Zone files and all other outlets spell that in their own way.
     */
    void (*delegate)(epp_txn_t *txn, const epp_object_t *object, epp_delegation_t *delegation);
    /*
     * The TTL of an object's "NS", "DS", "A" or "AAAA" records, which is "ttl" unless it says so.
     */
    int64_t (*ttl)(const epp_txn_t *txn, const epp_object_t *object, const char *type, int64_t ttl);
} epp_extension_t;

/* In catalog.c. Ends with a NULL. */
extern const epp_extension_t *const epp_extensions[];

/* 2103 unless the element is the extension's "name", in that verb on that kind. */
epp_result_t epp_extension_expect(epp_command_t *cmd, const xmlNode *element, const char *name,
                                  const epp_kind_t *kind, epp_verb_t verb);
/* 2103 for an element whose extension the session lacks, with the reason why it does. */
epp_result_t epp_extension_refuse(epp_command_t *cmd, const xmlNode *element);
/* Its element in the command, or NULL. */
const xmlNode *epp_extension_element(const epp_command_t *cmd, const epp_extension_t *extension);
/* Starts "xml" with what the extension shows of an object; false if that is nothing. */
bool epp_extension_show(epp_txn_t *txn, const epp_extension_t *extension,
                        const epp_object_t *object, epp_xml_t *xml);
/* The extension that has taken over the storing of authInfo, or NULL. */
const epp_extension_t *epp_extension_keeping_auth(const epp_config_t *config);

epp_result_t epp_extensions_read(epp_command_t *cmd);
epp_result_t epp_extensions_answer(epp_command_t *cmd);
void epp_extensions_report(epp_command_t *cmd);
epp_result_t epp_extensions_release(epp_txn_t *txn, const epp_request_t *request, const char *name,
                                    bool *listed);
epp_result_t epp_extensions_admit(epp_txn_t *txn, const epp_request_t *request, const char *name,
                                  epp_obstacle_t *obstacle);
void epp_extensions_want(epp_txn_t *txn, const char *name);
void epp_extensions_footprint(epp_footprint_t *footprint, const epp_object_t *object);
epp_result_t epp_extensions_undo(epp_txn_t *txn, const epp_object_t *object,
                                 const epp_review_t *review);
epp_result_t epp_extensions_apply(epp_txn_t *txn, const epp_request_t *request,
                                  epp_object_t *object);
epp_result_t epp_extensions_describe(epp_txn_t *txn, const epp_object_t *object,
                                     const epp_notice_t *notice, epp_message_t *message);

epp_result_t epp_extensions_before_login(epp_command_t *cmd, epp_credentials_t *credentials);
epp_result_t epp_extensions_after_login(epp_command_t *cmd, const epp_credentials_t *credentials,
                                        epp_result_t result);

epp_delegation_t epp_extensions_delegate(epp_txn_t *txn, const epp_object_t *object);
int64_t epp_extensions_ttl(const epp_txn_t *txn, const epp_object_t *object, const char *type,
                           int64_t ttl);

#endif
