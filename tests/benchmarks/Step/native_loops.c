// Runs the generated C and the Eigen version in the same way. Each row of the inputs is y, z, the neighbours' messages and u.

#include "timed_observer.h"

void eigen_reset(void);
void eigen_measure(const double *y, const double *z, double *prediction, double *output_error);
void eigen_correct(const double *neighbours, double *estimate);
void eigen_predict(const double *u);

enum
{
    Z = TIMED_OUTPUT_COUNT,
    NEIGHBOURS = Z + TIMED_MAX_SLOTS * TIMED_OUTPUT_COUNT,
    U = NEIGHBOURS + TIMED_MAX_SLOTS * TIMED_SLOT_LENGTH,
    ROW = U + TIMED_INPUT_COUNT
};

static double prediction[TIMED_STATE_COUNT];
static double output_error[TIMED_OUTPUT_COUNT];

void run_generated(const double *inputs, int rows, int passes, double *estimate)
{
    static timed_observer_t observer;
    timed_observer_init(&observer, 2);
    while (passes-- > 0)
    {
        for (const double *row = inputs; row < inputs + rows * ROW; row += ROW)
        {
            timed_observer_measure(&observer, row, row + Z, prediction, output_error);
            timed_observer_correct(&observer, row + NEIGHBOURS, estimate);
            timed_observer_predict(&observer, row + U);
        }
    }
}

void run_eigen(const double *inputs, int rows, int passes, double *estimate)
{
    eigen_reset();
    while (passes-- > 0)
    {
        for (const double *row = inputs; row < inputs + rows * ROW; row += ROW)
        {
            eigen_measure(row, row + Z, prediction, output_error);
            eigen_correct(row + NEIGHBOURS, estimate);
            eigen_predict(row + U);
        }
    }
}
