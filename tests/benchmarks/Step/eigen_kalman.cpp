// The Kalman filter of car 3 of five on dense fixed-size Eigen, on the rows of KalmanTraffic. A step takes the other cars' seven
// samples of the step before, predicts once, and takes the car's own two: the least work that gives the same estimate.

#include <Eigen/Dense>

#include "design.h"

namespace
{
constexpr int ROWS = 64, CARS = 5, VALUES_PER_CAR = 3, OWN = 2, N = 3 * CARS;

template <int R, int C> using Matrix = Eigen::Matrix<double, R, C>;

// The sensors of some cars: each car's position, and its gap to the car ahead.
template <int M> struct Sensors
{
    Matrix<M, N> H = Matrix<M, N>::Zero();
    Matrix<M, 1> variance;
    int place[M];

    explicit Sensors(std::initializer_list<int> cars)
    {
        int row = 0;
        for (const int car : cars)
        {
            for (int sensor = 0; sensor < (car > 0 ? 2 : 1); sensor++, row++)
            {
                H(row, 3 * car) = 1;
                if (sensor == 1)
                {
                    H(row, 3 * car - 3) = -1;
                }

                variance(row) = sensor == 0 ? 1.5 * 1.5 : 0.1 * 0.1;
                place[row] = car * VALUES_PER_CAR + sensor;
            }
        }
    }
};

template <bool JOINT, int M> void correct(const Sensors<M> &sensors, const double *values, Matrix<N, 1> &x, Matrix<N, N> &P)
{
    Matrix<M, 1> y;
    for (int row = 0; row < M; row++)
    {
        y(row) = values[sensors.place[row]];
    }

    if (JOINT)
    {
        const Matrix<M, N> HP = sensors.H * P;
        Matrix<M, M> S = HP * sensors.H.transpose();
        S.diagonal() += sensors.variance;
        const Matrix<M, N> gainTransposed = S.llt().solve(HP);
        x += gainTransposed.transpose() * (y - sensors.H * x);
        P.noalias() -= gainTransposed.transpose() * HP;
        return;
    }

    for (int row = 0; row < M; row++)
    {
        const Matrix<N, 1> h = sensors.H.row(row).transpose();
        const Matrix<N, 1> Ph = P * h;
        const Matrix<N, 1> gain = Ph / (h.dot(Ph) + sensors.variance(row));
        x += gain * (y(row) - h.dot(x));
        P.noalias() -= gain * Ph.transpose();
    }
}

template <bool JOINT> void run(const double *values, int steps, double *estimate)
{
    const Sensors<2> own({OWN});
    const Sensors<7> others({0, 1, 3, 4});
    Matrix<N, N> F = Matrix<N, N>::Zero(), W = F, P = F;
    Matrix<N, CARS> G = Matrix<N, CARS>::Zero();
    Matrix<N, 1> x = Matrix<N, 1>::Zero();
    for (int car = 0; car < CARS; car++)
    {
        F.block<3, 3>(3 * car, 3 * car) = Matrix<3, 3>(CAR_F);
        W.block<3, 3>(3 * car, 3 * car) = Matrix<3, 3>(CAR_W);
        G.block<3, 1>(3 * car, car) = Matrix<3, 1>(CAR_G);
        P.diagonal().segment<3>(3 * car) << 100, 25, 1;
    }

    for (int step = 0; step < steps; step++)
    {
        if (step > 0)
        {
            const double *before = &values[(step - 1) % ROWS * CARS * VALUES_PER_CAR];
            correct<JOINT>(others, before, x, P);
            x = F * x + G * Eigen::Map<const Matrix<CARS, 1>, 0, Eigen::InnerStride<VALUES_PER_CAR>>(before + 2);
            const Matrix<N, N> moved = F * P * F.transpose() + W;
            P = 0.5 * (moved + moved.transpose());
        }

        correct<JOINT>(own, &values[step % ROWS * CARS * VALUES_PER_CAR], x, P);
        Eigen::Map<Matrix<3, 1>>{estimate} = x.segment<3>(3 * OWN);
    }
}
} // namespace

extern "C" void run_joint(const double *values, int steps, double *estimate)
{
    run<true>(values, steps, estimate);
}

extern "C" void run_one_by_one(const double *values, int steps, double *estimate)
{
    run<false>(values, steps, estimate);
}
