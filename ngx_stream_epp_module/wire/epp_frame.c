/*
 * RFC 5734 section 4: four bytes of length, which count themselves, and the
 * XML.
 */

#include "epp_frame.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#define EPP_FRAME_FIRST_SIZE 4096

static size_t
epp_frame_length(const epp_frame_reader_t *reader)
{
    uint32_t length;

    memcpy(&length, reader->data + reader->start, EPP_FRAME_HEADER);

    return ntohl(length);
}


epp_frame_state_t
epp_frame_peek(const epp_frame_reader_t *reader, size_t max, epp_bytes_t *xml)
{
    size_t length, held = reader->end - reader->start;

    if (held < EPP_FRAME_HEADER) {
        return EPP_FRAME_INCOMPLETE;
    }

    length = epp_frame_length(reader);

    if (length < EPP_FRAME_HEADER || length > max) {
        return EPP_FRAME_BAD_LENGTH;
    }

    if (held < length) {
        return EPP_FRAME_INCOMPLETE;
    }

    xml->data = reader->data + reader->start + EPP_FRAME_HEADER;
    xml->len = length - EPP_FRAME_HEADER;

    return EPP_FRAME_READY;
}


void
epp_frame_consume(epp_frame_reader_t *reader)
{
    reader->start += epp_frame_length(reader);

    if (epp_frame_is_empty(reader)) {
        epp_frame_free(reader);
    }
}


char *
epp_frame_space(epp_frame_reader_t *reader, size_t *size)
{
    char  *data;
    size_t grown;

    if (reader->start > 0) {
        reader->end -= reader->start;
        memmove(reader->data, reader->data + reader->start, reader->end);
        reader->start = 0;
    }

    /* It grows with what has come, not with what the header announces. */

    if (reader->end == reader->size) {
        grown = reader->size > 0 ? 2 * reader->size : EPP_FRAME_FIRST_SIZE;

        data = realloc(reader->data, grown);
        if (data == NULL) {
            return NULL;
        }

        reader->data = data;
        reader->size = grown;
    }

    *size = reader->size - reader->end;

    return reader->data + reader->end;
}


void
epp_frame_received(epp_frame_reader_t *reader, size_t len)
{
    reader->end += len;

    if (epp_frame_is_empty(reader)) {
        epp_frame_free(reader);
    }
}


bool
epp_frame_is_empty(const epp_frame_reader_t *reader)
{
    return reader->start == reader->end;
}


void
epp_frame_free(epp_frame_reader_t *reader)
{
    free(reader->data);
    memset(reader, 0, sizeof(*reader));
}
