using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace EmbeddedObserver.Codegen.FixedGain;

/// <summary>What float costs at one distance from the origin, in the state that suffers most.</summary>
/// <param name="Distance">Of the states that can rest anywhere, such as positions, in their own units.</param>
/// <param name="State">The name of that state.</param>
/// <param name="Rms">The root mean square of its estimate in float less its estimate in double.</param>
/// <param name="Share">That, divided by the predicted standard deviation of its estimation error.</param>
internal sealed record PrecisionLoss(double Distance, string State, double Rms, double Share)
{
    /// <summary>A loss of this share raises the error's standard deviation by half a percent.</summary>
    public const double Harmless = 0.1;

    private const int MeasuredSteps = 1000;
    private const int MostSlots = 4;

    private static readonly double[] Distances = [0, 1e3, 1e4, 1e5, 1e6, 1e7];

    /// <summary>
    /// Runs an agent's generated code in both precisions on the same noisy samples of a state at rest, with neighbours that are
    /// right. A model that can rest only at the origin is run only there.
    /// </summary>
    public static IReadOnlyList<PrecisionLoss> Measure(FixedGainDesign design, int agent)
    {
        var (narrow, wide) = (CompiledDesign.Compile(design, Precision.Binary32), CompiledDesign.Compile(design));
        var model = design.Spec.Agent;
        var rest = model.A.Kernel().Aggregate(Vector.Build.Dense(model.A.RowCount), (sum, direction) => sum + direction);
        var direction = rest.InfinityNorm() > 0 ? rest / rest[rest.AbsoluteMaximumIndex()] : null;
        var errorStd = design.Certificate.ErrorStd.Of(agent);
        return [.. Distances.Take(direction is null ? 1 : Distances.Length).Select(distance =>
        {
            var rms = Differences(
                design,
                narrow.CreateWithFirstNeighbours(agent, MostSlots),
                wide.CreateWithFirstNeighbours(agent, MostSlots),
                distance * (direction ?? rest));
            var shares = rms.Zip(errorStd, (loss, std) => std > 0 ? loss / std : 0).ToList();
            var worst = shares.IndexOf(shares.Max());
            return new PrecisionLoss(distance, model.States[worst], rms[worst], shares[worst]);
        })];
    }

    private static double[] Differences(FixedGainDesign design, IObserver narrow, IObserver wide, Vector truth)
    {
        var (std, outputs, noise) = (design.Sampled.ResidualStd, design.Spec.Agent.C * truth, new NoiseSource(1));
        var slots = Enumerable.Range(0, wide.Shape.Neighbours);
        var none = new double[wide.Shape.States + wide.Shape.Inputs];
        var squares = new double[truth.Count];
        for (var step = -Math.Clamp(3 * design.SettlingSteps(), 100, 10_000); step < MeasuredSteps; step++)
        {
            var input = new StepInput(
                Y: [.. outputs.Zip(Noisy(std.Own), (value, error) => value + error)],
                Z: [.. slots.SelectMany(_ => Noisy(std.Relative))],
                Neighbours: [.. slots.SelectMany(_ => truth.Concat(Noisy(std.Own)).Concat(Noisy(std.Relative)))],
                Reference: none,
                U: none);
            var (rounded, exact) = (input.Run(narrow).Estimate, input.Run(wide).Estimate);
            for (var state = 0; step >= 0 && state < squares.Length; state++)
            {
                squares[state] += Math.Pow(rounded[state] - exact[state], 2);
            }
        }

        return Array.ConvertAll(squares, sum => Math.Sqrt(sum / MeasuredSteps));

        IEnumerable<double> Noisy(IEnumerable<double> sizes) => sizes.Select(noise.Within);
    }
}
