/* Counting in shared memory, which a reload keeps. */

#include "metrics/ngx_stream_epp_metrics.h"
#include "redis/ngx_stream_epp_lookup.h"

/*
 * Fixed, as nginx drops a zone whose size changes. Untouched pages cost
 * nothing.
 */
#define NGX_STREAM_EPP_ZONE_SIZE ((size_t) 32 * 1024 * 1024)

const uint64_t ngx_stream_epp_bucket_bounds[] = {
    100,   250,   500,    1000,   2500,   5000,    10000,
    25000, 50000, 100000, 250000, 500000, 1000000, 2500000};

static ngx_str_t ngx_stream_epp_zone_name = ngx_string("epp_metrics");

/* In a worker; its "data" is the list of repositories. */
static ngx_slab_pool_t *ngx_stream_epp_slab;


static ngx_int_t
ngx_stream_epp_init_zone(ngx_shm_zone_t *zone, void *data)
{
    return NGX_OK;
}


ngx_int_t
ngx_stream_epp_metrics_enable(ngx_conf_t *cf)
{
    ngx_shm_zone_t *zone;

    zone =
        ngx_shared_memory_add(cf, &ngx_stream_epp_zone_name,
                              NGX_STREAM_EPP_ZONE_SIZE, &ngx_stream_epp_module);
    if (zone == NULL) {
        return NGX_ERROR;
    }

    zone->init = ngx_stream_epp_init_zone;

    return NGX_OK;
}


static ngx_slab_pool_t *
ngx_stream_epp_find_slab(ngx_cycle_t *cycle)
{
    ngx_shm_zone_t  *zone;
    ngx_list_part_t *part;

    for (part = &cycle->shared_memory.part; part != NULL; part = part->next) {
        zone = part->elts;

        for (ngx_uint_t i = 0; i < part->nelts; i++) {
            if (zone[i].init == ngx_stream_epp_init_zone) {
                return (ngx_slab_pool_t *) zone[i].shm.addr;
            }
        }
    }

    return NULL;
}


void
ngx_stream_epp_metrics_init(ngx_cycle_t *cycle, ngx_stream_epp_store_t *store)
{
    ngx_slab_pool_t          *slab = ngx_stream_epp_find_slab(cycle);
    ngx_stream_epp_metrics_t *m;

    if (slab == NULL) {
        return;
    }

    ngx_stream_epp_slab = slab;
    ngx_shmtx_lock(&slab->mutex);

    /*
     * The last process in this slot may have been killed, and served other
     * repositories.
     */

    for (m = slab->data; m != NULL; m = m->next) {
        m->workers[ngx_process_slot] =
            (ngx_stream_epp_gauges_t){.pid = ngx_pid};

        if (ngx_strcmp(m->id, store->id.data) == 0) {
            store->metrics = m;
        }
    }

    if (store->metrics == NULL
        && (m = ngx_slab_calloc_locked(slab, sizeof(*m))) != NULL)
    {
        ngx_cpystrn((u_char *) m->id, store->id.data, sizeof(m->id));
        m->workers[ngx_process_slot].pid = ngx_pid;
        m->next = slab->data;
        slab->data = store->metrics = m;
    }

    ngx_shmtx_unlock(&slab->mutex);
}


static void
ngx_stream_epp_metrics_cleanup(void *data)
{
    ngx_stream_epp_ctx_t    *ctx = data;
    ngx_stream_epp_gauges_t *gauges =
        &ctx->conf->store->metrics->workers[ngx_process_slot];

    gauges->connections--;
    gauges->sessions -= ctx->report.logged_in;
}


void
ngx_stream_epp_metrics_session(ngx_stream_session_t *s,
                               ngx_stream_epp_ctx_t *ctx)
{
    ngx_pool_cleanup_t      *cln;
    ngx_stream_epp_gauges_t *gauges;

    if (ctx->conf->store->metrics == NULL || ctx->report.logged_in) {
        return;
    }

    gauges = &ctx->conf->store->metrics->workers[ngx_process_slot];

    if (!ctx->report.connected) {
        cln = ngx_pool_cleanup_add(s->connection->pool, 0);
        if (cln == NULL) {
            return;
        }

        cln->handler = ngx_stream_epp_metrics_cleanup;
        cln->data = ctx;

        ctx->report.connected = 1;
        gauges->connections++;
    }

    if (epp_session_registrar(ctx->session) != NULL) {
        ctx->report.logged_in = 1;
        gauges->sessions++;
    }
}


ngx_stream_epp_gauges_t
ngx_stream_epp_metrics_gauges(ngx_stream_epp_metrics_t *metrics)
{
    ngx_stream_epp_gauges_t sum = {0}, *worker;

    for (ngx_uint_t i = 0; i < NGX_MAX_PROCESSES; i++) {
        worker = &metrics->workers[i];

        if (worker->connections != 0
            && (kill(worker->pid, 0) == 0 || ngx_errno != NGX_ESRCH))
        {
            sum.connections += worker->connections;
            sum.sessions += worker->sessions;
        }
    }

    return sum;
}


/*
 * The link that leads to a series, or else the one at the end of the
 * list.
 */
static ngx_stream_epp_series_t **
ngx_stream_epp_find_series(ngx_stream_epp_series_t **link, const char *command,
                           const char *kind, ngx_stream_epp_series_t **found)
{
    while ((*found = *link) != NULL
           && (ngx_strncmp((*found)->command, command, NGX_STREAM_EPP_LABEL - 1)
                   != 0
               || ngx_strncmp((*found)->kind, kind, NGX_STREAM_EPP_LABEL - 1)
                      != 0))
    {
        link = &(*found)->next;
    }

    return link;
}


/*
 * The labels come from libepp's tables, never from a client, so the series are
 * few.
 */
static ngx_stream_epp_series_t *
ngx_stream_epp_series(ngx_stream_epp_series_t **list, const char *command,
                      const char *kind)
{
    ngx_stream_epp_series_t *series, **link;

    link = ngx_stream_epp_find_series(list, command, kind, &series);

    if (series != NULL) {
        return series;
    }

    ngx_shmtx_lock(&ngx_stream_epp_slab->mutex);

    link = ngx_stream_epp_find_series(link, command, kind, &series);

    if (series == NULL
        && (series =
                ngx_slab_calloc_locked(ngx_stream_epp_slab, sizeof(*series)))
               != NULL)
    {
        ngx_cpystrn((u_char *) series->command, (u_char *) command,
                    NGX_STREAM_EPP_LABEL);
        ngx_cpystrn((u_char *) series->kind, (u_char *) kind,
                    NGX_STREAM_EPP_LABEL);
        ngx_memory_barrier();
        *link = series;
    }

    ngx_shmtx_unlock(&ngx_stream_epp_slab->mutex);

    return series;
}


static void
ngx_stream_epp_count_result(ngx_stream_epp_series_t *series,
                            ngx_atomic_uint_t        code)
{
    for (ngx_uint_t i = 0; i < NGX_STREAM_EPP_CODES; i++) {
        if (series->results[i].code == 0) {
            (void) ngx_atomic_cmp_set(&series->results[i].code, 0, code + 1);
        }

        if (series->results[i].code == code + 1) {
            (void) ngx_atomic_fetch_add(&series->results[i].count, 1);
            return;
        }
    }
}


static void
ngx_stream_epp_count(ngx_stream_epp_series_t *series, ngx_atomic_uint_t code,
                     uint64_t took)
{
    ngx_uint_t bucket = 0;

    if (series == NULL) {
        return;
    }

    while (bucket < NGX_STREAM_EPP_BUCKETS - 1
           && took > ngx_stream_epp_bucket_bounds[bucket])
    {
        bucket++;
    }

    (void) ngx_atomic_fetch_add(&series->buckets[bucket], 1);
    (void) ngx_atomic_fetch_add(&series->usec, (ngx_atomic_int_t) took);
    ngx_stream_epp_count_result(series, code);
}


void
ngx_stream_epp_metrics_command(ngx_stream_epp_ctx_t *ctx)
{
    epp_answer_t             *answer = &ctx->answer;
    ngx_stream_epp_metrics_t *metrics = ctx->conf->store->metrics;

    if (metrics == NULL) {
        return;
    }

    ngx_stream_epp_count(ngx_stream_epp_series(&metrics->commands,
                                               answer->command, answer->kind),
                         answer->code, ctx->report.took);

    if (answer->conflicts != 0) {
        (void) ngx_atomic_fetch_add(&metrics->conflicts, answer->conflicts);
    }
}


void
ngx_stream_epp_metrics_lookup(ngx_stream_epp_lookup_t *lookup)
{
    ngx_stream_epp_metrics_t *metrics = lookup->job.store->metrics;

    if (metrics != NULL) {
        ngx_stream_epp_count(
            ngx_stream_epp_series(&metrics->lookups,
                                  lookup->outlet->is_whois ? "whois" : "rdap",
                                  lookup->answer.kind),
            lookup->answer.status, ngx_stream_epp_usec() - lookup->began);
    }
}
