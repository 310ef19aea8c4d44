/* The directive "epp_redis ADDRESS... [NAME=VALUE...]". */

#include "redis/ngx_stream_epp_redis.h"


static ngx_uint_t
ngx_stream_epp_redis_is_address(ngx_str_t *word)
{
    return ngx_strncmp(word->data, "unix:", 5) == 0
           || ngx_strchr(word->data, '=') == NULL;
}


static const char *
ngx_stream_epp_redis_parameter(ngx_conf_t *cf, ngx_stream_epp_redis_conf_t *rcf,
                               ngx_str_t *word, char *error)
{
    u_char    name[32];
    size_t    len = strcspn((char *) word->data, "=");
    ngx_str_t value = {word->len - len - 1, word->data + len + 1};

    ngx_cpystrn(name, word->data, ngx_min(len + 1, sizeof(name)));

    if (ngx_strstr(name, "_file") != NULL
        && ngx_conf_full_name(cf->cycle, &value, 1) != NGX_OK)
    {
        return "out of memory";
    }

    return epp_redis_option(&rcf->options, (char *) name, (char *) value.data,
                            error)
               ? NULL
               : error;
}


/* A name is resolved now, since a worker would block on it. */
static const char *
ngx_stream_epp_redis_address(ngx_conf_t *cf, ngx_stream_epp_redis_conf_t *rcf,
                             ngx_str_t *word)
{
    u_char  **seed;
    ngx_url_t url = {.url = *word,
                     .default_port =
                         rcf->options.sentinel != NULL ? 26379 : 6379};

    if (ngx_parse_url(cf->pool, &url) != NGX_OK) {
        return url.err != NULL ? url.err : "invalid address";
    }

    for (ngx_uint_t i = 0; i < url.naddrs; i++) {
        seed = ngx_array_push(&rcf->seeds);

        if (seed == NULL
            || (*seed = ngx_pcalloc(cf->pool, NGX_SOCKADDR_STRLEN + 1)) == NULL)
        {
            return "out of memory";
        }

        ngx_sock_ntop(url.addrs[i].sockaddr, url.addrs[i].socklen, *seed,
                      NGX_SOCKADDR_STRLEN, 1);
    }

    return NULL;
}


static char *
ngx_stream_epp_redis_invalid(ngx_conf_t *cf, ngx_str_t *word, const char *fault)
{
    /* Not the value, which may be a password that was meant for a file. */

    ngx_conf_log_error(NGX_LOG_EMERG, cf, 0, "%s in \"epp_redis %*s\"", fault,
                       strcspn((char *) word->data, "="), word->data);

    return NGX_CONF_ERROR;
}


char *
ngx_stream_epp_redis(ngx_conf_t *cf, ngx_command_t *cmd, void *conf)
{
    ngx_stream_epp_redis_conf_t **slot = (void *) ((char *) conf + cmd->offset);

    char                         error[EPP_ERROR_SIZE];
    const char                  *fault;
    ngx_str_t                   *word;
    ngx_uint_t                   n = cf->args->nelts - 1;
    ngx_stream_epp_redis_conf_t *rcf;

    if (*slot != NGX_CONF_UNSET_PTR) {
        return "is duplicate";
    }

    rcf = ngx_pcalloc(cf->pool, sizeof(ngx_stream_epp_redis_conf_t));

    if (rcf == NULL
        || ngx_array_init(&rcf->seeds, cf->pool, n, sizeof(char *)) != NGX_OK
        || ngx_array_init(&rcf->words, cf->pool, n, sizeof(ngx_str_t)) != NGX_OK
        || (word = ngx_array_push_n(&rcf->words, n)) == NULL)
    {
        return NGX_CONF_ERROR;
    }

    ngx_memcpy(word, (ngx_str_t *) cf->args->elts + 1, n * sizeof(ngx_str_t));

    /* The parameters first, as the default port depends on them. */

    for (ngx_uint_t i = 0; i < n; i++) {
        if (!ngx_stream_epp_redis_is_address(&word[i])
            && (fault =
                    ngx_stream_epp_redis_parameter(cf, rcf, &word[i], error))
                   != NULL)
        {
            return ngx_stream_epp_redis_invalid(cf, &word[i], fault);
        }
    }

    for (ngx_uint_t i = 0; i < n; i++) {
        if (ngx_stream_epp_redis_is_address(&word[i])
            && (fault = ngx_stream_epp_redis_address(cf, rcf, &word[i]))
                   != NULL)
        {
            return ngx_stream_epp_redis_invalid(cf, &word[i], fault);
        }
    }

    fault = rcf->seeds.nelts == 0 ? "there is no address"
                                  : epp_redis_options_fault(&rcf->options);

    if (fault != NULL) {
        ngx_conf_log_error(NGX_LOG_EMERG, cf, 0, "invalid \"epp_redis\": %s",
                           fault);
        return NGX_CONF_ERROR;
    }

    *slot = rcf;

    return NGX_CONF_OK;
}


ngx_uint_t
ngx_stream_epp_redis_same(ngx_stream_epp_redis_conf_t *a,
                          ngx_stream_epp_redis_conf_t *b)
{
    ngx_str_t *ours = a->words.elts, *theirs = b->words.elts;
    ngx_uint_t same = a->words.nelts == b->words.nelts;

    for (ngx_uint_t i = 0; same && i < a->words.nelts; i++) {
        same = ngx_strcmp(ours[i].data, theirs[i].data) == 0;
    }

    return same;
}


const char *
ngx_stream_epp_redis_seed(ngx_stream_epp_redis_conf_t *rcf, ngx_uint_t n)
{
    return ((char **) rcf->seeds.elts)[n % rcf->seeds.nelts];
}
