using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.FixedGain;

/// <summary>A spec's agent, noises and link delay at its sample time, from which each mode's error loop is built.</summary>
internal sealed record SampledModel
{
    private readonly Weights weights;
    private readonly Matrix? relativeDisturbance;
    private readonly double sampleTime;
    private readonly double uncoupledRadius;

    /// <exception cref="DesignException">The agent has no stable sampled observer.</exception>
    public SampledModel(Spec spec)
    {
        var (agent, h) = (spec.Agent, spec.SampleTime);
        (weights, sampleTime, C, Delay, RelativeSensing) = (spec.Weights, h, agent.C, spec.DelaySteps, spec.RelativeSensing);
        F = Exponential.Of(h * agent.A);
        W = Exponential.Gramian(agent.A, agent.Bd.Congruence(weights.R.Inverse()), h);
        HoldIntegral = Exponential.Integral(agent.A, h);
        Kalman = SampledPreconditions.Kalman(spec, F, W, InformationNoise(0));
        uncoupledRadius = Eigenvalues.SpectralRadius(F - F * Kalman.Gain * C);

        var factor = (h * weights.Q2).SemidefiniteFactor();
        factor.MapIndexedInplace((output, _, entry) => weights.Q2[output, output] > 0 ? entry : 0);
        RelativeSensing &= factor.ColumnCount > 0;
        EdgeWhitening = RelativeSensing ? factor.Transpose() : Matrices.Zeros(1, Outputs);
        EdgeNoise = RelativeSensing
            ? (factor * factor.TransposeThisAndMultiply(factor).Inverse()).Congruence(Matrices.Identity(factor.ColumnCount))
            : Matrices.Zeros(Outputs, Outputs);
    }

    /// <summary>A model given as it is sampled, with the disturbance W + λ·relative and sensors of constant noise V.</summary>
    public SampledModel(Matrix f, Matrix c, Matrix w, Matrix relative, Matrix v, int delay)
    {
        weights = new Weights(v.Inverse().Symmetric(), 0 * v, Matrices.Identity(1));
        (F, C, W, relativeDisturbance, Delay, sampleTime) = (f, c, w, relative, delay, 1);
        (HoldIntegral, EdgeWhitening, EdgeNoise) = (Matrices.Identity(States), Matrices.Zeros(1, Outputs), 0 * v);
        Kalman = SteadyKalman.Discrete(f, c, w, v);
        uncoupledRadius = Eigenvalues.SpectralRadius(F - F * Kalman.Gain * C);
    }

    public Matrix F { get; }

    /// <summary>∫₀ʰ e^{Aτ} dτ.</summary>
    public Matrix HoldIntegral { get; }

    /// <summary>The covariance of the disturbance over one step.</summary>
    public Matrix W { get; }

    public Matrix C { get; }

    public int Delay { get; init; }

    /// <summary>Whether any output has a relative sensor.</summary>
    public bool RelativeSensing { get; }

    /// <summary>The S with SᵀS = hQ₂ and a row per relative sensor. M must be a multiple of it: no sensor, no gain.</summary>
    public Matrix EdgeWhitening { get; }

    /// <summary>The covariance (hQ₂)⁺ of a relative sample; zero without relative sensing.</summary>
    public Matrix EdgeNoise { get; }

    /// <summary>The filter of an agent on its own.</summary>
    public SampledKalman Kalman { get; }

    public int States => F.RowCount;

    public int Outputs => C.RowCount;

    /// <summary>The covariance of the own sensors' noise in mode λ.</summary>
    public Matrix OwnNoise(double lambda) => InformationNoise(RelativeSensing ? 0 : lambda);

    /// <summary>Scales the outputs so that the errors of an agent on its own have the covariance I.</summary>
    public Matrix InnovationWhitening() => GainCoordinates.Whitening(C.Congruence(Kalman.Predicted) + OwnNoise(0));

    /// <summary>The filter that no linear observer beats in mode λ.</summary>
    public SampledKalman Centralized(double lambda) =>
        lambda == 0 ? Kalman : SteadyKalman.Discrete(F, C, Disturbance(lambda), InformationNoise(lambda));

    public double CentralizedCost(double lambda) => Centralized(lambda).Filtered.Trace();

    /// <summary>The residuals are e and, with relative sensing, the sum of an agent's relative residuals.</summary>
    public ErrorLoop Loop(Gains gains, double lambda) => RelativeSensing
        ? new ErrorLoop(
            F,
            W,
            C.Stack(lambda * C),
            OwnNoise(lambda).DiagonalStack(lambda * EdgeNoise),
            gains.L.Append(Matrices.Zeros(States, Outputs)),
            (lambda * gains.K).Append(gains.M),
            Delay)
        : new ErrorLoop(F, Disturbance(lambda), C, OwnNoise(lambda), gains.L, lambda * gains.K, Delay);

    /// <summary>The noise-free loop ε̂[k+1] = (I − LC)F ε̂[k] − λ (K + M) CF ε̂[k−d].</summary>
    public CoupledLoop Dynamics(Gains gains) => new(F - gains.L * C * F, -(gains.K + gains.M), C * F, Delay);

    /// <summary>The covariance of C ε̄, from that of ε̂.</summary>
    public Matrix Seen(Matrix covariance) => C.Congruence(F.Congruence(covariance) + W);

    /// <summary>The covariance of ε̂ in mode λ; null when the mode is unstable.</summary>
    public Matrix? Covariance(Gains gains, double lambda) => Solve(Loop(gains, lambda), withGradient: false)?.Covariance;

    /// <summary>The cost of mode λ and its gradient; null when the mode is unstable.</summary>
    public (double Cost, Gains Gradient)? CostAndGradient(Gains gains, double lambda)
    {
        if (Solve(Loop(gains, lambda), withGradient: true) is not { ByNow: { } byNow, ByDelayed: { } byDelayed } state)
        {
            return null;
        }

        var (n, m) = (States, Outputs);
        var byM = RelativeSensing ? byDelayed.SubMatrix(0, n, m, m) : Matrices.Zeros(n, m);
        return (state.Covariance.Trace(), new Gains(byNow.SubMatrix(0, n, 0, m), lambda * byDelayed.SubMatrix(0, n, 0, m), byM));
    }

    /// <summary>Solves a loop by whichever method is cheaper for it.</summary>
    public SteadyState? Solve(ErrorLoop loop, bool withGradient)
    {
        if (!withGradient && loop.Delayed.Norm() == 0)
        {
            loop = loop with { Delay = 0 };
        }

        return DelayLine.Work(loop) <= ImpulseResponse.Work(loop, uncoupledRadius)
            ? new DelayLine(loop).Solve(withGradient)
            : new ImpulseResponse(loop).Solve(withGradient);
    }

    /// <summary>About the arithmetic operations that one mode's cost and gradient take.</summary>
    public double Work()
    {
        var loop = Loop(Gains.Uncoupled(Kalman.Gain), 0);
        return Math.Min(DelayLine.Work(loop), ImpulseResponse.Work(loop, uncoupledRadius));
    }

    /// <summary>A result per mode, worked out on all processors when a mode is slow to solve. It must not throw.</summary>
    public T[] ForEach<T>(IReadOnlyList<Mode> modes, Func<double, T> solve)
    {
        var results = new T[modes.Count];
        if (Work() > 1e7)
        {
            Parallel.For(0, results.Length, k => results[k] = solve(modes[k].Lambda));
            return results;
        }

        for (var k = 0; k < results.Length; k++)
        {
            results[k] = solve(modes[k].Lambda);
        }

        return results;
    }

    /// <summary>Every eigenvalue if solving each so many times is quick, and otherwise a quadrature rule.</summary>
    public Spectrum Affordable(Spectrum spectrum, int solvesPerMode, int leastPointsPerPanel)
    {
        var modes = Math.Min(2000, 4e9 / Work()) / solvesPerMode;
        return spectrum.Modes.Count <= modes ? spectrum : spectrum.Condensed((int)Math.Clamp(modes / 6, leastPointsPerPanel, 10));
    }

    private Matrix Disturbance(double lambda) => relativeDisturbance is null ? W : W + lambda * relativeDisturbance;

    /// <summary>(hQ_λ)⁻¹.</summary>
    private Matrix InformationNoise(double lambda) => (sampleTime * weights.Q(lambda)).Inverse().Symmetric();
}
