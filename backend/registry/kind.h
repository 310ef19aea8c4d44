/* A kind of object: what a mapping adds to all that objects share. Any hook may be NULL. */

#ifndef EPP_KIND_H
#define EPP_KIND_H

#include "protocol/command.h"
#include "registry/public.h"

typedef struct epp_footprint_s epp_footprint_t;

/*
 * Checks a request and changes the object. Loading, sponsor, statuses and saving are not its job.
 */
typedef epp_result_t (*epp_rule_pt)(epp_txn_t *txn, const epp_request_t *request,
                                    epp_object_t *object);

typedef struct {
    epp_command_pt read; /* cmd->element -> cmd->request */
    epp_command_pt
        answer; /* -> cmd->data: all the work of a query; after the rule for a transform */
} epp_wire_t;

typedef struct {
    bool needs_auth; /* without authInfo nobody has consented, so silence cancels */
    /*
     * Checks the request, and sets the deadline, the charge and the new expiry in object->transfer.
     */
    epp_rule_pt request;
    /* Runs while the transfer is still pending. It reads all that it needs before it changes any.
     */
    epp_result_t (*complete)(epp_txn_t *txn, epp_object_t *object, int64_t when);
} epp_transfer_rules_t;

/* How much an <infData> shows. */
typedef struct {
    bool details, auth_info;
    bool reasons; /* the texts of server statuses */
    bool delegated_hosts, subordinate_hosts;
} epp_sight_t;

struct epp_kind_s {
    const char *name;   /* the operator's word for it, and the start of its keys */
    const char *prefix; /* in XML, unless that is its name */
    const char *uri;
    const char *name_element;
    char letter; /* that its ROIDs start with */
    size_t body; /* the offset of its own part in an Object */
    epp_record_type_t body_type;
    bool folds_case;
    bool renamable; /* so others refer to it by id, not by name */
    bool linkable;
    uint32_t statuses; /* those that can be added to it */

    bool (*offered)(const epp_config_t *config);
    /* Bad syntax in a name, in at most 32 characters; or NULL. */
    const char *(*name_fault)(const char *name);
    /* Why a create would fail, in at most 32 characters; or NULL. Without it: "In use". */
    epp_result_t (*availability)(epp_txn_t *txn, const epp_request_t *request, const char *name,
                                 const char **reason);

    epp_wire_t wire[EPP_VERBS];
    /* A delete that gives 1001 keeps the object. */
    epp_rule_pt rules[EPP_VERBS];
    const epp_transfer_rules_t *transfer;
    /* The verbs to hold for review, a bit for each. */
    int64_t (*reviewed)(const epp_txn_t *txn, const epp_object_t *object);
    /* Checks a held create again when it is approved. */
    epp_result_t (*confirm)(epp_txn_t *txn, epp_object_t *object, const epp_review_t *review);

    /* When time next changes the object, or 0; and that change, which may end its life. */
    int64_t (*due)(const epp_object_t *object);
    epp_result_t (*lapse)(epp_txn_t *txn, epp_object_t *object, int64_t when, bool *gone);
    /* Brings in, after loading, what follows from the time or from other objects. */
    epp_result_t (*refresh)(epp_txn_t *txn, epp_object_t *object);
    /* Adds the statuses that follow from its own part. */
    epp_result_t (*imply_statuses)(epp_txn_t *txn, const epp_object_t *object, uint32_t *statuses);
    /* Counts a change for the reports, as it is saved. "before" is NULL for a new object. */
    void (*tally)(epp_txn_t *txn, const epp_object_t *before, const epp_object_t *after, bool gone);
    /* Names all that is stored about it outside its record. */
    void (*footprint)(epp_footprint_t *footprint, const epp_object_t *object);
    /*
     * Gives epp_fault() if its own part refers to something that is missing, other than by links.
     */
    epp_result_t (*verify)(epp_txn_t *txn, const epp_object_t *object);
    /* The object whose authInfo stands for this one's, given its ROID; or NULL. */
    epp_result_t (*auth_proxy)(epp_txn_t *txn, const epp_object_t *object, const char *roid,
                               epp_object_t **proxy);

    epp_result_t (*render_info)(epp_txn_t *txn, const epp_object_t *object,
                                const epp_sight_t *sight, epp_xml_t *xml);
    /* Names it in <panData>, with that paResult. Without it: by its name element. */
    void (*render_decided)(const epp_object_t *object, const char *result, epp_xml_t *xml);
    /* What the journal says of it, if its name would mean nothing once it is gone. */
    const char *(*caption)(const epp_object_t *object);
    /* Fills in, for the operator's eyes, a copy of the object and the rest of its view. */
    epp_result_t (*present)(epp_txn_t *txn, epp_object_t *copy, epp_view_t *view);
};

/* In catalog.c. Ends with a NULL. */
extern const epp_kind_t *const epp_kinds[];

/* The first two give NULL if there is none. */
const epp_kind_t *epp_kind_named(const char *name);
const epp_kind_t *epp_kind_of_key(const char *key, const char **name);
const epp_kind_t *epp_kind_of(const epp_object_t *object);
/* NULL if the object is of another kind. */
void *epp_kind_body(const epp_kind_t *kind, const epp_object_t *object);
const char *epp_kind_prefix(const epp_kind_t *kind);
bool epp_kind_offered(const epp_kind_t *kind, const epp_config_t *config);

#endif
