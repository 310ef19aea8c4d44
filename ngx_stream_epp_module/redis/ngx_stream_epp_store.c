/*
 * The repositories that are served: found in the configuration, opened in each
 * worker.
 */

#include "ngx_stream_epp_module.h"

#ifdef EPP_SANITIZE
#include <sanitizer/lsan_interface.h>
#endif


static void
ngx_stream_epp_store_cleanup(void *data)
{
    epp_keyring_free(data);
}


/* The master reads the key file, so that workers need no right to. */
static ngx_stream_epp_store_t *
ngx_stream_epp_store_create(ngx_conf_t *cf, ngx_stream_epp_srv_conf_t *escf)
{
    char                    error[EPP_ERROR_SIZE];
    ngx_pool_cleanup_t     *cln;
    ngx_stream_epp_store_t *store;

    store = ngx_pcalloc(cf->pool, sizeof(ngx_stream_epp_store_t));
    cln = ngx_pool_cleanup_add(cf->pool, 0);

    if (store == NULL || cln == NULL) {
        return NULL;
    }

    store->id = escf->id;
    store->secret_file = escf->secret_file;
    store->redis_conf = escf->redis_conf;
    store->redis_timeout = escf->redis_timeout;
    store->keyring = epp_keyring_load((char *) store->secret_file.data, error);

    if (store->keyring == NULL) {
        ngx_log_error(NGX_LOG_EMERG, cf->log, 0, "%s", error);
        return NULL;
    }

    cln->handler = ngx_stream_epp_store_cleanup;
    cln->data = store->keyring;

    return store;
}


char *
ngx_stream_epp_store_add(ngx_conf_t *cf, ngx_stream_epp_srv_conf_t *escf)
{
    ngx_stream_epp_store_t    **store;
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
    store = emcf->stores.elts;

    for (ngx_uint_t i = 0; i < emcf->stores.nelts; i++) {
        if (ngx_strcmp(store[i]->id.data, escf->id.data) == 0
            && ngx_strcmp(store[i]->secret_file.data, escf->secret_file.data)
                   == 0
            && ngx_stream_epp_redis_same(store[i]->redis_conf, escf->redis_conf)
            && store[i]->redis_timeout == escf->redis_timeout)
        {
            escf->store = store[i];
            return NGX_CONF_OK;
        }
    }

    escf->store = ngx_stream_epp_store_create(cf, escf);
    store = ngx_array_push(&emcf->stores);

    if (escf->store == NULL || store == NULL) {
        return NGX_CONF_ERROR;
    }

    *store = escf->store;

    return NGX_CONF_OK;
}


static ngx_stream_epp_main_conf_t *
ngx_stream_epp_worker_conf(ngx_cycle_t *cycle)
{
    if (ngx_process != NGX_PROCESS_WORKER && ngx_process != NGX_PROCESS_SINGLE)
    {
        return NULL;
    }

    return ngx_stream_cycle_get_module_main_conf(cycle, ngx_stream_epp_module);
}


ngx_int_t
ngx_stream_epp_init_process(ngx_cycle_t *cycle)
{
    ngx_stream_epp_store_t    **store;
    ngx_stream_epp_srv_conf_t **server;
    ngx_stream_epp_main_conf_t *emcf = ngx_stream_epp_worker_conf(cycle);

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

    store = emcf->stores.elts;

    for (ngx_uint_t i = 0; i < emcf->stores.nelts; i++) {
        ngx_stream_epp_group_init(cycle, store[i]);

        store[i]->repository = epp_repository_create((char *) store[i]->id.data,
                                                     store[i]->keyring);

        if (store[i]->repository == NULL
            || ngx_stream_epp_redis_init(cycle, store[i]) != NGX_OK
            || ngx_stream_epp_upkeep_init(cycle, store[i]) != NGX_OK)
        {
            return NGX_ERROR;
        }

        ngx_stream_epp_metrics_init(cycle, store[i]);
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
    ngx_stream_epp_store_t    **store;
    ngx_stream_epp_main_conf_t *emcf = ngx_stream_epp_worker_conf(cycle);

    if (emcf == NULL || ngx_terminate || !ngx_exiting) {
#ifdef EPP_SANITIZE
        /* Now, instead of at exit, when nginx has freed what points to it. */
        __lsan_do_leak_check();
#endif
        return;
    }

    store = emcf->stores.elts;

    for (ngx_uint_t i = 0; i < emcf->stores.nelts; i++) {
        ngx_stream_epp_redis_done(store[i]);
        epp_repository_free(store[i]->repository);
    }

    for (ngx_uint_t i = 0; i < emcf->servers.nelts; i++) {
        epp_gate_free(
            ((ngx_stream_epp_srv_conf_t **) emcf->servers.elts)[i]->gate);
    }
}
