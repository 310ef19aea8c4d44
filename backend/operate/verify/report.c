/* Telling of a problem. */

#include "operate/verify/verify.h"

void
epp_audit_report(epp_audit_t *audit, const char *key, const char *format, ...)
{
    char text[2 * EPP_ERROR_SIZE];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof(text), format, args);
    va_end(args);

    audit->verifier->problems++;
    audit->verifier->report(key, text, audit->verifier->data);
}

const char *
epp_key_after(const char *key, const char *prefix)
{
    return strncmp(key, prefix, strlen(prefix)) == 0 ? key + strlen(prefix) : NULL;
}
