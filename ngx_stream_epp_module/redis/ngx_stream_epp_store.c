/*
 * The repositories that are served: found in the configuration, opened in each
 * worker.
 */

#include "redis/ngx_stream_epp_lookup.h"

#ifdef EPP_SANITIZE
#include <sanitizer/lsan_interface.h>
#endif

static void *ngx_stream_epp_store_create_conf(ngx_cycle_t *cycle);
static char *ngx_stream_epp_store_init_conf(ngx_cycle_t *cycle, void *conf);

/* clang-format off */

static ngx_core_module_t  ngx_stream_epp_store_module_ctx = {
    ngx_string("epp_store"),
    ngx_stream_epp_store_create_conf,
    ngx_stream_epp_store_init_conf
};


ngx_module_t  ngx_stream_epp_store_module = {
    NGX_MODULE_V1,
    &ngx_stream_epp_store_module_ctx,      /* module context */
    NULL,                                  /* module directives */
    NGX_CORE_MODULE,                       /* module type */
    NULL,                                  /* init master */
    NULL,                                  /* init module */
    NULL,                                  /* init process */
    NULL,                                  /* init thread */
    NULL,                                  /* exit thread */
    NULL,                                  /* exit process */
    NULL,                                  /* exit master */
    NGX_MODULE_V1_PADDING
};

/* clang-format on */


static void *
ngx_stream_epp_store_create_conf(ngx_cycle_t *cycle)
{
    ngx_stream_epp_stores_t *all;

    all = ngx_pcalloc(cycle->pool, sizeof(ngx_stream_epp_stores_t));

    if (all == NULL
        || ngx_array_init(&all->stores, cycle->pool, 1, sizeof(void *))
               != NGX_OK
        || ngx_array_init(&all->outlets, cycle->pool, 1, sizeof(void *))
               != NGX_OK)
    {
        return NULL;
    }

    return all;
}


ngx_stream_epp_stores_t *
ngx_stream_epp_stores(volatile ngx_cycle_t *cycle)
{
    return (ngx_stream_epp_stores_t *) ngx_get_conf(
        cycle->conf_ctx, ngx_stream_epp_store_module);
}


/* The first that fits. A key file or a way to Redis that is not given fits any.
 */
static ngx_stream_epp_store_t *
ngx_stream_epp_store_find(ngx_cycle_t *cycle, ngx_stream_epp_store_t *wanted)
{
    ngx_array_t             *stores = &ngx_stream_epp_stores(cycle)->stores;
    ngx_stream_epp_store_t **store = stores->elts;

    for (ngx_uint_t i = 0; i < stores->nelts; i++) {
        if (ngx_strcmp(store[i]->id.data, wanted->id.data) == 0
            && (wanted->secret_file.len == 0
                || ngx_strcmp(store[i]->secret_file.data,
                              wanted->secret_file.data)
                       == 0)
            && (wanted->redis_conf == NULL
                || (ngx_stream_epp_redis_same(store[i]->redis_conf,
                                              wanted->redis_conf)
                    && store[i]->redis_timeout == wanted->redis_timeout)))
        {
            return store[i];
        }
    }

    return NULL;
}


static void
ngx_stream_epp_store_cleanup(void *data)
{
    epp_keyring_free(data);
}


/* The master reads the key file, so that workers need no right to. */
static ngx_stream_epp_store_t *
ngx_stream_epp_store_get(ngx_cycle_t *cycle, ngx_stream_epp_store_t *wanted)
{
    char                    error[EPP_ERROR_SIZE];
    ngx_pool_cleanup_t     *cln;
    ngx_stream_epp_store_t *store, **place;

    store = ngx_stream_epp_store_find(cycle, wanted);
    if (store != NULL) {
        return store;
    }

    store = ngx_palloc(cycle->pool, sizeof(ngx_stream_epp_store_t));
    place = ngx_array_push(&ngx_stream_epp_stores(cycle)->stores);
    cln = ngx_pool_cleanup_add(cycle->pool, 0);

    if (store == NULL || place == NULL || cln == NULL) {
        return NULL;
    }

    *store = *wanted;

    if (store->secret_file.len > 0
        && (store->keyring =
                epp_keyring_load((char *) store->secret_file.data, error))
               == NULL)
    {
        ngx_log_error(NGX_LOG_EMERG, cycle->log, 0, "%s", error);
        return NULL;
    }

    cln->handler = ngx_stream_epp_store_cleanup;
    cln->data = store->keyring;

    return *place = store;
}


char *
ngx_stream_epp_store_add(ngx_conf_t *cf, ngx_stream_epp_srv_conf_t *escf)
{
    ngx_stream_epp_srv_conf_t **server;
    ngx_stream_epp_main_conf_t *emcf;

    emcf = ngx_stream_conf_get_module_main_conf(cf, ngx_stream_epp_module);

    server = ngx_array_push(&emcf->servers);

    if (server == NULL
        || ngx_conf_full_name(cf->cycle, &escf->secret_file, 1) != NGX_OK)
    {
        return NGX_CONF_ERROR;
    }

    *server = escf;
    escf->store = ngx_stream_epp_store_get(
        cf->cycle,
        &(ngx_stream_epp_store_t){.id = escf->id,
                                  .secret_file = escf->secret_file,
                                  .redis_conf = escf->redis_conf,
                                  .redis_timeout = escf->redis_timeout});

    return escf->store != NULL ? NGX_CONF_OK : NGX_CONF_ERROR;
}


/* An outlet may come before the server whose store it shares. */
static char *
ngx_stream_epp_store_init_conf(ngx_cycle_t *cycle, void *conf)
{
    ngx_stream_epp_stores_t *all = conf;

    ngx_stream_epp_store_t    wanted, *first;
    ngx_stream_epp_outlet_t **outlet = all->outlets.elts;

    for (ngx_uint_t i = 0; i < all->outlets.nelts; i++) {
        wanted =
            (ngx_stream_epp_store_t){.id = outlet[i]->id,
                                     .redis_conf = outlet[i]->redis_conf,
                                     .redis_timeout = outlet[i]->redis_timeout};

        if (wanted.redis_conf != NULL
            && (outlet[i]->store = ngx_stream_epp_store_get(cycle, &wanted))
                   == NULL)
        {
            return NGX_CONF_ERROR;
        }
    }

    for (ngx_uint_t i = 0; i < all->outlets.nelts; i++) {
        first = ngx_stream_epp_store_find(
            cycle, &(ngx_stream_epp_store_t){.id = outlet[i]->id});

        if (first == NULL || outlet[i]->redis_timeout == 0) {
            ngx_log_error(NGX_LOG_EMERG, cycle->log, 0, "%s for \"%s %V\"",
                          first == NULL ? "no \"epp_redis\" is defined"
                                        : "a timeout cannot be 0",
                          outlet[i]->directive, &outlet[i]->id);
            return NGX_CONF_ERROR;
        }

        outlet[i]->store = outlet[i]->store != NULL ? outlet[i]->store : first;
        outlet[i]->counter = first;
    }

    return NGX_CONF_OK;
}


static ngx_uint_t
ngx_stream_epp_is_worker(void)
{
    return ngx_process == NGX_PROCESS_WORKER
           || ngx_process == NGX_PROCESS_SINGLE;
}


static ngx_int_t
ngx_stream_epp_store_open(ngx_cycle_t *cycle, ngx_stream_epp_store_t *store)
{
    store->repository =
        epp_repository_create((char *) store->id.data, store->keyring);
    store->directory = epp_directory_create(store->repository);

    if (store->repository == NULL || store->directory == NULL
        || ngx_stream_epp_redis_init(cycle, store) != NGX_OK)
    {
        return NGX_ERROR;
    }

    ngx_stream_epp_metrics_init(cycle, store);

    if (ngx_stream_epp_publishers_init(cycle, store) != NGX_OK) {
        return NGX_ERROR;
    }

    if (store->keyring == NULL) {
        return ngx_stream_epp_watch_init(cycle, store);
    }

    ngx_stream_epp_group_init(cycle, store);

    return ngx_stream_epp_upkeep_init(cycle, store);
}


ngx_int_t
ngx_stream_epp_init_process(ngx_cycle_t *cycle)
{
    ngx_array_t                *stores = &ngx_stream_epp_stores(cycle)->stores;
    ngx_stream_epp_store_t    **store = stores->elts;
    ngx_stream_epp_srv_conf_t **server;
    ngx_stream_epp_main_conf_t *emcf =
        ngx_stream_cycle_get_module_main_conf(cycle, ngx_stream_epp_module);

    if (!ngx_stream_epp_is_worker()) {
        return NGX_OK;
    }

    for (ngx_uint_t i = 0; i < stores->nelts; i++) {
        if (ngx_stream_epp_store_open(cycle, store[i]) != NGX_OK) {
            return NGX_ERROR;
        }
    }

    if (emcf == NULL || emcf->servers.nelts == 0) {
        return NGX_OK;
    }

    server = emcf->servers.elts;

    for (ngx_uint_t i = 0; i < emcf->servers.nelts; i++) {
        server[i]->gate =
            epp_gate_create(epp_dialect_schema(server[i]->server.dialect));

        if (server[i]->gate == NULL) {
            ngx_log_error(NGX_LOG_EMERG, cycle->log, 0,
                          "could not compile the EPP schemas");
            return NGX_ERROR;
        }
    }

    return ngx_stream_epp_work_init(cycle, emcf->thread_pool);
}


/*
 * After a fast shutdown sessions are still there, so nothing that they use is
 * freed.
 */
void
ngx_stream_epp_exit_process(ngx_cycle_t *cycle)
{
    ngx_array_t                *stores = &ngx_stream_epp_stores(cycle)->stores;
    ngx_stream_epp_store_t    **store = stores->elts;
    ngx_stream_epp_main_conf_t *emcf =
        ngx_stream_cycle_get_module_main_conf(cycle, ngx_stream_epp_module);

    if (!ngx_stream_epp_is_worker() || ngx_terminate || !ngx_exiting) {
#ifdef EPP_SANITIZE
        /* Now, instead of at exit, when nginx has freed what points to it. */
        __lsan_do_leak_check();
#endif
        return;
    }

    for (ngx_uint_t i = 0; i < stores->nelts; i++) {
        ngx_stream_epp_redis_done(store[i]);
        ngx_stream_epp_publishers_free(store[i]);
        epp_directory_free(store[i]->directory);
        epp_repository_free(store[i]->repository);
    }

    for (ngx_uint_t i = 0; emcf != NULL && i < emcf->servers.nelts; i++) {
        epp_gate_free(
            ((ngx_stream_epp_srv_conf_t **) emcf->servers.elts)[i]->gate);
    }
}
