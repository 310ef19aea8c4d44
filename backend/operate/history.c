/* What has happened: the journal, and a domain's restore reports. */

#include "core/calendar.h"
#include "core/dns_name.h"
#include "core/text.h"
#include "operate/link/stream.h"
#include "operate/objects.h"

#define TRIM_BATCH 10000

typedef struct {
    const char *text;
    bool end;
    int64_t time;
} moment_t;

bool
epp_moment_parse(epp_arena_t *arena, const char *text, bool end, int64_t *time)
{
    char *strict = epp_strdup(arena, text), *space = strchr(strict, ' ');

    if (space != NULL) {
        *space = 'T';
    }

    if (!epp_time_parse(strict, time)) {
        return false;
    }

    *time += end && strchr(strict, 'T') == NULL ? EPP_DAY - 1 : 0;

    return true;
}

static epp_result_t
parse_moment(epp_txn_t *txn, void *data)
{
    moment_t *moment = data;
    int64_t ago;

    if (epp_duration_parse(moment->text, &ago)) {
        moment->time = txn->now - ago;
    } else if (!epp_moment_parse(txn->pool, moment->text, moment->end, &moment->time)) {
        return epp_refuse(
            txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
            "\"%s\" is not a time such as 2030-01-31, 2030-01-31T12:00:00Z or 7d (ago)",
            moment->text);
    }

    return EPP_OK;
}

epp_result_t
epp_admin_parse_time(epp_admin_t *admin, const char *text, bool end, int64_t *time)
{
    moment_t moment = {.text = text, .end = end};

    EPP_TRY(epp_admin_query(admin, parse_moment, &moment));
    *time = moment.time;

    return EPP_OK;
}

typedef struct {
    epp_history_pt visit;
    void *data;
    bool stopped;
} reader_t;

static epp_result_t
pass_on(epp_admin_t *admin, const char *id, const void *record, void *data)
{
    reader_t *reader = data;

    (void) admin;
    reader->stopped = !reader->visit(id, record, reader->data);

    return reader->stopped ? EPP_COMMAND_FAILED : EPP_OK;
}

static epp_result_t
read_history(epp_admin_t *admin, const char *key, epp_record_type_t type, epp_position_t *at,
             reader_t reader)
{
    epp_stream_t stream = {key, type, pass_on, &reader, *at};
    epp_result_t result = epp_stream_read(admin, &stream, NULL);

    *at = stream.at;

    return reader.stopped ? EPP_OK : result;
}

epp_result_t
epp_admin_journal(epp_admin_t *admin, epp_position_t *at, epp_history_pt visit, void *data)
{
    return read_history(admin, EPP_KEY_JOURNAL, EPP_TYPE(journal_entry), at,
                        (reader_t){.visit = visit, .data = data});
}

static bool
note_time(const char *id, const void *record, void *time)
{
    (void) id;

    if (record != NULL) {
        *(int64_t *) time = ((const Epp__JournalEntry *) record)->committed_at;
    }

    return false;
}

/* By bisecting the ids. */
epp_result_t
epp_admin_journal_seek(epp_admin_t *admin, int64_t time, epp_position_t *at)
{
    for (long long low = 0, step = 1LL << 44; step > 0; step /= 2) {
        epp_position_t probe;
        int64_t next = INT64_MAX;

        snprintf(probe.id, sizeof(probe.id), "%lld-0", low + step);
        EPP_TRY(epp_admin_journal(admin, &probe, note_time, &next));

        if (next < time - EPP_CLOCK_SKEW) {
            low += step;
            *at = probe;
        }
    }

    return EPP_OK;
}

static epp_result_t
check_domain_name(epp_txn_t *txn, void *name)
{
    const char *fault = epp_dns_name_fault(name), *dot = strchr(name, '.');

    if (fault == NULL && (dot == NULL || epp_zone_named(txn->config, dot + 1) == NULL)) {
        fault = "It is not directly under a zone";
    }

    return fault == NULL ? EPP_OK
                         : epp_refuse(txn, EPP_VALUE_SYNTAX_ERROR, NULL, NULL,
                                      "\"%s\" cannot be a domain: %s", (char *) name, fault);
}

epp_result_t
epp_admin_restore_reports(epp_admin_t *admin, const char *domain, epp_history_pt visit, void *data)
{
    epp_arena_t arena = {0};
    const char *name = epp_text_lower(&arena, domain);
    epp_result_t result = epp_admin_query(admin, check_domain_name, (void *) name);

    if (result == EPP_OK) {
        result =
            read_history(admin, epp_concat(&arena, EPP_KEY_REPORTS, name), EPP_TYPE(restore_report),
                         &(epp_position_t){""}, (reader_t){.visit = visit, .data = data});
    }

    epp_arena_free(&arena);

    return result;
}

typedef struct {
    const char *last, *note;
} trim_t;

static epp_result_t
finish_trim(epp_txn_t *txn, void *data)
{
    const trim_t *trim = data;

    epp_txn_write(txn, EPP_ARGS("XTRIM", EPP_KEY_JOURNAL, "MINID", trim->last));
    epp_txn_write(txn, EPP_ARGS("XDEL", EPP_KEY_JOURNAL, trim->last));
    epp_txn_journal(txn, "archive", "journal", txn->repository->id)->detail = trim->note;

    return EPP_OK;
}

epp_result_t
epp_admin_trim_journal(epp_admin_t *admin, const epp_position_t *last, const char *note)
{
    /* Only an approximate trim takes a limit, which keeps Redis from stalling. */
    for (long long trimmed = 1; trimmed > 0;) {
        redisReply *reply =
            epp_admin_command(admin, "XTRIM %s" EPP_KEY_JOURNAL " MINID ~ %s LIMIT %d",
                              admin->repository->tag, last->id, TRIM_BATCH);

        if (reply == NULL) {
            return EPP_COMMAND_FAILED;
        }

        trimmed = reply->integer;
        freeReplyObject(reply);
    }

    return epp_admin_run(admin, finish_trim, &(trim_t){last->id, note});
}
