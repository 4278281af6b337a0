using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.FixedGain.SelfTest;

/// <summary>
/// Inputs that take one agent's step through its main branches: noise, missing values, lost messages, outliers, an outage
/// with a restart, a jump and a slow relative sensor. They come from integer arithmetic and plain sums, so they are the same on
/// every system.
/// </summary>
internal sealed class Stimulus(FixedGainDesign design, ObserverShape shape, ulong seed)
{
    /// <summary>The steps in which everything has happened once.</summary>
    public const int Period = 160;

    private const int OutageStart = 50;
    private const int OutageEnd = 75;
    private const int JumpStep = 100;
    private const int SlowStart = 20;
    private const double Far = 1000;

    private readonly NoiseSource noise = new(seed);
    private readonly Queue<double[]> truths = new();
    private readonly ResidualStd std = design.Sampled.ResidualStd;
    private double[] truth = new double[shape.States];
    private int step;

    public StepInput Next()
    {
        var phase = step++ % Period;
        if (phase is 0 or OutageEnd or JumpStep || truth.Any(value => Math.Abs(value) > Far * Far * std.Own.Max()))
        {
            // Near the origin, the last bit of a correction is not rounded away when it is added to the state.
            truth = [.. truth.Select(_ => noise.Within((phase == 0 ? 0.1 : Far) * std.Own.Max()))];
        }

        truths.Enqueue(truth);
        var then = truths.Count > shape.DelaySteps ? truths.Dequeue() : truth;
        var silent = phase is < 2 or (>= OutageStart and < OutageEnd);
        var u = Enumerable.Range(0, shape.Inputs).Select(_ => noise.Within(1)).ToArray();
        var input = new StepInput(
            Y: [.. Times(design.Spec.Agent.C, truth)
                .Select((value, output) => silent ? double.NaN : Sensed(value, std.Own[output]))],
            Z: [.. Enumerable.Range(0, shape.Neighbours).SelectMany(_ => Relative())],
            Neighbours: [.. Enumerable.Range(0, shape.Neighbours)
                .SelectMany(_ => Message(then, lost: silent && phase > OutageStart))],
            Reference: [.. truth.Concat(u)
                .Select(value => phase < 4 || noise.Chance(0.2) ? double.NaN : value + noise.Within(1))],
            U: [.. u.Select(value => noise.Chance(0.05) ? double.NaN : value)]);
        truth = [.. Times(design.Sampled.F, truth).Zip(Times(design.Sampled.G, u), (free, forced) => free + forced)];
        return input;
    }

    private double[] Relative()
    {
        var isSlow = step % Period is >= SlowStart and < OutageStart;
        return [.. std.Relative.Select(size => noise.Chance(isSlow ? 0.9 : 0.4) ? double.NaN : Sensed(0, size))];
    }

    private double[] Message(double[] state, bool lost) => lost || noise.Chance(0.2)
        ? [.. Enumerable.Repeat(double.NaN, shape.SlotLength)]
        : [.. state.Select(value => value + noise.Within(std.Relative.Min() / 4)),
            .. std.Difference.Select(size => Sensed(0, size)), .. Relative()];

    private double Sensed(double value, double size) =>
        noise.Chance(0.1) ? double.NaN
        : noise.Chance(0.01) ? double.NegativeInfinity
        : value + noise.Within(noise.Chance(0.05) ? 50 * size : size);

    private static double[] Times(Matrix matrix, double[] vector) =>
        [.. Enumerable.Range(0, matrix.RowCount)
            .Select(row => vector.Select((value, column) => matrix[row, column] * value).Sum())];
}
