// The step of docs/fixed-gains.md on fixed-size Eigen matrices, with the same checks, for a design with relative sensors on
// all of its independent outputs. The benchmark writes design.h, which holds the sizes and the matrices.
// Of the monitor it has the rules that move the estimate. The others run only while something is amiss, which is not timed.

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
    unsigned rejections;

    bool admits(double square, double nominal)
    {
        if (!GATED) return square <= LARGEST;
        if (!(square <= width)) return false;
        if (rejections > 0) rejections--;
        if (width > nominal) width = std::max(NARROWING * width, nominal);
        return true;
    }

    bool reject(unsigned limit, double widest)
    {
        if ((rejections += 2) < 2 * limit) return false;
        *this = {std::min(100 * width, widest), 0};
        return true;
    }
};

struct Past
{
    Matrix<OUTPUTS> error, output;
    Matrix<OUTPUTS, SLOTS> z;
};

struct Relative
{
    Gate gate;
    unsigned absence, pause, long_pauses, quarantine;
    bool confirms;
};

struct Sensor
{
    Gate gate;
    unsigned absence, long_pauses, silence;
    double last_sample, bias, evidence;
    bool fresh, stuck, confirmed, biased;
};

// What a neighbour's message gives for the step in which it was sent.
struct Terms
{
    Matrix<OUTPUTS> z, theirs, residual;
};

struct Observer
{
    Matrix<STATES> x;
    Matrix<OUTPUTS> error, innovation;
    std::array<Past, DELAY + 1> past;
    Sensor sensors[OUTPUTS];
    Relative relatives[SLOTS][OUTPUTS];
    unsigned gated_from[SLOTS], unset, pending, overdue, restarted, gated, monitoring, oldest;

    void forget()
    {
        x.setConstant(MISSING);
        unset = pending = monitoring = ALL;
        overdue = 0;
        for (Past& step : past) step.error = step.output.setConstant(MISSING);
        for (int o = 0; o < OUTPUTS; o++)
        {
            sensors[o] = {{16 * OWN_WIDTH[o], 0}, 0, 0, SETTLING_STEPS, MISSING};
            for (auto& link : relatives) link[o].gate = {PLAUSIBLE_WIDTH[o], 0}, link[o].confirms = false;
        }
    }

    [[gnu::always_inline]] Terms terms(int slot, const double* message) const
    {
        const Past& then = past[DELAY > 0 ? oldest : 0];
        const auto own = then.z.col(slot).array();
        const Matrix<OUTPUTS> z = (own.square() <= LARGEST).select(own, -In<OUTPUTS>(message + STATES + OUTPUTS).array());
        const Matrix<OUTPUTS> theirs = C * In<STATES>(message);
        return {z, theirs, z - (then.output - theirs)};
    }

    void restart(int o, double value)
    {
        set(Matrix<OUTPUTS>::Constant(value), 1u << o);
        sensors[o].gate = {16 * OWN_WIDTH[o], 0};
        for (Past& step : past) step.output[o] = MISSING;
        for (auto& link : relatives) link[o].absence++, link[o].quarantine = HOLD_STEPS;
    }

    [[gnu::noinline]] void start(const double* y)
    {
        for (int o = 0; o < OUTPUTS; o++)
        {
            const double e = y[o] - C.row(o).dot(x);
            if (pending >> o & 1) set(In<OUTPUTS>(y), 1u << o);
            else if ((overdue >> o & 1) && !sensors[o].confirmed && e * e > OWN_WIDTH[o] && e * e <= LARGEST) restart(o, y[o]);
        }
    }

    void consult(int o, const double* neighbours)
    {
        Sensor& sensor = sensors[o];
        double parity = 0, witnesses = 0;
        bool confirmed = false, refuted = false;
        for (int slot = 0; slot < SLOTS; slot++)
        {
            const double* message = neighbours + slot * (STATES + 2 * OUTPUTS);
            const double theirs = message[STATES + o], mismatch = innovation[o] - terms(slot, message).residual[o];
            const bool healthy = theirs * theirs <= OWN_WIDTH[o];
            Relative& link = relatives[slot][o];
            if (link.absence == 0)
            {
                link.confirms = healthy || sensor.stuck;
                if (healthy) parity += mismatch - theirs, witnesses++;
            }
            else
            {
                if ((gated_from[slot] >> o & 1) || (link.absence > LINK_OUTAGE && (overdue >> o & 1))) link.confirms = false;
                refuted |= healthy && (gated >> o & 1) && mismatch * mismatch <= OWN_WIDTH[o];
            }

            link.confirms &= sensor.absence > 0 || (gated >> o & 1) || std::abs(sensor.bias) > BIAS[o] || sensor.evidence > 0;
            confirmed |= link.confirms;
        }

        sensor.confirmed = confirmed && !refuted;
        if (witnesses > 0 && !refuted && sensor.silence > DELAY) sensor.gate.rejections = 0;
        if (sensor.evidence < EVIDENCE[o] && std::abs(sensor.bias) <= BIAS[o]) sensor.evidence = 0;
        else if (witnesses > 0 && innovation[o] * innovation[o] <= sensor.gate.width)
            sensor.evidence = std::clamp(
                sensor.evidence + std::copysign(1, sensor.bias) * parity / witnesses - BIAS[o], 0.0, 2 * EVIDENCE[o]);
        sensor.biased = sensor.confirmed && sensor.evidence >= EVIDENCE[o];
    }

    void follow(int slot, int o, const double* message)
    {
        Relative& link = relatives[slot][o];
        const double residual = terms(slot, message).residual[o], square = residual * residual;
        if (!(overdue >> o & 1) || sensors[o].confirmed || link.quarantine == 0) return;
        if (!(square > PLAUSIBLE_WIDTH[o] && square <= LARGEST)) return;
        link.quarantine = 0;
        if (!(message[STATES + o] * message[STATES + o] <= OWN_WIDTH[o])) return;
        restart(o, C.row(o).dot(x) + residual);
        link.gate.width = PLAUSIBLE_WIDTH[o];
        link.confirms = sensors[o].confirmed = true;
    }

    [[gnu::noinline]] void monitor(const double* neighbours)
    {
        if (unset == ALL) return;
        monitoring = gated;
        for (int o = 0; o < OUTPUTS; o++)
        {
            Sensor& sensor = sensors[o];
            const bool came = innovation[o] * innovation[o] <= LARGEST, used = came && !(gated >> o & 1);
            const double growth = 1 + GROWTH[o] * std::min<double>(sensor.absence, MAX_PERIOD[o] - 1);
            if (came) sensor.long_pauses = sensor.absence < 3 ? 0 : sensor.long_pauses + 1;
            if (came && sensor.long_pauses >= 2) sensor.gate.width = std::max(sensor.gate.width, OWN_WIDTH[o] * growth * growth);
            sensor.absence = came ? 0 : sensor.absence + 1;
            sensor.silence = used ? 0 : sensor.silence + 1;
            overdue = sensor.absence > OUTAGE[o] ? overdue | 1u << o : overdue & ~(1u << o);
            if (came) sensor.fresh = restarted >> o & 1;
            if (sensor.fresh && sensor.absence >= 3 && sensor.absence < MAX_PERIOD[o])
                sensor.gate.width = std::max(sensor.gate.width, 16 * OWN_WIDTH[o] * (sensor.absence + 1) * (sensor.absence + 1));
            if (used) sensor.stuck = false;
            if (used && sensor.gate.rejections >= 20) sensor.gate.rejections = 0;
            consult(o, neighbours);
            monitoring |= sensor.absence | sensor.long_pauses | (sensor.evidence > 0) | sensor.confirmed | sensor.fresh;
        }

        for (int slot = 0; slot < SLOTS; slot++)
            for (int o = 0; o < OUTPUTS; o++) follow(slot, o, neighbours + slot * (STATES + 2 * OUTPUTS));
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
            sensors[o].bias = sensors[o].evidence = sensors[o].biased = 0;
            monitoring = 1;
        }
    }
} self;
} // namespace

extern "C" void eigen_reset()
{
    for (auto& link : self.relatives) std::fill_n(link, OUTPUTS, Relative{});
    self.forget();
    self.oldest = 0;
    for (Past& step : self.past) step.z.setConstant(MISSING);
}

extern "C" void eigen_measure(const double* y, const double* z, double* prediction, double* output_error)
{
    self.restarted = 0;
    if (GATED) self.gated = 0;
    if ((self.pending | self.overdue) != 0) self.start(y);

    Past& now = self.past[DELAY > 0 ? self.oldest : 0];
    if (DELAY > 0) self.oldest = self.oldest == DELAY ? 0 : self.oldest + 1;
    now.output.noalias() = C * self.x;
    now.z = Eigen::Map<const Matrix<OUTPUTS, SLOTS>>(z);
    const Matrix<OUTPUTS> e = In<OUTPUTS>(y) - now.output;
    for (int o = 0; o < OUTPUTS; o++)
    {
        const double square = e[o] * e[o];
        Sensor& sensor = self.sensors[o];
        bool passes = sensor.gate.admits(square, OWN_WIDTH[o]);
        if (passes && HAS_BIAS_TEST[o])
        {
            sensor.bias += 0.125 * (e[o] - sensor.bias);
            if (sensor.bias * sensor.bias > BIAS[o] * BIAS[o]) self.monitoring = 1;
            passes = !sensor.biased;
        }

        if (passes)
        {
            self.innovation[o] = self.error[o] = now.error[o] = e[o];
            if (GATED) sensor.last_sample = y[o];
            if (square > FAR_WIDTH[o]) self.monitoring = 1;
            continue;
        }

        self.monitoring = 1;
        self.innovation[o] = square <= LARGEST ? e[o] : MISSING;
        self.error[o] = 0;
        now.error[o] = MISSING;
        if ((self.unset >> o & 1) != 0) now.output[o] = MISSING;
        if (GATED && square <= LARGEST)
        {
            self.gated |= 1u << o;
            sensor.stuck = y[o] == sensor.last_sample;
            if (sensor.gate.reject(sensor.confirmed ? HOLD_STEPS : 10, LARGEST)) self.pending |= 1u << o;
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
        const auto [z, theirs, residual] = self.terms(slot, message);
        const Matrix<OUTPUTS> difference = then.error - In<OUTPUTS>(message + STATES);
        if (self.unset != 0) self.set(z + theirs, self.unset);
        self.gated_from[slot] = 0;
        for (int o = 0; o < OUTPUTS; o++)
        {
            Relative& link = self.relatives[slot][o];
            unsigned &pause = link.pause, &long_pauses = link.long_pauses;
            const double square = residual[o] * residual[o];
            if (!link.gate.admits(square, RELATIVE_WIDTH[o]))
            {
                if (++link.absence == LINK_OUTAGE) link.quarantine = HOLD_STEPS;
                if (theirs[o] * theirs[o] <= LARGEST) pause += pause < 65535;
                if (GATED && square <= LARGEST)
                {
                    const bool healthy = self.sensors[o].silence < SETTLING_STEPS || self.sensors[o].confirmed;
                    link.gate.reject(healthy ? SETTLING_STEPS : 10, healthy ? HEALTHY_WIDTH[o] : LARGEST);
                    self.gated_from[slot] |= 1u << o;
                }
            }
            else if ((link.absence | long_pauses) == 0)
            {
                dz[o] += residual[o];
            }
            else if (link.quarantine > 0 && square > PLAUSIBLE_WIDTH[o])
            {
                link.quarantine--;
                self.gated_from[slot] |= 1u << o;
            }
            else
            {
                long_pauses = pause < 3 ? 0 : std::min(long_pauses + 1, 2u);
                dz[o] += (long_pauses < 2 ? 1.0 : 3.0 / (pause + 1)) * residual[o];
                const double wider = std::min(RELATIVE_WIDTH[o] * (pause + 1) * (pause + 1) / 4, PLAUSIBLE_WIDTH[o]);
                if (GATED && long_pauses >= 2) link.gate.width = std::max(link.gate.width, wider);
                pause = link.absence = link.quarantine = 0;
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
    if (self.monitoring != 0) self.monitor(neighbours);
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
