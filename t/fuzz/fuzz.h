/* What the fuzz targets share. Each is linked with libFuzzer, or else with replay.c. */

#ifndef EPP_FUZZ_H
#define EPP_FUZZ_H

#include <stdlib.h>

#include "operate/link/admin.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A finding that no sanitizer would see. */
#define fuzz_require(condition, ...) \
    do { \
        if (!(condition)) { \
            fprintf(stderr, __VA_ARGS__); \
            fputc('\n', stderr); \
            abort(); \
        } \
    } while (0)

/* Set by replay.c: the input is as it was written, so what it says it expects can be checked. */
extern bool fuzz_replaying;

/* A variable that t/fuzz/run has set. */
const char *fuzz_setting(const char *name);
/* A new connection to the throw-away repository that t/fuzz/run has made. */
epp_admin_t *fuzz_connect(void);
/* Notes all that is in Redis; and goes back to that, so that each input has the same start. */
void fuzz_checkpoint(epp_admin_t *admin);
void fuzz_restore(epp_admin_t *admin);
/* It is a finding if "eppctl verify" would have one. */
void fuzz_verify(epp_admin_t *admin);
void fuzz_no_progress(const char *what, size_t done);
/* An observer that keeps the last remark, in EPP_ERROR_SIZE bytes. */
void fuzz_note_remark(size_t line, const char *text, void *remark);
/* A load without faults must install and verify, also later. "is_bad" is what a replay expects. */
void fuzz_judge_load(epp_admin_t *admin, epp_load_t *load, size_t faults, const char *remark,
                     bool is_bad);
/* operator.c */
#define FUZZ_OPERATOR_STEPS "TEOD"
extern const epp_order_t fuzz_order;
epp_result_t fuzz_operate(epp_admin_t *admin, char step, const char *text);

/* The caller frees the data. */
epp_bytes_t fuzz_read_file(const char *path);

#endif
