/* The metrics in Prometheus's text format. */

#include "metrics/ngx_stream_epp_metrics.h"

#define NGX_STREAM_EPP_LINE (256 + EPP_LAG_LABELS)
#define NGX_STREAM_EPP_PAGE 16384

typedef struct {
    ngx_pool_t  *pool;
    ngx_chain_t *first, *last;
    ngx_uint_t   failed;
    const char  *name; /* of the metric in hand */
    ngx_uint_t   of_lookups;
} ngx_stream_epp_text_t;


static void
ngx_stream_epp_line(ngx_stream_epp_text_t *t, const char *fmt, ...)
{
    va_list      args;
    ngx_buf_t   *b;
    ngx_chain_t *cl = t->last;

    if (cl == NULL || cl->buf->end - cl->buf->last < NGX_STREAM_EPP_LINE) {
        cl = ngx_alloc_chain_link(t->pool);
        b = ngx_create_temp_buf(t->pool, NGX_STREAM_EPP_PAGE);

        if (cl == NULL || b == NULL) {
            t->failed = 1;
            return;
        }

        *cl = (ngx_chain_t){.buf = b};
        *(t->last != NULL ? &t->last->next : &t->first) = cl;
        t->last = cl;
    }

    b = cl->buf;

    va_start(args, fmt);
    b->last = ngx_vslprintf(b->last, b->end - 1, fmt, args);
    va_end(args);

    *b->last++ = LF;
}


static ngx_stream_epp_series_t *
ngx_stream_epp_first_series(ngx_stream_epp_text_t  *t,
                            ngx_stream_epp_store_t *store)
{
    return t->of_lookups ? store->metrics->lookups : store->metrics->commands;
}


/* Without their closing brace. */
static void
ngx_stream_epp_labels(ngx_stream_epp_text_t *t, ngx_stream_epp_store_t *store,
                      ngx_stream_epp_series_t *s, u_char *labels)
{
    ngx_sprintf(labels, "{repository=\"%s\",%s=\"%s\",kind=\"%s\"%Z",
                store->metrics->id, t->of_lookups ? "protocol" : "command",
                s->command[0] != '\0' ? s->command : "invalid", s->kind);
}


static void
ngx_stream_epp_write_results(ngx_stream_epp_text_t  *t,
                             ngx_stream_epp_store_t *store)
{
    u_char                   start[NGX_STREAM_EPP_LINE];
    u_char                   number[NGX_ATOMIC_T_LEN + 1];
    ngx_atomic_uint_t        code;
    ngx_stream_epp_series_t *s;

    for (s = ngx_stream_epp_first_series(t, store); s != NULL; s = s->next) {
        ngx_stream_epp_labels(t, store, s, start);

        for (ngx_uint_t i = 0;
             i < NGX_STREAM_EPP_CODES && s->results[i].code != 0; i++) {
            code = s->results[i].code - 1;
            ngx_sprintf(number, "%uA%Z", code);

            ngx_stream_epp_line(t, "%s%s,code=\"%s\"} %uA", t->name, start,
                                code == 0                  ? ""
                                : code == EPP_FATE_UNKNOWN ? "unknown"
                                                           : (char *) number,
                                s->results[i].count);
        }
    }
}


static void
ngx_stream_epp_write_durations(ngx_stream_epp_text_t  *t,
                               ngx_stream_epp_store_t *store)
{
    u_char                   start[NGX_STREAM_EPP_LINE];
    ngx_atomic_uint_t        count;
    ngx_stream_epp_series_t *s;

    for (s = ngx_stream_epp_first_series(t, store); s != NULL; s = s->next) {
        ngx_stream_epp_labels(t, store, s, start);
        count = 0;

        for (ngx_uint_t i = 0; i < NGX_STREAM_EPP_BUCKETS - 1; i++) {
            count += s->buckets[i];
            ngx_stream_epp_line(
                t, "%s_bucket%s,le=\"%.5f\"} %uA", t->name, start,
                (double) ngx_stream_epp_bucket_bounds[i] / 1e6, count);
        }

        count += s->buckets[NGX_STREAM_EPP_BUCKETS - 1];

        ngx_stream_epp_line(t, "%s_bucket%s,le=\"+Inf\"} %uA", t->name, start,
                            count);
        ngx_stream_epp_line(t, "%s_sum%s} %.6f", t->name, start,
                            (double) s->usec / 1e6);
        ngx_stream_epp_line(t, "%s_count%s} %uA", t->name, start, count);
    }
}


static void
ngx_stream_epp_write_value(ngx_stream_epp_text_t  *t,
                           ngx_stream_epp_store_t *store, uint64_t value)
{
    ngx_stream_epp_line(t, "%s{repository=\"%V\"} %uL", t->name, &store->id,
                        value);
}


static void
ngx_stream_epp_write_conflicts(ngx_stream_epp_text_t  *t,
                               ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_write_value(t, store, store->metrics->conflicts);
}


static void
ngx_stream_epp_write_connections(ngx_stream_epp_text_t  *t,
                                 ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_write_value(
        t, store, ngx_stream_epp_metrics_gauges(store->metrics).connections);
}


static void
ngx_stream_epp_write_sessions(ngx_stream_epp_text_t  *t,
                              ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_write_value(
        t, store, ngx_stream_epp_metrics_gauges(store->metrics).sessions);
}


static void
ngx_stream_epp_write_up(ngx_stream_epp_text_t *t, ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_write_value(t, store, store->up);
}


static void
ngx_stream_epp_write_lag(ngx_stream_epp_text_t  *t,
                         ngx_stream_epp_store_t *store)
{
    ngx_stream_epp_write_value(t, store, (uint64_t) store->lag);
}


static void
ngx_stream_epp_write_publishers(ngx_stream_epp_text_t  *t,
                                ngx_stream_epp_store_t *store)
{
    epp_lags_t lags = ngx_stream_epp_publishers_lags(store);

    for (size_t i = 0; i < lags.n; i++) {
        ngx_stream_epp_line(
            t, "%s{repository=\"%V\",zone=\"%s\",server=\"%s\"} %L", t->name,
            &store->id, lags.items[i].zone, lags.items[i].server,
            ngx_max((int64_t) ngx_time() - lags.items[i].as_of, 0));
    }
}


/* clang-format off */

static const struct {
    const char  *name, *type, *help;
    void       (*write)(ngx_stream_epp_text_t *t,
                        ngx_stream_epp_store_t *store);
    ngx_uint_t   of_lookups;
} ngx_stream_epp_families[] = {

    { "epp_commands_total", "counter",
      "Commands, by their result code.",
      ngx_stream_epp_write_results, 0 },

    { "epp_command_duration_seconds", "histogram",
      "Time from the end of a command's frame until its response is ready.",
      ngx_stream_epp_write_durations, 0 },

    { "epp_lookups_total", "counter",
      "Queries by RDAP and WHOIS, by their status.",
      ngx_stream_epp_write_results, 1 },

    { "epp_lookup_duration_seconds", "histogram",
      "Time from the end of a query until its answer is ready.",
      ngx_stream_epp_write_durations, 1 },

    { "epp_commit_conflicts_total", "counter",
      "Commits of commands that met a change and were tried again.",
      ngx_stream_epp_write_conflicts, 0 },

    { "epp_connections", "gauge",
      "Clients that were greeted and are still connected.",
      ngx_stream_epp_write_connections, 0 },

    { "epp_sessions", "gauge",
      "Clients that are logged in.",
      ngx_stream_epp_write_sessions, 0 },

    { "epp_redis_up", "gauge",
      "Whether the repository could be read at the last try.",
      ngx_stream_epp_write_up, 0 },

    { "epp_due_lag_seconds", "gauge",
      "How long the oldest expiry or time-out had been waiting.",
      ngx_stream_epp_write_lag, 0 },

    { "epp_publish_lag_seconds", "gauge",
      "Time since a name server was last known to be in step with a zone.",
      ngx_stream_epp_write_publishers, 0 },

    { NULL, NULL, NULL, NULL, 0 }
};

/* clang-format on */


/* Servers that reach one repository in different ways share its counters. */
static ngx_uint_t
ngx_stream_epp_is_first(ngx_stream_epp_store_t **store, ngx_uint_t n)
{
    for (ngx_uint_t i = 0; i < n; i++) {
        if (store[i]->metrics == store[n]->metrics) {
            return 0;
        }
    }

    return 1;
}


ngx_chain_t *
ngx_stream_epp_prometheus(ngx_pool_t *pool, ngx_array_t *stores)
{
    ngx_stream_epp_text_t    t = {.pool = pool};
    ngx_stream_epp_store_t **store = stores->elts;

    for (ngx_uint_t f = 0; ngx_stream_epp_families[f].name != NULL; f++) {
        t.name = ngx_stream_epp_families[f].name;
        t.of_lookups = ngx_stream_epp_families[f].of_lookups;

        ngx_stream_epp_line(&t, "# HELP %s %s", t.name,
                            ngx_stream_epp_families[f].help);
        ngx_stream_epp_line(&t, "# TYPE %s %s", t.name,
                            ngx_stream_epp_families[f].type);

        for (ngx_uint_t i = 0; i < stores->nelts; i++) {
            if (store[i]->metrics != NULL && ngx_stream_epp_is_first(store, i))
            {
                ngx_stream_epp_families[f].write(&t, store[i]);
            }
        }
    }

    return t.failed ? NULL : t.first;
}
