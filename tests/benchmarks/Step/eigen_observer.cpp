// The step of docs/generated-code.md on fixed-size Eigen matrices, with the same checks, for a design with relative sensors on
// all of its independent outputs. The benchmark writes design.h, which holds the sizes and the matrices.

#include <Eigen/Dense>
#include <algorithm>
#include <array>
#include <limits>

template <int Rows, int Columns = 1>
using Matrix = Eigen::Matrix<double, Rows, Columns>;
template <int Rows>
using In = Eigen::Map<const Matrix<Rows>>;
template <int Rows>
using Out = Eigen::Map<Matrix<Rows>>;

#include "design.h"

namespace
{
constexpr double MISSING = std::numeric_limits<double>::quiet_NaN();
constexpr double LARGEST = 1e300;
constexpr unsigned ALL = (1u << OUTPUTS) - 1;

struct Gate
{
    double width;
    unsigned strikes;

    bool admits(double square, double nominal)
    {
        if (!GATED) return square <= LARGEST;
        if (!(square <= width)) return false;
        if (strikes > 0) strikes--;
        if (width > nominal) width = std::max(NARROWING * width, nominal);
        return true;
    }

    bool strike(unsigned patience, double widest)
    {
        if ((strikes += 2) < 2 * patience) return false;
        *this = {std::min(100 * width, widest), 0};
        return true;
    }
};

struct Past
{
    Matrix<OUTPUTS> error, output;
    Matrix<OUTPUTS, SLOTS> z;
};

struct Observer
{
    Matrix<STATES> x;
    Matrix<OUTPUTS> error, innovation;
    std::array<Past, DELAY + 1> past;
    Gate own[OUTPUTS], relative[SLOTS][OUTPUTS];
    unsigned silence[OUTPUTS], pause[SLOTS][OUTPUTS], long_pauses[SLOTS][OUTPUTS], gated_from[SLOTS];
    unsigned unset, pending, restarted, gated, oldest;

    void forget()
    {
        x.setConstant(MISSING);
        unset = pending = ALL;
        for (Past& step : past) step.error = step.output.setConstant(MISSING);
        for (int o = 0; o < OUTPUTS; o++)
        {
            own[o] = {16 * OWN_WIDTH[o], 0};
            silence[o] = SETTLING_STEPS;
            for (auto& gates : relative) gates[o] = {PLAUSIBLE_WIDTH[o], 0};
        }
    }

    void set(const Matrix<OUTPUTS>& values, unsigned wanted)
    {
        for (int o = 0; o < OUTPUTS; o++)
        {
            if ((wanted >> o & 1) == 0 || !(values[o] * values[o] <= LARGEST)) continue;
            if (unset == ALL) x.setZero();
            x += C_INVERSE.col(o) * (values[o] - C.row(o).dot(x));
            unset &= ~(1u << o);
            pending &= ~(1u << o);
            restarted |= 1u << o;
        }
    }
} self;
} // namespace

extern "C" void eigen_reset()
{
    self.forget();
    self.oldest = 0;
    for (Past& step : self.past) step.z.setConstant(MISSING);
    for (auto& counts : self.pause) std::fill_n(counts, OUTPUTS, 0);
    for (auto& counts : self.long_pauses) std::fill_n(counts, OUTPUTS, 0);
}

extern "C" void eigen_measure(const double* y, const double* z, double* prediction, double* output_error)
{
    self.restarted = 0;
    if (GATED) self.gated = 0;
    if (self.pending != 0) self.set(In<OUTPUTS>(y), self.pending);

    Past& now = self.past[DELAY > 0 ? self.oldest : 0];
    if (DELAY > 0) self.oldest = self.oldest == DELAY ? 0 : self.oldest + 1;
    now.output.noalias() = C * self.x;
    now.z = Eigen::Map<const Matrix<OUTPUTS, SLOTS>>(z);
    const Matrix<OUTPUTS> e = In<OUTPUTS>(y) - now.output;
    for (int o = 0; o < OUTPUTS; o++)
    {
        const double square = e[o] * e[o];
        if (self.own[o].admits(square, OWN_WIDTH[o]))
        {
            self.innovation[o] = self.error[o] = now.error[o] = e[o];
            if (GATED) self.silence[o] = 0;
            continue;
        }

        self.innovation[o] = square <= LARGEST ? e[o] : MISSING;
        self.error[o] = 0;
        now.error[o] = MISSING;
        if ((self.unset >> o & 1) != 0) now.output[o] = MISSING;
        if (GATED && self.silence[o] < SETTLING_STEPS) self.silence[o]++;
        if (GATED && square <= LARGEST)
        {
            self.gated |= 1u << o;
            if (self.own[o].strike(10, LARGEST)) self.pending |= 1u << o;
        }
    }

    Out<STATES>{prediction} = self.x;
    Out<OUTPUTS>{output_error} = now.error;
}

extern "C" void eigen_correct(const double* neighbours, double* estimate)
{
    const Past& then = self.past[DELAY > 0 ? self.oldest : 0];
    Matrix<OUTPUTS> de = Matrix<OUTPUTS>::Zero(), dz = Matrix<OUTPUTS>::Zero();
    for (int slot = 0; slot < SLOTS; slot++)
    {
        const double* message = neighbours + slot * (STATES + 2 * OUTPUTS);
        const auto own = then.z.col(slot).array();
        const Matrix<OUTPUTS> z = (own.square() <= LARGEST).select(own, -In<OUTPUTS>(message + STATES + OUTPUTS).array());
        const Matrix<OUTPUTS> theirs = C * In<STATES>(message);
        const Matrix<OUTPUTS> residual = z - (then.output - theirs);
        const Matrix<OUTPUTS> difference = then.error - In<OUTPUTS>(message + STATES);
        if (self.unset != 0) self.set(z + theirs, self.unset);
        if (GATED) self.gated_from[slot] = 0;
        for (int o = 0; o < OUTPUTS; o++)
        {
            Gate& gate = self.relative[slot][o];
            unsigned &pause = self.pause[slot][o], &long_pauses = self.long_pauses[slot][o];
            if (gate.admits(residual[o] * residual[o], RELATIVE_WIDTH[o]))
            {
                if ((pause | long_pauses) == 0)
                {
                    dz[o] += residual[o];
                }
                else
                {
                    long_pauses = pause < 3 ? 0 : std::min(long_pauses + 1, 2u);
                    dz[o] += (long_pauses < 2 ? 1.0 : 3.0 / (pause + 1)) * residual[o];
                    pause = 0;
                }
            }
            else if (theirs[o] * theirs[o] <= LARGEST)
            {
                pause += pause < 65535;
                if (GATED && residual[o] * residual[o] <= LARGEST)
                {
                    const bool sighted = self.silence[o] < SETTLING_STEPS;
                    gate.strike(sighted ? SETTLING_STEPS : 10, sighted ? PLAUSIBLE_WIDTH[o] : LARGEST);
                    self.gated_from[slot] |= 1u << o;
                }
            }

            if (!(difference[o] * difference[o] <= (GATED ? DIFFERENCE_WIDTH[o] : LARGEST)))
            {
                if (GATED && difference[o] * difference[o] <= LARGEST) self.gated_from[slot] |= 1u << o;
            }
            else if (pause <= 10 && long_pauses < 2)
            {
                de[o] += difference[o];
            }
        }
    }

    self.x += L.lazyProduct(self.error) + K.lazyProduct(de) + M.lazyProduct(dz);
    Out<STATES>{estimate} = self.x;
}

extern "C" void eigen_predict(const double* u)
{
    if (self.unset == ALL) return;
    if (!(self.x.squaredNorm() <= 1e200)) return self.forget();

    const auto given = In<INPUTS>(u).array();
    const Matrix<INPUTS> input = (given.square() <= LARGEST).select(given, 0.0);
    const Matrix<STATES> next = F.lazyProduct(self.x) + G.lazyProduct(input);
    self.x = next;
}
