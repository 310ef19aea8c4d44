/* The reader of RFC 5734 frames. */

#include "unit.h"

#include <arpa/inet.h>

#include "wire/epp_frame.h"

#define MAX 20000

static void
add_header(epp_buffer_t *stream, size_t length)
{
    uint32_t header = htonl((uint32_t) length);

    epp_buffer_add(stream, &header, sizeof(header));
}

/* Gives the reader at most "piece" more bytes of the stream. */
static void
feed(epp_frame_reader_t *reader, const epp_buffer_t *stream, size_t *fed, size_t piece)
{
    size_t size;
    char *space = epp_frame_space(reader, &size);

    size = size < piece ? size : piece;
    size = size < stream->len - *fed ? size : stream->len - *fed;
    assert_true(size > 0);
    memcpy(space, stream->data + *fed, size);
    epp_frame_received(reader, size);
    *fed += size;
}

TEST(frames_come_out_whole_however_they_are_cut)
{
    const char *bodies[] = {"a", "", repeated("b", 4092),
                            repeated("cd", (MAX - EPP_FRAME_HEADER) / 2), "end"};
    epp_buffer_t stream = {.arena = &arena};

    for (size_t i = 0; i < epp_countof(bodies); i++) {
        add_header(&stream, EPP_FRAME_HEADER + strlen(bodies[i]));
        epp_buffer_add_text(&stream, bodies[i]);
    }

    for (size_t piece = 1; piece < stream.len; piece += 1 + piece / 8) {
        epp_frame_reader_t reader = {0};
        epp_bytes_t xml;
        size_t fed = 0;

        for (size_t i = 0; i < epp_countof(bodies); i++) {
            while (epp_frame_peek(&reader, MAX, &xml) != EPP_FRAME_READY) {
                feed(&reader, &stream, &fed, piece);
            }

            assert_string_equal(epp_memdup(&arena, xml.data, xml.len), bodies[i]);
            epp_frame_consume(&reader);
        }

        assert_null(reader.data); /* an idle session holds no buffer */
    }
}

static epp_frame_state_t
announce(size_t length, size_t max)
{
    epp_buffer_t stream = {.arena = &arena};
    epp_frame_reader_t reader = {0};
    epp_bytes_t xml;
    size_t fed = 0, space;

    add_header(&stream, length);
    feed(&reader, &stream, &fed, EPP_FRAME_HEADER);

    epp_frame_state_t state = epp_frame_peek(&reader, max, &xml);

    epp_frame_space(&reader, &space);
    assert_in_range(space, 1, MAX);
    epp_frame_free(&reader);

    return state;
}

TEST(a_bad_length_shows_in_the_header)
{
    assert_int_equal(announce(3, MAX), EPP_FRAME_BAD_LENGTH);
    assert_int_equal(announce(MAX + 1, MAX), EPP_FRAME_BAD_LENGTH);
    assert_int_equal(announce(UINT32_MAX, MAX), EPP_FRAME_BAD_LENGTH);
}

TEST(a_header_alone_takes_no_memory_for_its_body)
{
    assert_int_equal(announce(UINT32_MAX, UINT32_MAX), EPP_FRAME_INCOMPLETE);
}

RUN(cmocka_unit_test(frames_come_out_whole_however_they_are_cut),
    cmocka_unit_test(a_bad_length_shows_in_the_header),
    cmocka_unit_test(a_header_alone_takes_no_memory_for_its_body))
