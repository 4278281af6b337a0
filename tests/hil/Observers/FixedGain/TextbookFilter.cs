using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Hil.Observers.FixedGain;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace EmbeddedObserver.Hil.Tests.Observers.FixedGain;

/// <summary>A fleet's Kalman filter in information form, on dense Kronecker products.</summary>
internal sealed class TextbookFilter
{
    private readonly Matrix f, g, w, h, v;
    private readonly (int From, int To)[] sensedEdges;
    private Matrix x, p;

    public TextbookFilter(FixedGainDesign design, bool centralized)
    {
        var (spec, agent, edges) = (design.Spec, design.Spec.Agent, design.Spec.Graph.Edges.ToArray());
        var (all, q1, q2) =
            (Matrices.Identity(spec.Graph.Agents), spec.SampleTime * spec.Weights.Q1, spec.SampleTime * spec.Weights.Q2);
        var incidence =
            Matrix.Build.Dense(edges.Length, all.RowCount, (e, i) => edges[e].From == i + 1 ? 1 : edges[e].To == i + 1 ? -1 : 0);
        var ownW = Exponential.Gramian(agent.A, agent.Bd * spec.Weights.R.Inverse() * agent.Bd.Transpose(), spec.SampleTime);
        (f, g, w) = (all.KroneckerProduct(design.Sampled.F), all.KroneckerProduct(design.Sampled.G), all.KroneckerProduct(ownW));
        x = Matrix.Build.Dense(f.RowCount, 1, (i, _) => agent.X0![i % agent.X0.Count]);
        p = all.KroneckerProduct(SteadyKalman.Discrete(design.Sampled.F, agent.C, ownW, q1.Inverse()).Predicted);
        sensedEdges = centralized && spec.RelativeSensing ? edges : [];
        h = (sensedEdges is [] ? all : all.Stack(incidence)).KroneckerProduct(agent.C);
        v = (!centralized ? all.KroneckerProduct(q1)
            : spec.RelativeSensing ? all.KroneckerProduct(q1).DiagonalStack(Matrices.Identity(edges.Length).KroneckerProduct(q2))
            : all.KroneckerProduct(q1) + (incidence.Transpose() * incidence).KroneckerProduct(q2)).Inverse();
    }

    public double[] Step(FleetSamples samples)
    {
        double[] values = [.. samples.Y.Values, .. sensedEdges.SelectMany(edge =>
            Z(edge.From, edge.To)
                .Zip(Z(edge.To, edge.From), (forward, backward) => double.IsNaN(forward) ? -backward : forward))];
        var present = Enumerable.Range(0, values.Length).Where(row => !double.IsNaN(values[row])).ToList();
        var pick = Matrix.Build.Dense(present.Count, values.Length, (i, j) => present[i] == j ? 1 : 0);
        var weighted = (pick * h).Transpose() * (pick * v * pick.Transpose()).Inverse();
        p = (p.Inverse() + weighted * pick * h).Inverse();
        var estimate = x + p * weighted * pick * (Column(values) - h * x);
        (x, p) = (f * estimate + g * Column(samples.U.Values), f * p * f.Transpose() + w);
        return estimate.ToColumnMajorArray();

        double[] Z(int owner, int other) => samples.ZOfLink(samples.Layout.LinkOf(owner, other)).ToArray();
    }

    private static Matrix Column(double[] values) =>
        Matrix.Build.Dense(values.Length, 1, (i, _) => double.IsNaN(values[i]) ? 0 : values[i]);
}
