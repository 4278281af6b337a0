// Checks the platoon's C library, in float and with a delay of 2, from inside. It prints each check that fails.

#include "platoon_node.h"
#include "published.h"

#include <stdio.h>
#include <string.h>

#define CHECK(condition) ((condition) ? 0 : printf("line %d: %s\n", __LINE__, #condition))
#define IS(bytes, length, vector) ((length) == sizeof vector && memcmp(bytes, vector, sizeof vector) == 0)

static const float PREDICTION[] = {100.5f, 20, -0.25f};
static const float ERROR[] = {0.5f};
static const float Z[] = {-12, PLATOON_MISSING};

static uint8_t bytes[PLATOON_MAX_PACKET_BYTES];
static platoon_packet_t packet;
static platoon_node_t node;

static void check_vectors(void)
{
    uint8_t frame[PLATOON_MAX_FRAME_BYTES];
    CHECK(IS(bytes, platoon_encode_message(bytes, 2, 123, 100, PREDICTION, ERROR, Z), MESSAGE_FLOAT));
    CHECK(IS(frame, platoon_encode_frame(frame, MESSAGE_FLOAT, sizeof MESSAGE_FLOAT), MESSAGE_FRAME));

    const platoon_result_t result = {{100.75f, 20, -0.25f}, {0.5f}, 123, 0, 2, true};
    CHECK(IS(bytes, platoon_encode_estimate(bytes, 2, &result), ESTIMATE));

    platoon_sample_t sample;
    CHECK(platoon_open_packet(SAMPLE, sizeof SAMPLE, &packet) == PLATOON_ACCEPTED);
    CHECK(platoon_decode_sample(&packet, 2, &sample) == PLATOON_ACCEPTED);
    CHECK(sample.time_us == 12300000 && sample.u[0] == 0.75f && sample.reference[0] == 110 && sample.z[0] == -12);
    CHECK(IS(bytes, platoon_encode_sample(bytes, 2, &sample), SAMPLE));

    platoon_message_t message;
    CHECK(platoon_open_packet(MESSAGE, sizeof MESSAGE, &packet) == PLATOON_ACCEPTED);
    CHECK(platoon_decode_message(&packet, 1, &message) == PLATOON_ACCEPTED);
    CHECK(message.sender == 2 && message.step == 123 && message.age == 100);
    CHECK(message.values[0] == 100.5f && message.values[3] == 0.5f && message.values[4] == -12);
    CHECK(platoon_decode_message(&packet, 3, &message) == PLATOON_ACCEPTED && !platoon_is_finite(message.values[4]));
}

static platoon_outcome_t receive(uint32_t sender, uint32_t step)
{
    platoon_open_packet(bytes, platoon_encode_message(bytes, sender, step, 0, PREDICTION, ERROR, Z), &packet);
    return platoon_node_receive(&node, &packet);
}

static void begin(uint32_t step)
{
    platoon_sample_t sample;
    platoon_clear_sample(&sample, step);
    sample.y[0] = 80;
    platoon_node_begin(&node, &sample, bytes);
}

static uint32_t finish(void)
{
    platoon_result_t result;
    platoon_node_finish(&node, &result);
    return result.neighbours_used;
}

static void check_inbox_across_the_wrap(void)
{
    platoon_node_init(&node, 3);
    CHECK(receive(2, UINT32_MAX) == PLATOON_ACCEPTED); // before the node's own first step

    begin(UINT32_MAX);
    CHECK(platoon_node_is_complete(&node));
    CHECK(receive(2, UINT32_MAX) == PLATOON_DUPLICATE);
    CHECK(receive(5, UINT32_MAX) == PLATOON_STRANGER);
    CHECK(receive(4, 0) == PLATOON_ACCEPTED);
    CHECK(receive(4, 1) == PLATOON_FUTURE);
    CHECK(finish() == 0);

    begin(0);
    CHECK(finish() == 0);

    begin(1);
    CHECK(!platoon_node_is_complete(&node));
    CHECK(receive(4, UINT32_MAX) == PLATOON_ACCEPTED);
    CHECK(platoon_node_is_complete(&node));
    CHECK(finish() == 2);

    begin(2);
    CHECK(finish() == 1);
    CHECK(receive(2, 0) == PLATOON_STALE);
    CHECK(node.counts[PLATOON_USED] == 3 && node.counts[PLATOON_ABSENT] == 1 && node.counts[PLATOON_ACCEPTED] == 3);
}

// The library rounds without a double, so the processor's own conversion is a second method.
static void check_rounding_of_wide_values(void)
{
    static const uint64_t TAILS[] = {0, 1, 0xFFFFFFF, 0x10000000, 0x10000001, 0x30000000, 0xFFFFFFFFFFFFF, 0xFFFFFF0000000};
    uint8_t body[40] = {0, 0, 0, 0, 3, 1};
    const platoon_packet_t wide = {body, sizeof body, 0x1234ABCD, 2, 0, PLATOON_KIND_MESSAGE, 8, false};
    uint64_t noise = 1;
    for (uint64_t sign_and_exponent = 0; sign_and_exponent < 4096; sign_and_exponent++)
    {
        for (unsigned trial = 0; trial < 100; trial++)
        {
            // Chosen tails, then a half at each place, which is a tie for some subnormal result, then any.
            noise = noise * 6364136223846793005u + 1442695040888963407u;
            const uint64_t tail = trial < 8 ? TAILS[trial] : trial < 60 ? ((noise >> 12) | 1) << (trial - 8) : noise >> 12;
            const uint64_t bits = sign_and_exponent << 52 | (tail & 0xFFFFFFFFFFFFF);
            double value;
            platoon_message_t message;
            memcpy(&value, &bits, 8);
            memcpy(body + 8, &bits, 8);
            const float expected = platoon_is_finite((float)value) ? (float)value : PLATOON_MISSING;
            CHECK(platoon_decode_message(&wide, 1, &message) == PLATOON_ACCEPTED && memcmp(message.values, &expected, 4) == 0);
        }
    }
}

int main(void)
{
    check_rounding_of_wide_values();
    check_vectors();
    check_inbox_across_the_wrap();
    return 0;
}
