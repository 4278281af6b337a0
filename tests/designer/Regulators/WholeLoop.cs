using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Numerics;
using static EmbeddedObserver.Designer.Tests.Regulators.ControlledFleets;

namespace EmbeddedObserver.Designer.Tests.Regulators;

/// <summary>
/// The whole fleet in closed loop, written from the node's equations in the plant's and the observers' own states. It uses
/// neither modes nor error coordinates nor frequencies. Each signal is a matrix that maps the loop's state and the noises to
/// its value.
/// </summary>
internal sealed class WholeLoop
{
    private readonly FixedGainDesign design;
    private readonly Matrix transition, noise, costs;

    /// <param name="design">With a controller.</param>
    /// <param name="gain">The actuators' factor.</param>
    /// <param name="degrees">Their phase shift, which two copies of the fleet carry as a real and an imaginary part.</param>
    /// <param name="lateSeconds">Their delay.</param>
    /// <param name="trueStates">Whether the regulator is given the plant's states.</param>
    public WholeLoop(FixedGainDesign design, double gain = 1, double degrees = 0, double lateSeconds = 0, bool trueStates = false)
    {
        this.design = design;
        var (spec, gains, regulator) = (design.Spec, design.Sampled, design.Controller!.Sampled);
        var (sin, cos) = double.SinCos(double.DegreesToRadians(degrees));
        var turn = degrees == 0 ? Matrices.Identity(1) : Matrix.Build.Dense(2, 2, [cos, sin, -sin, cos]);
        Matrix Each(Matrix own, Matrix? relative = null) =>
            Matrices.Identity(turn.RowCount).KroneckerProduct(Network(spec.Graph, own, relative));

        var (h, d, agents) = (spec.SampleTime, spec.DelaySteps, turn.RowCount * spec.Graph.Agents);
        var (n, m, p) = (agents * gains.F.RowCount, agents * gains.L.ColumnCount, agents * gains.G.ColumnCount);
        var late = (int)(lateSeconds / h);
        var size = 2 * n + d * (n + p) + (late + 1) * p;
        var (all, taken) = (Matrices.Identity(size + n + 2 * m), 0);
        Matrix Next(int rows) => all.SubMatrix((taken += rows) - rows, rows, 0, all.ColumnCount);
        List<Matrix> Line(int length, int rows) => [.. Enumerable.Range(0, length).Select(_ => Next(rows))];
        var (x, predicted, corrections, pulls, commands) = (Next(n), Next(n), Line(d, n), Line(d, p), Line(late + 1, p));
        var (w, own, edges) = (Next(n), Next(m), Next(m));

        var c = spec.Agent.C;
        var e = Each(c) * (x - predicted) + own;
        corrections.Insert(0, Each(0 * gains.K, gains.K) * e + Each(gains.M) * (Each(0 * c, c) * (x - predicted) + edges));
        var estimate = predicted + Each(gains.L) * e + corrections[d];
        pulls.Insert(0, Each(0 * regulator.KRelative, regulator.KRelative) * (trueStates ? x : predicted));
        commands.Insert(0, Each(regulator.KAbsolute) * (trueStates ? x : estimate) + pulls[d]);

        // A delay that is no whole number of steps lets the older command act in the first part of the step.
        var newer = Exponential.Integral(spec.Agent.A, (late + 1) * h - lateSeconds) * spec.Agent.B!;
        var actuator = gain * turn.KroneckerProduct(Matrices.Identity(p / turn.RowCount));
        var moved = Each(gains.F) * x + Each(newer) * actuator * commands[late]
            + Each(gains.G - newer) * actuator * commands[late + 1] + w;
        var expected = Each(gains.F) * estimate + Each(gains.G) * commands[0];
        Matrix[] next = [moved, expected, .. corrections[..d], .. pulls[..d], .. commands[..(late + 1)]];
        var step = next.Aggregate((top, bottom) => top.Stack(bottom));
        (transition, noise) = (step.SubMatrix(0, size, 0, size), step.SubMatrix(0, size, size, n + 2 * m));
        costs = x.Transpose() * Each(spec.Controller!.Q1, spec.Controller.Q2) * x
            + commands[0].Transpose() * Each(spec.Controller.R) * commands[0];
    }

    public double SpectralRadius => Eigenvalues.SpectralRadius(transition);

    /// <summary>The steady-state mean of xᵀQx + uᵀRu.</summary>
    public double Cost()
    {
        var (spec, weights, h) = (design.Spec, design.Spec.Weights, design.Spec.SampleTime);
        var w = Exponential.Gramian(spec.Agent.A, spec.Agent.Bd.Congruence(weights.R.Inverse()), h);
        var own = Network(spec.Graph, h * weights.Q1, spec.RelativeSensing ? null : h * weights.Q2).Inverse();
        var edges = Network(spec.Graph, 0 * weights.Q1, (h * weights.Q2).PseudoInverse());
        var inputs = Network(spec.Graph, w).DiagonalStack(own).DiagonalStack(edges);
        return costs.Inner(Lyapunov.Discrete(transition).Solve(noise.Congruence(inputs)).DiagonalStack(inputs));
    }
}
