/*
 * Gathering the lines that bear on one name: from the journal, and then from its archives, the
 * newest first. Each archive has left a line that names it, so a missing one is noticed.
 */

#include <stdlib.h>

#include "core/calendar.h"
#include "core/text.h"
#include "operate/link/stream.h"
#include "operate/past/past.h"
#include "registry/object/object.h"

typedef struct {
    const char *id, *path;
    size_t entries;
} notice_t;

typedef struct {
    const epp_inquiry_t *inquiry;
    epp_past_t *past;
    epp_position_t end;
    size_t entries;

    epp_buffer_t clues, archives; /* of epp_clue_t and notice_t */
    const char *oldest;           /* the id from which on nothing is missing */
    const char *source, *first;   /* what is being read, and its first id */
    epp_map_t sources;            /* by id: an archive that was stopped leaves entries twice */
} search_t;

static int
compare_clues(const void *first, const void *second)
{
    const epp_clue_t *a = first, *b = second;
    int order = strverscmp(a->event.id, b->event.id);

    return order != 0 ? order : (a->order > b->order) - (a->order < b->order);
}

static int
newest_first(const void *a, const void *b)
{
    return strverscmp(((const notice_t *) b)->id, ((const notice_t *) a)->id);
}

static bool
is_line(const Epp__Change *change, const char *action, const char *kind)
{
    return epp_streq(change->action, action) && epp_streq(change->kind, kind);
}

static epp_bearing_t
bearing_of(const epp_past_t *past, const Epp__Change *change)
{
    if (epp_streq(change->name, past->name) && epp_streq(change->kind, past->kind->name)) {
        return EPP_OF_OBJECT;
    }

    if (past->parent != NULL && epp_streq(change->name, past->parent)
        && epp_streq(change->kind, "domain")) {
        return EPP_OF_PARENT;
    }

    return is_line(change, "rename", "host")
                   && (past->kind->body_type == EPP_TYPE(domain)
                       || (past->kind->renamable && epp_streq(change->detail, past->name)))
               ? EPP_OF_RENAME
               : EPP_OF_NOTHING;
}

static void
keep_clue(search_t *search, const char *id, const Epp__JournalEntry *entry,
          const Epp__Change *change, epp_bearing_t bearing)
{
    epp_arena_t *arena = &search->past->arena;
    Epp__JournalEntry head = *entry;

    head.n_changes = 0;

    epp_clue_t clue = {
        .event = {.id = epp_strdup(arena, id),
                  .time = change->due_at != 0 ? change->due_at : entry->committed_at,
                  .entry = epp_record_copy(arena, &head),
                  .change = epp_record_copy(arena, change)},
        .bearing = bearing,
        .order = search->clues.len,
    };
    const char *source = epp_map_get(&search->sources, id);

    if (source == NULL) {
        epp_map_add(&search->sources, clue.event.id, (void *) search->source);
    }

    if (source == NULL || source == search->source) {
        epp_buffer_add(&search->clues, &clue, sizeof(clue));
    }
}

static void
note_deleted_host(epp_past_t *past, const Epp__Change *change)
{
    const epp_object_t *host = change->replaced != NULL ? change->replaced->values : NULL;

    if (host != NULL && host->host != NULL && change->replaced->removed
        && past->kind->body_type == EPP_TYPE(domain)
        && epp_map_get(&past->last_names, host->id) == NULL) {
        epp_map_add(&past->last_names, epp_strdup(&past->arena, host->id),
                    epp_strdup(&past->arena, change->name));
    }
}

/* Its detail is "N entries to PATH". */
static void
note_archive(search_t *search, const char *id, const char *detail)
{
    char *rest;
    notice_t notice = {.id = epp_strdup(&search->past->arena, id),
                       .entries = strtoul(detail, &rest, 10)};

    if (strncmp(rest, EPP_ARCHIVE_NOTE, strlen(EPP_ARCHIVE_NOTE)) == 0) {
        notice.path = epp_strdup(&search->past->arena, rest + strlen(EPP_ARCHIVE_NOTE));
        epp_buffer_add(&search->archives, &notice, sizeof(notice));
    }
}

static void
note_beginning(search_t *search, const char *id, const Epp__JournalEntry *entry)
{
    epp_past_t *past = search->past;

    search->first = epp_strdup(&past->arena, id);

    if (search->oldest == NULL || strverscmp(id, search->oldest) < 0) {
        bool is_first = entry->n_changes > 0 && is_line(entry->changes[0], "init", "repository");

        search->oldest = search->first;
        past->known_since = entry->committed_at;
        past->limit = is_first ? "The repository was made" : "The journal begins";
        past->whole |= is_first || entry->committed_at < past->time - EPP_CLOCK_SKEW;
    }
}

static bool
take_entry(const char *id, const void *record, void *data)
{
    const Epp__JournalEntry *entry = record;
    search_t *search = data;

    search->inquiry->progress("entries", ++search->entries);

    if (entry == NULL) {
        search->past->damaged++;
        return true;
    }

    if (search->first == NULL) {
        note_beginning(search, id, entry);
    }

    for (size_t i = 0; i < entry->n_changes; i++) {
        const Epp__Change *change = entry->changes[i];
        epp_bearing_t bearing = bearing_of(search->past, change);

        if (bearing != EPP_OF_NOTHING) {
            keep_clue(search, id, entry, change, bearing);
        } else if (is_line(change, "archive", "journal")) {
            note_archive(search, id, change->detail);
        } else {
            note_deleted_host(search->past, change);
        }
    }

    return true;
}

static epp_result_t
take_from_stream(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    (void) admin;
    take_entry(id, record, data);

    return EPP_OK;
}

static epp_result_t
read_question(epp_txn_t *txn, void *data)
{
    const epp_inquiry_t *inquiry = ((search_t *) data)->inquiry;
    epp_past_t *past = ((search_t *) data)->past;

    EPP_TRY(epp_require_kind(txn, inquiry->kind, &past->kind));
    past->name = epp_strdup(&past->arena, epp_object_fold(txn, past->kind, inquiry->name));
    EPP_TRY(epp_require_name(txn, past->kind, NULL, past->name));

    if (past->kind->body_type == EPP_TYPE(host)) {
        past->parent = epp_superordinate(txn->config, past->name);
    }

    /* Today's date stands for its last second. */
    if (inquiry->time >= txn->now + EPP_DAY) {
        return epp_refuse(txn, EPP_VALUE_RANGE_ERROR, NULL, NULL, "That time is yet to come");
    }

    past->time = inquiry->time < txn->now ? inquiry->time : txn->now;

    return EPP_OK;
}

/* The records and the journal's end, at one instant. */
static epp_result_t
read_present(epp_txn_t *txn, void *data)
{
    search_t *search = data;
    epp_past_t *past = search->past;
    epp_object_t *found[epp_countof(past->stored)] = {NULL};
    epp_result_t result = EPP_OK;

    EPP_GATHER(result, epp_stream_end(txn, EPP_KEY_JOURNAL, &search->end));
    EPP_GATHER(result, epp_object_get(txn, past->kind, past->name, &found[EPP_OF_OBJECT]));
    EPP_GATHER(result, past->parent != NULL ? epp_object_get(txn, epp_kind_named("domain"),
                                                             past->parent, &found[EPP_OF_PARENT])
                                            : EPP_OK);

    for (size_t i = 0; i < epp_countof(found); i++) {
        past->stored[i] = found[i] != NULL ? epp_record_copy(&past->arena, found[i]) : NULL;
    }

    return result;
}

/* The long read comes first, so that little lies between the present and what follows it. */
static epp_result_t
read_journal(epp_admin_t *admin, search_t *search)
{
    epp_stream_t journal = {
        EPP_KEY_JOURNAL, EPP_TYPE(journal_entry), take_from_stream, search, {""}};
    epp_past_t *past = search->past;

    if (past->time != 0) {
        EPP_TRY(epp_admin_journal_seek(admin, past->time, &journal.at));
        past->whole = *journal.at.id != '\0';
    }

    search->source = EPP_KEY_JOURNAL;
    EPP_TRY(epp_stream_read(admin, &journal, NULL));
    EPP_TRY(epp_admin_query(admin, read_present, search));

    return epp_stream_read(admin, &journal, &search->end);
}

static void
read_archives(search_t *search)
{
    epp_past_t *past = search->past;
    const char *words[] = {"journal", past->parent != NULL ? past->parent : past->name,
                           past->kind->body_type == EPP_TYPE(domain) ? "host" : NULL, NULL};
    const char *previous = NULL;

    for (size_t i = 0; !past->whole && i < search->archives.len / sizeof(notice_t); i++) {
        notice_t *notices = (notice_t *) search->archives.data;

        qsort(notices + i, search->archives.len / sizeof(*notices) - i, sizeof(*notices),
              newest_first);

        const notice_t notice = notices[i];
        const epp_archive_t archive = {notice.path, notice.entries, words, take_entry, search};
        const char *oldest = search->oldest;

        if (previous != NULL && strverscmp(notice.id, previous) >= 0) {
            continue;
        }

        previous = search->source = notice.id;
        search->first = NULL;

        /* A later archive may have been given the same name. */
        if (!search->inquiry->read_archive(&archive, search->inquiry->data)
            || search->oldest == oldest) {
            past->limit = epp_format(&past->arena,
                                     "The %zu entries before this were archived to %s, and are not "
                                     "there; name their file or its folder with --archive",
                                     notice.entries, notice.path);
            return;
        }
    }
}

/* The nodes' clocks differ, and an order can make a change fall due in the past. */
static void
put_in_order(epp_past_t *past)
{
    int64_t latest[EPP_OF_NOTHING] = {0};

    if (past->n_clues > 0) {
        qsort(past->clues, past->n_clues, sizeof(*past->clues), compare_clues);
    }

    for (epp_clue_t *clue = past->clues; clue < past->clues + past->n_clues; clue++) {
        int64_t *time = &latest[clue->bearing];

        clue->event.time = *time = clue->event.time > *time ? clue->event.time : *time;
    }
}

epp_result_t
epp_admin_inquire(epp_admin_t *admin, const epp_inquiry_t *inquiry, epp_past_t **past)
{
    if ((*past = calloc(1, sizeof(**past))) == NULL) {
        return epp_admin_fail(admin, EPP_COMMAND_FAILED, "out of memory");
    }

    search_t search = {.inquiry = inquiry, .past = *past};

    search.clues.arena = search.archives.arena = search.sources.arena = (*past)->last_names.arena =
        &(*past)->arena;
    (*past)->limit = "The journal is empty";

    EPP_TRY(epp_admin_query(admin, read_question, &search));
    EPP_TRY(read_journal(admin, &search));
    read_archives(&search);

    (*past)->clues = (epp_clue_t *) search.clues.data;
    (*past)->n_clues = search.clues.len / sizeof(epp_clue_t);
    put_in_order(*past);

    return EPP_OK;
}

size_t
epp_past_damaged(const epp_past_t *past)
{
    return past->damaged;
}

void
epp_past_free(epp_past_t *past)
{
    if (past != NULL) {
        epp_arena_free(&past->arena);
        free(past);
    }
}
