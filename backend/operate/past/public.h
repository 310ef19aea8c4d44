/* Questions about an object's past, and erasing what is kept of it. */

#ifndef EPP_PAST_PUBLIC_H
#define EPP_PAST_PUBLIC_H

#include "registry/public.h"

typedef struct epp_past_s epp_past_t;

/* A file that "eppctl log archive" wrote, as the journal names it. */
typedef struct {
    const char *path;
    size_t entries;
    const char *const *words; /* beside the first, only lines with one of these are needed */
    epp_history_pt visit;     /* takes a JournalEntry of one change */
    void *data;
} epp_archive_t;

typedef struct {
    const char *kind, *name;
    int64_t time; /* that is asked about; 0 for all that is known */
    /* False if no such file is to be had. */
    bool (*read_archive)(const epp_archive_t *archive, void *data);
    void *data;
    epp_progress_pt progress;
} epp_inquiry_t;

/* Gathers what the journal and its archives say. The caller frees *past, also after a failure. */
epp_result_t epp_admin_inquire(epp_admin_t *admin, const epp_inquiry_t *inquiry, epp_past_t **past);
void epp_past_free(epp_past_t *past);
/* How many entries could not be read, so that a change may be missing. */
size_t epp_past_damaged(const epp_past_t *past);

/* A line of the journal, and the object on its two sides. Both are NULL if they are not known. */
typedef struct {
    const char *id;
    int64_t time; /* when it took effect */
    const Epp__JournalEntry *entry;
    const Epp__Change *change; /* perhaps of another object, such as a host that was renamed */
    const Epp__Object *before, *after;
    bool erased; /* the contact's own data in "before" */
} epp_event_t;

typedef struct {
    int64_t known_since;
    const char *limit; /* why nothing earlier is known, as a sentence without its stop */
    size_t n_events;
    epp_event_t *events; /* the oldest first */
} epp_story_t;

/* These two are for a handler, and make it a query. */
epp_result_t epp_past_story(epp_txn_t *txn, const epp_past_t *past, epp_story_t *story);
/* As it was at the inquiry's time. It refuses a time of which too little is known. */
epp_result_t epp_past_view(epp_txn_t *txn, const epp_past_t *past, epp_view_t *view, bool *erased);

typedef struct {
    const char *contact; /* NULL for all */
    int64_t until;       /* what was replaced later stays */
    epp_progress_pt progress;
    size_t erased;
    bool exists; /* the contact, whose present data stays */
} epp_erasure_t;

/* Erases the data that contacts had before they were changed or deleted. It can be repeated. */
epp_result_t epp_admin_erase_former_data(epp_admin_t *admin, epp_erasure_t *erasure);
/* Inside a handler. */
epp_result_t epp_restore_reports_erase(epp_txn_t *txn, const char *domain, int64_t *erased);

#endif
