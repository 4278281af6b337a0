// A board on this machine, for agent 2 of any Kalman design whose symbols start with "fleet".
//
//   kalman_board stepped      a stepped device on a pseudo-terminal, whose path it prints
//   kalman_board device FILE  gives a device all bytes of a file; its replies go to replies.bin, and it prints its counts
//   kalman_board node FILE    the same for a node, which takes each message as it comes and steps at each finish

#define _GNU_SOURCE
#include "fleet_device.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum { AGENT = 2 };

static fleet_device_t device;
static fleet_node_t node;

static void print_counts(const uint32_t *counts)
{
    for (int outcome = 0; outcome < FLEET_OUTCOME_COUNT; outcome++)
        printf("%u ", (unsigned)counts[outcome]);
}

static void run_device(FILE *in, FILE *out)
{
    fleet_device_init(&device, AGENT);
    for (int byte; (byte = getc(in)) != EOF; fflush(out))
        fwrite(device.reply, 1, fleet_device_receive(&device, (uint8_t)byte), out);
    print_counts(device.counts);
}

static void send_packet(FILE *out, const uint8_t *packet, size_t length)
{
    uint8_t frame[FLEET_MAX_FRAME_BYTES];
    fwrite(frame, 1, length > 0 ? fleet_encode_frame(frame, packet, length) : 0, out);
}

static void run_node(FILE *in, FILE *out)
{
    static fleet_frame_reader_t reader;
    uint8_t bytes[FLEET_MAX_PACKET_BYTES];
    fleet_packet_t packet;
    fleet_step_samples_t samples;
    fleet_step_sample_t one;
    fleet_result_t result;
    fleet_node_init(&node, AGENT);
    for (int byte; (byte = getc(in)) != EOF;)
    {
        if (fleet_decode_frame(&reader, (uint8_t)byte, &packet) != FLEET_ACCEPTED)
            continue;
        if (fleet_decode_samples(&packet, AGENT, &samples) == FLEET_ACCEPTED)
        {
            fleet_node_begin(&node, samples.step);
            while (fleet_next_sample(&samples, &one))
                fleet_observer_add_sample(
                    &node.observer, one.sensor, one.other, one.step, one.fraction, one.values, one.count,
                    one.has_std ? one.std : NULL);
        }
        else if (packet.kind == FLEET_KIND_FINISH)
        {
            send_packet(out, bytes, fleet_node_message(&node, bytes));
            fleet_node_finish(&node, &result);
            send_packet(out, bytes, fleet_encode_estimate(bytes, AGENT, &result, &node.observer, NULL, 0));
        }
        else
            fleet_node_receive(&node, &packet);
    }

    print_counts(node.counts);
}

// The far end stays open here too, so that reading waits for a host and does not fail.
static int open_terminal(void)
{
    struct termios raw;
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    unlockpt(terminal);
    const int far_end = open(ptsname(terminal), O_RDWR | O_NOCTTY);
    tcgetattr(far_end, &raw);
    cfmakeraw(&raw);
    tcsetattr(far_end, TCSANOW, &raw);
    puts(ptsname(terminal));
    fflush(stdout);
    return terminal;
}

int main(int count, char **arguments)
{
    if (count == 2)
    {
        const int terminal = open_terminal();
        run_device(fdopen(terminal, "rb"), fdopen(dup(terminal), "wb"));
    }
    else
        (strcmp(arguments[1], "node") == 0 ? run_node : run_device)(fopen(arguments[2], "rb"), fopen("replies.bin", "wb"));
    return 0;
}
