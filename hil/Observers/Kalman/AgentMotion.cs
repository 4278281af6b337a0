using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Simulation.Plants;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>Moves an agent with given parameters through one step of the spec's dynamics, with or without its noise.</summary>
internal sealed class AgentMotion
{
    private const int MostSubsteps = 200;

    private readonly KalmanSpec spec;
    private readonly double[] parameters;
    private readonly double disturbance;
    private readonly FormulaEvaluator formulas;
    private readonly int substeps;
    private readonly DenseRows noise;

    /// <summary>F, G and the drift of a linear model; null for any other.</summary>
    private readonly (DenseRows F, DenseRows? G, double[] Drift)? exact;

    /// <param name="spec">The model.</param>
    /// <param name="parameters">The agent's own.</param>
    /// <param name="start">A state at which to judge how fast the model is.</param>
    /// <param name="disturbance">The noise as a multiple of the spec's.</param>
    public AgentMotion(KalmanSpec spec, double[] parameters, double[] start, double disturbance)
    {
        this.spec = spec;
        this.parameters = parameters;
        this.disturbance = disturbance;
        formulas = new FormulaEvaluator(spec.Dynamics.Formulas);
        Matrix<double> covariance;
        if (spec.Dynamics.IsLinear)
        {
            var model = new LinearModel(spec, parameters);
            exact = (new DenseRows(model.F), model.G is null ? null : new DenseRows(model.G), model.Drift);
            covariance = model.W;
        }
        else
        {
            substeps = SubstepsAt(start);
            covariance = spec.Dynamics.ProcessNoise * (spec.Dynamics.IsDiscrete ? 1 : spec.SampleTime / substeps);
        }

        noise = new DenseRows(covariance.Trace() > 0 ? disturbance * covariance.SemidefiniteFactor() : covariance);
    }

    /// <param name="state">Is moved on.</param>
    /// <param name="input">Holds through the step.</param>
    /// <param name="chance">Null for no noise.</param>
    public void Advance(Span<double> state, ReadOnlySpan<double> input, Chance? chance)
    {
        Span<double> next = stackalloc double[state.Length];
        if (exact is var (transition, hold, drift))
        {
            drift.CopyTo(next);
            transition.AddProduct(state, next);
            hold?.AddProduct(input, next);
            next.CopyTo(state);
            Disturb(state, chance);
            return;
        }

        Span<double> noisy = stackalloc double[input.Length];
        var scale = disturbance / (spec.Dynamics.IsDiscrete ? 1 : Math.Sqrt(spec.SampleTime));
        for (var index = 0; index < input.Length; index++)
        {
            noisy[index] = input[index] + scale * spec.Dynamics.InputStd[index] * (chance?.Gaussian() ?? 0);
        }

        if (spec.Dynamics.IsDiscrete)
        {
            Evaluate(state, noisy, next);
            next.CopyTo(state);
            Disturb(state, chance);
            return;
        }

        // Noise that enters in the middle of each substep has the right covariance to the second order.
        for (var substep = 0; substep < substeps; substep++)
        {
            RungeKutta(state, noisy, spec.SampleTime / substeps / 2);
            Disturb(state, chance);
            RungeKutta(state, noisy, spec.SampleTime / substeps / 2);
        }
    }

    /// <summary>At least two, and so many that none is longer than half of the fastest time constant.</summary>
    private int SubstepsAt(double[] state)
    {
        var at = new FormulaArguments { State = state, Input = new double[spec.Inputs.Count], Parameters = parameters };
        var slopes = LinearModel.Slopes(spec.Dynamics.Formulas, VariableKind.State, state.Length, at);

        // ‖A⁴‖^¼ bounds the eigenvalues, and hardly depends on the states' units.
        var wanted = 2 * spec.SampleTime * Math.Pow(slopes.Power(4).InfinityNorm(), 0.25);
        return double.IsNaN(wanted) ? 2 : (int)Math.Clamp(Math.Ceiling(wanted), 2, MostSubsteps);
    }

    private void Disturb(Span<double> state, Chance? chance)
    {
        if (chance is not null)
        {
            noise.AddNoise(chance, state);
        }
    }

    private void Evaluate(ReadOnlySpan<double> state, ReadOnlySpan<double> input, Span<double> result) =>
        formulas.Evaluate(new FormulaArguments { State = state, Input = input, Parameters = parameters }, result);

    /// <summary>The classical method of the fourth order.</summary>
    private void RungeKutta(Span<double> state, ReadOnlySpan<double> input, double time)
    {
        ReadOnlySpan<double> weights = [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6];
        ReadOnlySpan<double> nextNodes = [0.5, 0.5, 1, 0];
        Span<double> start = stackalloc double[state.Length];
        Span<double> probe = stackalloc double[state.Length];
        Span<double> slope = stackalloc double[state.Length];
        state.CopyTo(start);
        state.CopyTo(probe);
        for (var stage = 0; stage < weights.Length; stage++)
        {
            Evaluate(probe, input, slope);
            for (var index = 0; index < state.Length; index++)
            {
                state[index] += time * weights[stage] * slope[index];
                probe[index] = start[index] + time * nextNodes[stage] * slope[index];
            }
        }
    }
}
