// Holds the wire layer of a design with two states and two sensors, in float, to the published vectors.
// It prints each check that fails. In place of the observer stands one that says what the vector says.

#include "fleet_wire.h"
#include "published.h"

#include <stdio.h>
#include <string.h>

#define CHECK(condition) ((condition) ? 0 : printf("line %d: %s\n", __LINE__, #condition))

uint32_t fleet_observer_step(const fleet_observer_t *self) { return 123; }
int fleet_observer_write_message(fleet_observer_t *self, uint8_t *body) { return 0; }
int fleet_observer_others(const fleet_observer_t *self, uint32_t *agents) { return agents[0] = 1; }

bool fleet_observer_state(const fleet_observer_t *self, uint32_t agent, float *state)
{
    state[0] = 108.75f;
    state[1] = 20;
    return true;
}

bool fleet_observer_sensor_health(const fleet_observer_t *self, uint32_t agent, int sensor, fleet_sensor_health_t *health)
{
    static const fleet_sensor_health_t OWN[] =
    {
        {.is_isolated = true, .used = 60, .gated = 2},
        {.used = 120, .gated = 1, .unassociated = 2, .too_late = 3, .not_finite = 4, .duplicates = 5, .overflows = 6,
            .unknown_others = 7, .recoveries = 8},
    };
    static const fleet_sensor_health_t OTHERS[] = {{.gated = 1, .too_late = 1}, {.is_isolated = true, .gated = 2}};
    *health = agent == 2 ? OWN[sensor] : OTHERS[sensor];
    return true;
}

bool fleet_observer_neighbour_health(const fleet_observer_t *self, uint32_t agent, fleet_neighbour_health_t *health)
{
    *health = (fleet_neighbour_health_t){.messages = 9, .silent_steps = 1};
    return true;
}

int main(void)
{
    fleet_packet_t packet;
    fleet_step_samples_t samples;
    fleet_step_sample_t one;
    CHECK(fleet_open_packet(STEP_SAMPLES, sizeof STEP_SAMPLES, &packet) == FLEET_ACCEPTED);
    CHECK(fleet_decode_samples(&packet, 3, &samples) == FLEET_STRANGER);
    CHECK(fleet_decode_samples(&packet, 2, &samples) == FLEET_ACCEPTED && samples.step == 123);
    CHECK(fleet_next_sample(&samples, &one) && one.sensor == FLEET_INPUT_SENSOR && one.step == 123 && one.fraction == 0);
    CHECK(one.count == 1 && one.values[0] == 0.75f && !one.has_std);
    CHECK(fleet_next_sample(&samples, &one) && one.sensor == 1 && one.step == 121 && one.fraction == 1u << 31);
    CHECK(one.other == 1 && one.values[0] == 8 && one.has_std && one.std[0] == 0.125f);
    CHECK(!fleet_next_sample(&samples, &one));

    const fleet_result_t result =
    {
        .estimate = {100.75f, 20}, .covariance = {0.25f, 0.125f, 0.125f, 0.5f}, .innovation = {FLEET_MISSING, 0.5f},
        .innovation_variance = {FLEET_MISSING, 0.0625f}, .step = 123, .has_estimate = true, .is_valid = true,
    };
    const uint8_t outcomes[] = {FLEET_MESSAGE_ACCEPTED, FLEET_MESSAGE_DUPLICATE};
    uint8_t bytes[FLEET_MAX_PACKET_BYTES];
    CHECK(fleet_encode_estimate(bytes, 2, &result, NULL, outcomes, 2) == sizeof KALMAN_ESTIMATE);
    CHECK(memcmp(bytes, KALMAN_ESTIMATE, sizeof KALMAN_ESTIMATE) == 0);
    return 0;
}
