/*
 * The frame reader. The first byte of an input sets the limit, the second says how the rest is cut
 * into reads. However it is cut, the frames must be those that the lengths in it mark out.
 */

#include "../fuzz.h"
#include "wire/epp_frame.h"

typedef struct {
    const uint8_t *next, *fed, *end; /* the frame that is expected; the byte to be read next */
    size_t max;
} stream_t;

static epp_frame_state_t
expected_state(const stream_t *stream, size_t *length)
{
    const uint8_t *p = stream->next;
    size_t held = (size_t) (stream->fed - p);

    if (held < EPP_FRAME_HEADER) {
        return EPP_FRAME_INCOMPLETE;
    }

    *length = (size_t) p[0] << 24 | (size_t) p[1] << 16 | (size_t) p[2] << 8 | p[3];

    if (*length < EPP_FRAME_HEADER || *length > stream->max) {
        return EPP_FRAME_BAD_LENGTH;
    }

    return held < *length ? EPP_FRAME_INCOMPLETE : EPP_FRAME_READY;
}

static void
feed(epp_frame_reader_t *reader, stream_t *stream, size_t len)
{
    size_t room, left = (size_t) (stream->end - stream->fed);
    char *space = epp_frame_space(reader, &room);

    fuzz_require(space != NULL && room > 0, "no room to read into");
    fuzz_require(reader->size <= 4096 || reader->size < 2 * stream->max, "a buffer of %zu bytes",
                 reader->size);

    len = len < room ? len : room;
    len = len < left ? len : left;
    memcpy(space, stream->fed, len);
    stream->fed += len;
    epp_frame_received(reader, len);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2) {
        return 0;
    }

    stream_t stream = {data + 2, data + 2, data + size, (size_t) 4 << data[0] % 17};
    size_t reads = 0, length = 0, step = 1 + (size_t) data[1] * data[1];
    epp_frame_reader_t reader = {0};
    epp_bytes_t xml;

    for (;;) {
        epp_frame_state_t state = epp_frame_peek(&reader, stream.max, &xml);

        fuzz_require(state == expected_state(&stream, &length), "the wrong state, %d", state);
        fuzz_require(epp_frame_is_empty(&reader) == (stream.next == stream.fed),
                     "bytes were lost or made up");
        fuzz_require(!epp_frame_is_empty(&reader) || reader.data == NULL,
                     "memory is held between frames");

        if (state == EPP_FRAME_READY) {
            fuzz_require(xml.len == length - EPP_FRAME_HEADER
                             && memcmp(xml.data, stream.next + EPP_FRAME_HEADER, xml.len) == 0,
                         "the wrong frame");
            stream.next += length;
            epp_frame_consume(&reader);
        } else if (state == EPP_FRAME_INCOMPLETE && stream.fed < stream.end) {
            feed(&reader, &stream, reads++ % 3 * step); /* one in three finds nothing */
        } else {
            break;
        }
    }

    epp_frame_free(&reader);

    return 0;
}
