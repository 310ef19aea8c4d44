/*
 * Slowing down, by delay and never by refusal, the peers whose logins fail and
 * the registrars that are over their rate. All workers count in one small table
 * in shared memory.
 */

#include "ngx_stream_epp_module.h"

#include <ngx_md5.h>

#define NGX_STREAM_EPP_SETS 1024
#define NGX_STREAM_EPP_WAYS 8
#define NGX_STREAM_EPP_ZONE_SIZE ((size_t) 1024 * 1024)

#define NGX_STREAM_EPP_FREE_FAILURES 3
#define NGX_STREAM_EPP_FIRST_DELAY 250 /* ms; it doubles with each failure */
#define NGX_STREAM_EPP_FORGET 600000   /* ms after the last failure */

#define NGX_STREAM_EPP_SECOND \
    1000000 /* in microseconds, as rates need them \
             */

typedef struct {
    uint64_t   key;
    uint64_t   value; /* failures; or when a registrar's next command is due */
    ngx_msec_t touched;
} ngx_stream_epp_tally_t;


static ngx_int_t
ngx_stream_epp_throttle_init_zone(ngx_shm_zone_t *zone, void *old)
{
    zone->data =
        old != NULL
            ? old
            : ngx_slab_calloc((ngx_slab_pool_t *) zone->shm.addr,
                              sizeof(ngx_stream_epp_tally_t)
                                  * NGX_STREAM_EPP_SETS * NGX_STREAM_EPP_WAYS);

    return zone->data != NULL ? NGX_OK : NGX_ERROR;
}


ngx_shm_zone_t *
ngx_stream_epp_throttle_zone(ngx_conf_t *cf)
{
    static ngx_str_t name = ngx_string("epp_throttle");

    ngx_shm_zone_t *zone;

    zone = ngx_shared_memory_add(
        cf, &name, ngx_max(NGX_STREAM_EPP_ZONE_SIZE, 16 * ngx_pagesize),
        &ngx_stream_epp_module);

    if (zone != NULL) {
        zone->init = ngx_stream_epp_throttle_init_zone;
    }

    return zone;
}


static uint64_t
ngx_stream_epp_key(const void *a, size_t a_len, const void *b, size_t b_len)
{
    uint64_t  digest[2];
    ngx_md5_t md5;

    ngx_md5_init(&md5);
    ngx_md5_update(&md5, a, a_len);
    ngx_md5_update(&md5, b, b_len);
    ngx_md5_final((u_char *) digest, &md5);

    return digest[0];
}


/*
 * A peer is an address with a verified certificate, so that a registrar pays
 * nothing for a neighbour behind the same address. Whoever has one IPv6 address
 * has its /64.
 */
uint64_t
ngx_stream_epp_peer_key(ngx_connection_t *c, const epp_peer_t *peer)
{
    ngx_str_t  address = c->addr_text;
    ngx_uint_t verified =
        peer->has_certificate
        && SSL_get_verify_result(c->ssl->connection) == X509_V_OK;

#if (NGX_HAVE_INET6)
    struct in6_addr *in6 = &((struct sockaddr_in6 *) c->sockaddr)->sin6_addr;

    if (c->sockaddr->sa_family == AF_INET6 && !IN6_IS_ADDR_V4MAPPED(in6)) {
        address = (ngx_str_t){8, in6->s6_addr};
    }
#endif

    return ngx_stream_epp_key(address.data, address.len, peer->fingerprint,
                              verified ? sizeof(peer->fingerprint) : 0);
}


static ngx_shm_zone_t *
ngx_stream_epp_lock(ngx_stream_session_t *s)
{
    ngx_stream_epp_main_conf_t *emcf =
        ngx_stream_get_module_main_conf(s, ngx_stream_epp_module);

    ngx_shmtx_lock(&((ngx_slab_pool_t *) emcf->throttle->shm.addr)->mutex);

    return emcf->throttle;
}


static void
ngx_stream_epp_unlock(ngx_shm_zone_t *zone)
{
    ngx_shmtx_unlock(&((ngx_slab_pool_t *) zone->shm.addr)->mutex);
}


/*
 * A new key takes the place of the one in its set that was touched longest ago.
 */
static ngx_stream_epp_tally_t *
ngx_stream_epp_tally(ngx_shm_zone_t *zone, uint64_t key)
{
    ngx_stream_epp_tally_t *set, *oldest;

    set = (ngx_stream_epp_tally_t *) zone->data
          + key % NGX_STREAM_EPP_SETS * NGX_STREAM_EPP_WAYS;
    oldest = set;

    for (ngx_uint_t i = 0; i < NGX_STREAM_EPP_WAYS; i++) {
        if (set[i].key == key) {
            return &set[i];
        }

        if ((ngx_msec_int_t) (set[i].touched - oldest->touched) < 0) {
            oldest = &set[i];
        }
    }

    *oldest = (ngx_stream_epp_tally_t){.key = key};

    return oldest;
}


static ngx_stream_epp_tally_t *
ngx_stream_epp_failures(ngx_shm_zone_t *zone, ngx_stream_epp_ctx_t *ctx)
{
    ngx_stream_epp_tally_t *tally = ngx_stream_epp_tally(zone, ctx->job.peer);

    if ((ngx_msec_int_t) (ngx_current_msec - tally->touched)
        > NGX_STREAM_EPP_FORGET)
    {
        tally->value = 0;
    }

    return tally;
}


static ngx_msec_t
ngx_stream_epp_login_delay(ngx_stream_session_t *s, ngx_stream_epp_ctx_t *ctx)
{
    ngx_shm_zone_t *zone = ngx_stream_epp_lock(s);
    uint64_t        failures = ngx_stream_epp_failures(zone, ctx)->value;
    ngx_msec_t      delay = NGX_STREAM_EPP_FIRST_DELAY;

    ngx_stream_epp_unlock(zone);

    if (failures < NGX_STREAM_EPP_FREE_FAILURES) {
        return 0;
    }

    for (; failures > NGX_STREAM_EPP_FREE_FAILURES
           && delay < ctx->conf->login_delay;
         failures--)
    {
        delay *= 2;
    }

    delay = ngx_min(delay, ctx->conf->login_delay);

    if (delay > 0) {
        ngx_log_error(NGX_LOG_WARN, s->connection->log, 0,
                      "delaying a login by %M ms after failed ones", delay);
    }

    return delay;
}


/* The generic cell rate algorithm, with a burst of one second's commands. */
static ngx_msec_t
ngx_stream_epp_rate_delay(ngx_stream_session_t *s, ngx_stream_epp_ctx_t *ctx,
                          int64_t rate)
{
    const char *id = epp_session_registrar(ctx->session);
    uint64_t key = ngx_stream_epp_key(ctx->conf->id.data, ctx->conf->id.len + 1,
                                      id, ngx_strlen(id));
    uint64_t now = (uint64_t) ngx_current_msec * 1000, due;

    ngx_shm_zone_t         *zone = ngx_stream_epp_lock(s);
    ngx_stream_epp_tally_t *tally = ngx_stream_epp_tally(zone, key);

    due = ngx_max(tally->value, now) + NGX_STREAM_EPP_SECOND / (uint64_t) rate;
    tally->value = due;
    tally->touched = ngx_current_msec;

    ngx_stream_epp_unlock(zone);

    if (due < now + NGX_STREAM_EPP_SECOND + 1000) {
        return 0;
    }

    ngx_log_error(NGX_LOG_INFO, s->connection->log, 0,
                  "delaying a command: the registrar is over %L a second",
                  rate);

    return (ngx_msec_t) ((due - now - NGX_STREAM_EPP_SECOND) / 1000);
}


ngx_msec_t
ngx_stream_epp_throttle(ngx_stream_session_t *s, ngx_stream_epp_ctx_t *ctx)
{
    epp_demand_t demand = epp_command_demand(ctx->job.txn);

    ctx->logging_in = demand.is_login;

    if (demand.is_login) {
        return ngx_stream_epp_login_delay(s, ctx);
    }

    return demand.rate > 0 ? ngx_stream_epp_rate_delay(s, ctx, demand.rate) : 0;
}


void
ngx_stream_epp_throttle_note_login(ngx_stream_session_t *s,
                                   ngx_stream_epp_ctx_t *ctx)
{
    ngx_shm_zone_t         *zone = ngx_stream_epp_lock(s);
    ngx_stream_epp_tally_t *tally = ngx_stream_epp_failures(zone, ctx);

    if (ctx->answer.code == EPP_AUTHENTICATION_ERROR
        || ctx->answer.code == EPP_AUTHENTICATION_CLOSING)
    {
        tally->value++;
        tally->touched = ngx_current_msec;

    } else if (ctx->answer.code == EPP_OK) {
        /*
         * Not all, or one account of its own would buy a peer free guesses at
         * another.
         */
        tally->value -= tally->value > 0;
    }

    ngx_stream_epp_unlock(zone);
}
