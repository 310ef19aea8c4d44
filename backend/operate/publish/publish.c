/*
 * The publisher's rounds. Each reads what has changed in the registry, and sends it. About once a
 * second a round starts with a transfer, which shows whatever else has happened to the server: a
 * late update of another publisher, an edit by hand, a restart with an older file.
 */

#include <time.h>
#include <unistd.h>

#include "core/text.h"
#include "operate/publish/primary.h"
#include "operate/publish/source.h"
#include "registry/lag.h"

/* Seconds. */
#define IDLE_PAUSE 0.05
#define AUDIT_INTERVAL 1.0
#define FIRST_RETRY 0.25
#define LAST_RETRY 4.0

#define AUDIT_SHARE 5 /* transfers take one part in so many of the time, at most */

/* Audits in a row that find no fewer names astray. */
#define DOUBT 3 /* the digests may be at fault */
#define DESPAIR 8

#define TOO_MANY_REMOVALS EPP_POLICY_ERROR

typedef struct {
    epp_admin_t *admin;
    epp_publication_t *publication;
    epp_mirror_t mirror;
    epp_source_t source;
    epp_primary_t server;

    bool has_read; /* the mirror has all of the registry */
    bool in_step;  /* since the last thing that was told */
    bool has_been_in_step;
    unsigned rounds; /* since the last failure */
    double audit_at;
    size_t astray;
    unsigned stuck;
    char told[EPP_ERROR_SIZE], unreported[EPP_ERROR_SIZE];
} publisher_t;

static double
seconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);

    return (double) now.tv_sec + (double) now.tv_nsec / 1e9;
}

static void
pause_for(double duration)
{
    usleep((useconds_t) (duration * 1e6));
}

/* Once, and not in every round: "last" has what was told before. */
static void
tell(const publisher_t *publisher, char *last, const char *what, const char *why)
{
    char text[EPP_ERROR_SIZE];

    snprintf(text, sizeof(text), "%s: %.*s", what, EPP_ERROR_SIZE - 64, why);

    if (!epp_streq(text, last)) {
        memcpy(last, text, sizeof(text));
        publisher->publication->tell(text);
    }
}

/* The next transfer shows what has become of an update without an answer. */
static void
doubt(publisher_t *publisher)
{
    publisher->in_step = false;
    publisher->audit_at = 0;
    publisher->rounds = 0;
}

static void
forget_all(publisher_t *publisher)
{
    epp_source_close(&publisher->source);
    epp_primary_forget(&publisher->server);
    epp_mirror_free(&publisher->mirror);
    publisher->has_read = false;
    doubt(publisher);
}

/* What can be refused comes before what takes long. */
static epp_result_t
read_all(publisher_t *publisher)
{
    EPP_TRY(epp_source_open(&publisher->source));
    EPP_TRY(epp_primary_transfer(&publisher->server));
    EPP_TRY(epp_primary_probe(&publisher->server));
    EPP_TRY(epp_source_read_all(&publisher->source));
    publisher->has_read = true;

    return EPP_OK;
}

static bool
is_served_delegation(const epp_mirror_t *mirror, const epp_owner_t *owner)
{
    return owner->served[EPP_PART_NS] != 0 && !epp_streq(owner->name, mirror->origin);
}

static size_t
count_delegations(const epp_mirror_t *mirror)
{
    size_t n = 0;

    for (const epp_owner_t *owner = NULL; (owner = epp_mirror_next(mirror, owner)) != NULL;) {
        n += is_served_delegation(mirror, owner);
    }

    return n;
}

static epp_result_t
check_removals(const publisher_t *publisher)
{
    const epp_publication_t *publication = publisher->publication;
    const epp_mirror_t *mirror = &publisher->mirror;
    size_t removed = 0;

    for (size_t i = 0; i < mirror->unsettled.n; i++) {
        const epp_owner_t *owner = mirror->unsettled.items[i];

        removed += owner->stale != 0 && is_served_delegation(mirror, owner)
                   && !epp_owner_wants(owner, EPP_PART_NS);
    }

    if (removed <= publication->limit.count
        || (publication->force && !publisher->has_been_in_step)) {
        return EPP_OK;
    }

    size_t delegations = count_delegations(mirror);

    if (epp_removal_is_excessive(publication->limit, removed, delegations)) {
        return epp_admin_fail(
            publisher->admin, TOO_MANY_REMOVALS,
            "getting in step would remove %zu of the %zu delegations of %s; if "
            "this is the right repository and that is meant, run once with --force",
            removed, delegations, mirror->origin);
    }

    return EPP_OK;
}

/* A server may accept an update and ignore it, as it does with a CNAME beside another record. */
static epp_result_t
check_astray(publisher_t *publisher, epp_audit_t audit)
{
    publisher->stuck =
        audit.astray > 0 && audit.astray >= publisher->astray ? publisher->stuck + 1 : 0;
    publisher->astray = audit.astray;

    if (publisher->stuck == DOUBT) {
        epp_primary_forget(&publisher->server);
    }

    if (publisher->stuck >= DESPAIR) {
        return epp_dns_fail(&publisher->server.dns, EPP_DNS_REFUSED,
                            "accepts the records of %s, but does not serve them; see its log, and "
                            "what else it has at that name",
                            audit.name);
    }

    return EPP_OK;
}

static void
note_in_step(publisher_t *publisher, time_t as_of)
{
    epp_publication_t *publication = publisher->publication;
    epp_in_step_t report = {publication->zone, publication->server.name, as_of};
    char count[32];

    if (!publisher->in_step) {
        publisher->in_step = publisher->has_been_in_step = true;
        publication->delegations = count_delegations(&publisher->mirror);
        snprintf(count, sizeof(count), "%zu delegations", publication->delegations);

        if (!publication->once) {
            tell(publisher, publisher->told, "in step", count);
        }
    }

    if (!publication->once
        && !epp_succeeded(epp_admin_run(publisher->admin, epp_lag_report, &report))) {
        tell(publisher, publisher->unreported, "the lag is not reported", publisher->admin->error);
    }
}

/*
 * The transfer comes before the journal, so the registry's side is never the older one, and a
 * publisher never undoes what a quicker one has done.
 */
static epp_result_t
run_round(publisher_t *publisher)
{
    double start = seconds();
    bool audits = start >= publisher->audit_at;
    size_t *updates = &publisher->publication->updates, before = *updates;

    if (audits) {
        EPP_TRY(epp_primary_transfer(&publisher->server));

        double interval = (seconds() - start) * AUDIT_SHARE;

        publisher->audit_at = start + (interval > AUDIT_INTERVAL ? interval : AUDIT_INTERVAL);
    }

    time_t as_of = time(NULL);
    epp_result_t result = epp_source_follow(&publisher->source);

    if (!epp_succeeded(result) || publisher->source.lost != NULL) {
        if (epp_succeeded(result)) {
            tell(publisher, publisher->told, "starting over", publisher->source.lost);
        }

        forget_all(publisher);
        return result;
    }

    epp_audit_t audit = audits ? epp_mirror_settle(&publisher->mirror) : (epp_audit_t){0};

    EPP_TRY(check_removals(publisher));
    EPP_TRY(epp_primary_update(&publisher->server, updates));
    EPP_TRY(audits ? check_astray(publisher, audit) : EPP_OK);

    /* It gets in step only when a transfer has shown all that was sent. */
    bool shown = audit.unconfirmed == 0 && (publisher->rounds > 0 || *updates == before);

    if (audits && (publisher->in_step ? audit.astray == 0 : shown)) {
        note_in_step(publisher, as_of);
    }

    if (publisher->rounds++ == 0 && *updates > before) {
        publisher->audit_at = 0;
    }

    if (*updates == before && !(publisher->in_step && publisher->publication->once)) {
        pause_for(IDLE_PAUSE);
    }

    return EPP_OK;
}

/* Once it has worked, a refusal is likelier to be a server that is starting, or a frozen zone. */
static bool
is_final(const publisher_t *publisher, epp_result_t result)
{
    return result == TOO_MANY_REMOVALS
           || (result != EPP_COMMAND_FAILED && !publisher->has_been_in_step);
}

static epp_result_t
publish(publisher_t *publisher)
{
    bool once = publisher->publication->once;
    double retry = FIRST_RETRY, failing_since = 0;

    while (!(once && publisher->in_step)) {
        epp_result_t result = publisher->has_read ? EPP_OK : read_all(publisher);

        if (epp_succeeded(result) && epp_succeeded(result = run_round(publisher))) {
            retry = FIRST_RETRY;
            failing_since = 0;
            continue;
        }

        failing_since = failing_since > 0 ? failing_since : seconds();

        if (is_final(publisher, result)
            || (once && seconds() + retry > failing_since + EPP_PUBLISH_PATIENCE)) {
            return result;
        }

        tell(publisher, publisher->told, "waiting", publisher->admin->error);
        doubt(publisher);

        if (!publisher->has_read) {
            forget_all(publisher);
        }

        pause_for(retry);
        retry = retry < LAST_RETRY ? 2 * retry : retry;
    }

    return EPP_OK;
}

epp_result_t
epp_admin_publish(epp_admin_t *admin, epp_publication_t *publication)
{
    publisher_t publisher = {
        .admin = admin,
        .publication = publication,
        .mirror.origin = publication->zone,
        .source = {.admin = admin, .mirror = &publisher.mirror},
        .server = {.dns = {admin, publication}, .mirror = &publisher.mirror},
    };

    forget_all(&publisher);

    epp_result_t result = publish(&publisher);

    forget_all(&publisher);

    return result;
}
