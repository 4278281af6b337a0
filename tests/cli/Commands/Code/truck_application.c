// The clock and the sensors of a free-running truck, for a test. Its samples are a table, and its clock moves on when the
// messages of the next step have come, so that the results do not depend on how fast anything runs.

#include "application.h"

typedef struct
{
    int64_t arrival;
    int sensor;
    uint32_t other;
    uint32_t step;
    int count;
    float values[2];
} row_t;

#include "drive.h"

static const trucks_node_t *own_node;
static int64_t finished = -1;

void application_init(const trucks_node_t *node)
{
    own_node = node;
}

int64_t application_step(void)
{
    const bool has_heard = own_node->counts[TRUCKS_ACCEPTED] > 0u;
    return has_heard && finished + 1 < DRIVE_STEPS && trucks_node_is_complete(own_node) ? finished + 1 : finished;
}

void application_sense(trucks_observer_t *observer, int64_t step)
{
    for (const row_t *row = DRIVE; row < DRIVE + sizeof DRIVE / sizeof DRIVE[0]; row++)
    {
        if (row->arrival == step)
        {
            (void)trucks_observer_add_sample(observer, row->sensor, row->other, row->step, 0u, row->values, row->count, NULL);
        }
    }
}

void application_act(const trucks_result_t *result)
{
    finished = result->step;
}
