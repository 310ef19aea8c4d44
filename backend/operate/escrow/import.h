/*
 * A deposit on its way in. Its objects come in any order, and what the repository is like shows
 * only when all are read. So they are kept as the lines of a dump, and then given to a load.
 */

#ifndef EPP_IMPORT_H
#define EPP_IMPORT_H

#include "operate/dump/load.h"
#include "operate/escrow/parse.h"
#include "operate/escrow/rde.h"
#include "protocol/element.h"

/* Where something is in the deposit. */
typedef struct {
    size_t line;
    const char *subject; /* "domain a.example" */
} epp_whereabouts_t;

typedef struct {
    epp_import_t public;
    epp_import_options_t options;
    epp_arena_t arena;
    epp_txn_t *txn; /* for its pool and its refusals; it never goes to Redis */
    epp_validator_t validator;
    epp_whereabouts_t place; /* of the object in hand */

    epp_arena_t waiting;
    epp_buffer_t lines;   /* of epp_kept_line_t, in "waiting" */
    epp_buffer_t skipped; /* of epp_skipped_t */
    epp_map_t tallies;    /* a namespace -> its objects, and their count in the header */
    epp_map_t mentions;   /* a registrar or an IDN table -> who first refers to it */
    size_t header_line, objects;

    /* What shows what the repository is like. */
    epp_map_t parents;  /* of the domains */
    epp_map_t glueless; /* the domains that cannot have hosts with addresses */
    epp_map_t sponsors; /* the registrars that have objects, or wait for one */
    epp_map_t services; /* the URIs of its eppParams */
    bool has_host_objects, has_host_attributes, has_bare_keys, has_ds, has_grace;
    bool needs_registrant;
    unsigned needed_roles;
} epp_importer_t;

#define epp_bad_object(importer, ...) \
    epp_refuse((importer)->txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL, __VA_ARGS__)

/* ---- notes.c ---- */

/* Tells the observer of the last refusal, at importer->place, unless "result" is a success. */
void epp_import_note(epp_importer_t *importer, epp_result_t result);
/* Refuses a time that cannot be stored. It gives 0 for NULL. */
epp_result_t epp_import_time(epp_importer_t *importer, const xmlNode *element, int64_t *time);
/* Counts what the repository does not get as it stands. "what" must last. */
void epp_import_skip(epp_importer_t *importer, const char *what);
/* Adds a text to a map that serves as a set. */
void epp_import_collect(epp_map_t *set, const char *text);
void epp_import_keep(epp_importer_t *importer, const epp_line_t *line);

/* A reference to what a load would not look for, and a definition of such a thing. */
const char *epp_import_refer(epp_importer_t *importer, const char *kind, const char *name);
void epp_import_define(epp_importer_t *importer, const char *kind, const char *name);
/* An object of a namespace, and what the header says of it; -1 if that is only of a part. */
void epp_import_count(epp_importer_t *importer, const char *uri);
void epp_import_expect(epp_importer_t *importer, const char *uri, int64_t count, size_t line);
/* Once all is read: reports dangling references and wrong counts. */
void epp_import_reconcile(epp_importer_t *importer);

/* ---- read.c and read_objects.c. Each reader takes an element that is valid. ---- */

/* An epp_deposit_reader_t's take(). */
bool epp_import_take(const xmlNode *element, unsigned depth, void *importer);
epp_result_t epp_import_domain(epp_importer_t *importer, const xmlNode *element);
epp_result_t epp_import_host(epp_importer_t *importer, const xmlNode *element);
epp_result_t epp_import_contact(epp_importer_t *importer, const xmlNode *element);
epp_result_t epp_import_registrar(epp_importer_t *importer, const xmlNode *element);

/* ---- infer.c and resume.c, once all is read ---- */

epp_result_t epp_import_config(epp_importer_t *importer, Epp__Config **made);
/* Fills in what the rules need to go on with an object, and a deposit does not say. */
epp_result_t epp_import_resume(epp_importer_t *importer, epp_object_t *object);

#endif
