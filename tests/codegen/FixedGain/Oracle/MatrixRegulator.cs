using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

/// <summary>The control step of docs/control.md on plain matrices.</summary>
internal sealed class MatrixRegulator(FixedGainDesign design, int agent) : MatrixObserver(design, agent), IRegulator
{
    private readonly int self = agent;
    private Vector r = Missing(design.Sampled.F.RowCount);
    private Vector feedforward = Vector.Build.Dense(design.Sampled.G.ColumnCount);

    /// <summary>The oracle that suits the design.</summary>
    public static IObserver For(FixedGainDesign design, int agent) =>
        design.Controller is null ? new MatrixObserver(design, agent) : new MatrixRegulator(design, agent);

    public bool Command(ReadOnlySpan<double> reference, ReadOnlySpan<double> neighbours, Span<double> command)
    {
        var (n, spec, gains) = (Shape.States, Design.Spec.Controller!, Design.Controller!.Sampled);
        r = Present(reference[..n]).MapIndexed((state, value) => double.IsNaN(value) ? r[state] : value);
        feedforward = OrZero(Present(reference[n..]));
        var u = feedforward + (gains.KAbsolute * (X - r - OffsetOf(self)));
        foreach (var (slot, neighbour) in Design.Spec.Graph.Neighbours(self).Index())
        {
            var theirs = Present(neighbours.Slice(slot * Shape.SlotLength, n));
            var term = Times(gains.KRelative, Then.X - OffsetOf(self) - (theirs - OffsetOf(neighbour)));
            u += term.All(double.IsFinite) && GatedNeighbourOutputs(slot) == 0 ? term : Vector.Build.Dense(u.Count);
        }

        var valid = Status == EstimateStatus.Valid && r.All(double.IsFinite);
        for (var input = 0; input < u.Count; input++)
        {
            command[input] = valid
                ? Math.Clamp(u[input], spec.InputMin?[input] ?? double.MinValue, spec.InputMax?[input] ?? double.MaxValue)
                : spec.Fallback[input];
        }

        return valid;
    }

    public override void Predict(ReadOnlySpan<double> u)
    {
        r = Times(Design.Sampled.F, r) + (Design.Sampled.G * feedforward);
        base.Predict(u);
    }

    private Vector OffsetOf(int number) => Vector.Build.Dense(Design.Spec.Controller!.OffsetOf(number));
}
