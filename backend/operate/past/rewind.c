/*
 * Going back in time. The past is written into a transaction that will never commit, so that the
 * usual code reads it: a host finds the domain of that time, and a domain the names of its hosts.
 */

#include "mappings/host/host.h"
#include "operate/objects.h"
#include "operate/past/past.h"
#include "registry/object/footprint.h"
#include "registry/object/replaced.h"
#include "store/fields.h"

typedef struct {
    epp_txn_t *txn;
    const epp_past_t *past;
    epp_object_t *objects[EPP_OF_RENAME]; /* as they were stored then */
    bool erased;
    const epp_clue_t *barrier; /* which could not be undone */
} rewind_t;

static const epp_kind_t *
kind_of(const rewind_t *rewind, epp_bearing_t bearing)
{
    return bearing == EPP_OF_OBJECT ? rewind->past->kind : EPP_PARENT_KIND;
}

static void
set_object(rewind_t *rewind, epp_bearing_t bearing, epp_object_t *object)
{
    epp_txn_t *txn = rewind->txn;
    const char *name = bearing == EPP_OF_OBJECT ? rewind->past->name : rewind->past->parent;

    rewind->objects[bearing] = object;

    if (name != NULL) {
        epp_txn_put(txn, epp_object_key(txn, kind_of(rewind, bearing), name),
                    object != NULL ? epp_record_copy(txn->pool, object) : NULL);
    }
}

static void
set_host_name(epp_txn_t *txn, const char *id, const char *name)
{
    epp_names_t *names = epp_new(txn, names);

    EPP_PUSH(txn->pool, names, names, name);
    epp_txn_put(txn, epp_key(txn, EPP_KEY_HOST_NAME, id), names);
}

/* Gives the hosts that are gone their last names, or else their ids. "object" may be NULL. */
static epp_result_t
revive_hosts(rewind_t *rewind, const epp_object_t *object)
{
    const epp_domain_t *domain = object != NULL ? object->domain : NULL;
    epp_result_t result = EPP_OK;

    for (size_t i = 0; domain != NULL && i < domain->n_servers; i++) {
        const char *id = domain->servers[i]->host;
        const char *last = epp_map_get(&rewind->past->last_names, id);
        epp_names_t *names = NULL;

        if (*id != '\0') {
            EPP_GATHER(result, epp_names_get(rewind->txn, EPP_KEY_HOST_NAME, id, &names));
        }

        if (names != NULL && names->n_names == 0) {
            set_host_name(rewind->txn, id, last != NULL ? last : id);
        }
    }

    return result;
}

static epp_result_t
former_data(epp_txn_t *txn, const epp_replaced_t *replaced, Epp__FormerData **former)
{
    *former = NULL;

    return *replaced->former != '\0' ? epp_txn_get(
               txn, epp_key(txn, EPP_KEY_FORMER, replaced->former), EPP_TYPE(former_data), former)
                                     : EPP_OK;
}

/* Starts where the clues end, and fetches all that they refer to in one trip. */
static epp_result_t
begin(rewind_t *rewind)
{
    const epp_past_t *past = rewind->past;
    epp_txn_t *txn = rewind->txn;
    epp_result_t result = EPP_OK;
    Epp__FormerData *former;

    txn->read_only = true;

    for (epp_bearing_t i = 0; i < epp_countof(past->stored); i++) {
        set_object(rewind, i,
                   past->stored[i] != NULL ? epp_record_copy(txn->pool, past->stored[i]) : NULL);
        EPP_GATHER(result, revive_hosts(rewind, past->stored[i]));
    }

    for (size_t i = 0; i < past->n_clues; i++) {
        const epp_replaced_t *replaced = past->clues[i].event.change->replaced;

        if (replaced != NULL) {
            EPP_GATHER(result, revive_hosts(rewind, replaced->values));
            EPP_GATHER(result, former_data(txn, replaced, &former));
        }
    }

    return result;
}

static epp_result_t
undo_change(rewind_t *rewind, const epp_clue_t *clue)
{
    epp_txn_t *txn = rewind->txn;
    const epp_kind_t *kind = kind_of(rewind, clue->bearing);
    const Epp__Change *change = clue->event.change;
    epp_object_t *object = rewind->objects[clue->bearing];
    Epp__FormerData *former;

    if (change->replaced != NULL ? change->replaced->absent
                                 : epp_verb_named(change->action) == EPP_CREATE) {
        rewind->erased = false;
        set_object(rewind, clue->bearing, NULL);
        return EPP_OK;
    }

    if (change->replaced != NULL && change->replaced->removed) {
        object = epp_object_blank(txn, kind);
    }

    if (change->replaced == NULL || object == NULL) {
        rewind->barrier = clue;
        return EPP_OK;
    }

    epp_replaced_t *replaced = epp_record_copy(txn->pool, change->replaced);

    EPP_TRY(former_data(txn, replaced, &former));

    if (former != NULL && replaced->values != NULL) {
        replaced->values->contact = former->contact;
    }

    epp_replaced_undo(txn, replaced, kind, object);
    rewind->erased |= *replaced->former != '\0' && former == NULL;

    /* Nobody knows any more which of its values were the same. */
    if (rewind->erased && object->contact != NULL) {
        object->contact = epp_new(txn, contact);
    }

    set_object(rewind, clue->bearing, object);

    return EPP_OK;
}

/* A rename gives its host's new name, so it can be undone also where it has kept nothing. */
static epp_result_t
undo_rename(rewind_t *rewind, const Epp__Change *change)
{
    const epp_object_t *object = rewind->objects[EPP_OF_OBJECT];
    epp_names_t *names;

    if (change->replaced != NULL && change->replaced->values != NULL) {
        set_host_name(rewind->txn, change->replaced->values->id, change->name);
        return EPP_OK;
    }

    for (size_t i = 0; object != NULL && object->domain != NULL && i < object->domain->n_servers;
         i++) {
        const char *id = object->domain->servers[i]->host;

        EPP_TRY(epp_names_get(rewind->txn, EPP_KEY_HOST_NAME, id, &names));

        if (names->n_names == 1 && epp_streq(names->names[0], change->detail)) {
            set_host_name(rewind->txn, id, change->name);
        }
    }

    return EPP_OK;
}

static epp_result_t
undo(rewind_t *rewind, const epp_clue_t *clue)
{
    return rewind->barrier != NULL          ? EPP_OK
           : clue->bearing == EPP_OF_RENAME ? undo_rename(rewind, clue->event.change)
                                            : undo_change(rewind, clue);
}

static void
find_limit(const rewind_t *rewind, epp_story_t *story)
{
    story->known_since = rewind->past->known_since;
    story->limit = rewind->past->limit;

    if (rewind->barrier != NULL) {
        story->known_since = rewind->barrier->event.time;
        story->limit = rewind->txn->config->record->format == EPP_FORMAT
                           ? "The change at this time did not keep what it replaced"
                           : "Changes keep what they replace only after \"eppctl migrate\"";
    }
}

/* ---- The whole story ---- */

/* NULL if there was none, or if that is not known. */
static epp_result_t
look(rewind_t *rewind, const epp_object_t **seen)
{
    epp_object_t *object;
    epp_view_t view = {.record = NULL};

    EPP_TRY(epp_object_find(rewind->txn, rewind->past->kind, rewind->past->name, &object));
    EPP_TRY(object != NULL && rewind->barrier == NULL ? epp_view_of(rewind->txn, object, &view)
                                                      : EPP_OK);
    *seen = view.record;

    return EPP_OK;
}

/* Another object's line belongs to the story only if it made a difference. */
static bool
is_told(const rewind_t *rewind, const epp_clue_t *clue, const epp_event_t *event)
{
    return clue->bearing == EPP_OF_OBJECT
           || (clue->bearing == EPP_OF_RENAME && rewind->past->kind == &epp_host_kind)
           || !epp_record_equals(event->before, event->after);
}

epp_result_t
epp_past_story(epp_txn_t *txn, const epp_past_t *past, epp_story_t *story)
{
    rewind_t rewind = {.txn = txn, .past = past};
    const epp_object_t *after;

    EPP_TRY(begin(&rewind));
    txn->now = 0; /* so that time changes nothing of itself */
    EPP_TRY(look(&rewind, &after));

    story->events = epp_alloc(txn->pool, past->n_clues * sizeof(*story->events));
    story->events += past->n_clues;
    story->n_events = 0;

    for (size_t i = past->n_clues; i-- > 0;) {
        const epp_clue_t *clue = &past->clues[i];
        epp_event_t event = clue->event;

        EPP_TRY(undo(&rewind, clue));
        EPP_TRY(look(&rewind, &event.before));

        event.after = rewind.barrier == NULL ? after : NULL;
        event.erased = rewind.erased && rewind.barrier == NULL;
        after = event.before;

        if (is_told(&rewind, clue, &event)) {
            *--story->events = event;
            story->n_events++;
        }
    }

    find_limit(&rewind, story);

    if (story->n_events == 0 && past->stored[EPP_OF_OBJECT] == NULL) {
        char time[EPP_TIME_SIZE];

        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL,
                          "There has been no %s %s since %s: %s", past->kind->name, past->name,
                          epp_time_format(story->known_since, time), story->limit);
    }

    return EPP_OK;
}

/* ---- One time ---- */

/* Links are counted only for today. */
static void
drop_linked(const char **statuses)
{
    while (*statuses != NULL && !epp_streq(*statuses, "linked")) {
        statuses++;
    }

    *statuses = NULL; /* it is the last */
}

epp_result_t
epp_past_view(epp_txn_t *txn, const epp_past_t *past, epp_view_t *view, bool *erased)
{
    rewind_t rewind = {.txn = txn, .past = past};
    char time[EPP_TIME_SIZE];
    epp_object_t *object;
    epp_story_t story;

    EPP_TRY(begin(&rewind));

    for (size_t i = past->n_clues; i-- > 0;) {
        EPP_TRY(past->clues[i].event.time > past->time ? undo(&rewind, &past->clues[i]) : EPP_OK);
    }

    find_limit(&rewind, &story);

    if (rewind.barrier != NULL || (!past->whole && past->time < story.known_since)) {
        return epp_refuse(txn, EPP_VALUE_RANGE_ERROR, NULL, NULL,
                          "The past of %s is known only since %s: %s", past->name,
                          epp_time_format(story.known_since, time), story.limit);
    }

    txn->now = past->time;
    EPP_TRY(epp_object_find(txn, past->kind, past->name, &object));

    if (object == NULL) {
        return epp_refuse(txn, EPP_OBJECT_MISSING, NULL, NULL, "There was no %s %s at %s",
                          past->kind->name, past->name, epp_time_format(past->time, time));
    }

    EPP_TRY(epp_view_of(txn, object, view));
    drop_linked(view->statuses);
    *erased = rewind.erased;

    return EPP_OK;
}
