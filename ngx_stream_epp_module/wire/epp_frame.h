/*
 * RFC 5734 framing. Like all in this folder it has no nginx in it, and can be
 * fuzzed alone.
 */

#ifndef EPP_FRAME_H
#define EPP_FRAME_H

#include "serve.h"

#define EPP_FRAME_HEADER 4

/* Zeroed, it is empty. It holds no memory between frames. */
typedef struct {
    char  *data;
    size_t start, end, size;
} epp_frame_reader_t;

typedef enum {
    EPP_FRAME_READY,
    EPP_FRAME_INCOMPLETE,
    EPP_FRAME_BAD_LENGTH
} epp_frame_state_t;

/*
 * Gives the XML of the first frame, whose length with its header may be "max".
 */
epp_frame_state_t epp_frame_peek(const epp_frame_reader_t *reader, size_t max,
                                 epp_bytes_t *xml);
/* Drops the frame that was ready. */
void epp_frame_consume(epp_frame_reader_t *reader);

/* Where to put more of an incomplete frame; NULL when memory is short. */
char *epp_frame_space(epp_frame_reader_t *reader, size_t *size);
/* Says how much was put there, which may be nothing. */
void epp_frame_received(epp_frame_reader_t *reader, size_t len);

bool epp_frame_is_empty(const epp_frame_reader_t *reader);
void epp_frame_free(epp_frame_reader_t *reader);

#endif
