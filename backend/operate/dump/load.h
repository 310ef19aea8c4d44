/* A dump on its way in. All of it is checked, without Redis, before any of it is written. */

#ifndef EPP_LOAD_H
#define EPP_LOAD_H

#include "operate.h"
#include "operate/lists/draft.h"
#include "registry/object/object.h"

/* The newest format of a dump that this release reads, and the one that it writes. */
#define EPP_DUMP_VERSION 1

#define EPP_MAX_WARNINGS 20 /* that are shown; they must not crowd out the faults */

typedef Epp__Line epp_line_t;

/* In the order of the schema. */
#define EPP_DISCLOSE_WORDS "name:int|name:loc|org:int|org:loc|addr:int|addr:loc|voice|fax|email"

typedef struct {
    size_t number;
    epp_bytes_t packed; /* a Line, made ready to store */
    int64_t due_at;     /* when time next changes its object, or 0 */
} epp_kept_line_t;

/* A registrar, object or token that some line defines. */
typedef struct {
    size_t line;
    size_t kept; /* the place of an object among the lines that are kept */
    /* A host's id, an organization's contact, a network's parent, or a host under a domain. */
    const char *identity;
    uint32_t depth;  /* a network's */
    bool is_deleted; /* a domain that awaits its purge */
} epp_defined_t;

typedef struct {
    int64_t balance, booked;
    size_t balance_line; /* 0 if no line gives one */
    bool has_ledger;
} epp_account_t;

struct epp_load_s {
    epp_load_options_t options;
    epp_arena_t arena;
    epp_txn_t *txn; /* for its pool, its configuration and its refusals; it never goes to Redis */
    size_t number, lines, faults, warnings;
    bool ended;
    bool exported;   /* a registry's server wrote it */
    bool is_deposit; /* so a line of the file may have many objects, and a remark names its own */
    const char *subject;

    const char *origin; /* the id of the repository that was dumped */
    Epp__Config *config;
    epp_buffer_t kept;  /* of epp_kept_line_t */
    epp_map_t rules;    /* those of fields.c, by their field */
    epp_map_t defined;  /* a key, or "ROID:…" -> epp_defined_t */
    epp_map_t last_ids; /* the key of a stream or a queue -> two numbers */
    epp_draft_t *lists; /* EPP_LISTS for each of txn->config->zones */
    epp_draft_t tmch[EPP_LIST_TYPES - EPP_LISTS];
    epp_buffer_t nests; /* the networks, for networks.c */
    epp_map_t accounts; /* a registrar -> epp_account_t */
    int64_t serial;
};

/* Refuses the line in hand. */
#define epp_bad_line(load, ...) \
    epp_refuse((load)->txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, __VA_ARGS__)

/* ---- definitions.c ---- */

/* As "domain a.example"; "" for a line that no deposit has. */
const char *epp_line_subject(epp_txn_t *txn, const epp_line_t *line);
/* Tells the observer of the last refusal, as one about that line, unless "result" is a success. */
void epp_load_note(epp_load_t *load, size_t line, epp_result_t result);
/*
 * For a rule that what is stored may already break: a refusal is only a warning in a dump that
 * eppctl wrote, which must always load.
 */
epp_result_t epp_load_excuse(epp_load_t *load, epp_result_t result);
/* Refuses a second definition. "defined" may be NULL. */
epp_result_t epp_load_define(epp_load_t *load, const char *key, epp_defined_t **defined);
/* Refuses a reference to what no line defines. Only once all lines are in. */
epp_result_t epp_load_resolve(epp_load_t *load, const char *prefix, const char *name,
                              epp_defined_t **defined);
epp_result_t epp_load_check_roles(epp_load_t *load, epp_contact_link_t *const *links, size_t n,
                                  const char *roles);
epp_result_t epp_load_resolve_contacts(epp_load_t *load, epp_contact_link_t *const *links,
                                       size_t n);

/* ---- fields.c: what each field must be like for responses to be valid ---- */

epp_result_t epp_load_check_fields(epp_load_t *load, const void *record, const char *name);

/* ---- objects.c ---- */

/* Checks an object by itself, and fills in its id and its secret. */
epp_result_t epp_load_object(epp_load_t *load, epp_line_t *line);
/* Checks what it refers to, and turns names into identities. Only once all lines are in. */
epp_result_t epp_load_link(epp_load_t *load, epp_object_t *object);

/* ---- launch.c ---- */

/* Checks what a domain or an application keeps of its launch phase. */
epp_result_t epp_load_launch(epp_load_t *load, const epp_object_t *object);
epp_result_t epp_load_tmch_listing(epp_load_t *load, epp_line_t *line);
epp_result_t epp_load_allocation(epp_load_t *load, epp_line_t *line);
/* Gives the clearinghouse's lists their buckets. */
void epp_load_deal_tmch(epp_load_t *load);

/* ---- networks.c ---- */

epp_result_t epp_load_pools(epp_load_t *load, Epp__Config *config);
epp_result_t epp_load_network(epp_load_t *load, epp_object_t *object, epp_defined_t *defined);
/* Works out the tree from the ranges, once all lines are in. */
void epp_load_nest(epp_load_t *load);
epp_result_t epp_load_place(epp_load_t *load, epp_object_t *object);

/* ---- idn.c ---- */

epp_result_t epp_load_idn_tables(epp_load_t *load, Epp__Zone *zone);
epp_result_t epp_load_idn_rules(epp_load_t *load, epp_line_t *line);
/* Once all lines are in. */
void epp_load_link_idn_tables(epp_load_t *load);

/* ---- figures.c ---- */

epp_result_t epp_load_figures(epp_load_t *load, epp_line_t *line);
void epp_load_store_figures(epp_txn_t *txn, const epp_line_t *line);

/* ---- logs.c: each takes a line of its kind ---- */

epp_result_t epp_load_message(epp_load_t *load, epp_line_t *line);
epp_result_t epp_load_entry(epp_load_t *load, epp_line_t *line);
epp_result_t epp_load_balance(epp_load_t *load, epp_line_t *line);
/* The stream that a line's record goes to. */
const char *epp_load_stream(epp_txn_t *txn, const epp_line_t *line, const void **record);

/* Compares balances and ledgers, once all lines are in. */
void epp_load_settle(epp_load_t *load);

#endif
