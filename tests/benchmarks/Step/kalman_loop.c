// The generated Kalman observer of car 3 of five, on the rows of KalmanTraffic.

#include "timed_observer.h"

enum { ROWS = 64, CARS = 5, VALUES_PER_CAR = 3, AGENT = 3 };

void run_generated(const double *values, const uint8_t *bodies, const int *lengths, int steps, double *estimate)
{
    static const uint32_t OTHERS[] = { 1, 2, 4, 5 };
    static timed_observer_t observer;
    static uint8_t body[TIMED_MAX_MESSAGE_BYTES];
    timed_observer_init(&observer, AGENT);
    for (uint32_t step = 0; step < (uint32_t)steps; step++)
    {
        const double *own = &values[(step % ROWS * CARS + AGENT - 1) * VALUES_PER_CAR];
        timed_observer_add_sample(&observer, TIMED_SENSOR_Y, 0, step, 0, &own[0], 1, NULL);
        timed_observer_add_sample(&observer, TIMED_SENSOR_Z, AGENT - 1, step, 0, &own[1], 1, NULL);
        timed_observer_add_sample(&observer, TIMED_INPUT_SENSOR, 0, step, 0, &own[2], 1, NULL);
        for (uint32_t place = 0; step > 0 && place < CARS - 1; place++)
        {
            const uint32_t message = (step - 1) % ROWS * (CARS - 1) + place;
            timed_observer_read_message(
                &observer, OTHERS[place], step - 1, &bodies[message * TIMED_MAX_MESSAGE_BYTES], lengths[message]);
        }

        timed_observer_write_message(&observer, body);
        timed_observer_advance(&observer);
        timed_observer_state(&observer, AGENT, estimate);
    }
}
