using EmbeddedObserver.Designer.Numerics;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Baselines;

/// <summary>One measured value: an output of an agent, less that of another where it is relative. Agents count from 0.</summary>
internal readonly record struct SensorRow(int Output, int Agent, int? Other = null);

/// <summary>What a group of agents measures: s = H x + v, with the agents' own outputs first, agent by agent.</summary>
internal sealed class Sensing
{
    private Sensing(KalmanModel model, int agents, SensorRow[] rows, Matrix noise)
    {
        (Agents, Rows, Noise) = (agents, rows, Flat.Of(noise));
        var (c, n) = (model.Spec.Agent.C, model.States);
        Terms = Array.ConvertAll(
            rows, row => Of(row.Output, row.Agent, 1).Concat(row.Other is { } j ? Of(row.Output, j, -1) : []).ToArray());

        IEnumerable<(int, double)> Of(int output, int agent, int sign) =>
            Enumerable.Range(0, n).Where(state => c[output, state] != 0)
                .Select(state => (agent * n + state, sign * c[output, state]));
    }

    public int Agents { get; }

    public SensorRow[] Rows { get; }

    /// <summary>The non-zero entries of each row of H.</summary>
    public (int State, double Factor)[][] Terms { get; }

    /// <summary>The covariance of v.</summary>
    public double[] Noise { get; }

    public static Sensing OfOneAgent(KalmanModel model) => new(model, 1, [.. OwnRows(model, 1)], model.OwnNoise);

    public static Sensing OfFleet(KalmanModel model)
    {
        var (spec, agents) = (model.Spec, model.Spec.Graph.Agents);
        var (q1, q2) = (spec.SampleTime * spec.Weights.Q1, spec.SampleTime * spec.Weights.Q2);
        var edges = spec.Graph.Edges.Select(edge => (From: edge.From - 1, To: edge.To - 1)).ToList();
        if (!spec.RelativeSensing)
        {
            // Neighbours share noise: V⁻¹ = h (I ⊗ Q₁ + 𝓛 ⊗ Q₂).
            var laplacian = Matrices.Zeros(agents, agents);
            foreach (var (i, j) in edges)
            {
                (laplacian[i, i], laplacian[j, j], laplacian[i, j], laplacian[j, i]) =
                    (laplacian[i, i] + 1, laplacian[j, j] + 1, -1, -1);
            }

            var information = Matrices.Identity(agents).KroneckerProduct(q1) + laplacian.KroneckerProduct(q2);
            return new Sensing(model, agents, [.. OwnRows(model, agents)], information.Inverse().Symmetric());
        }

        // The small ridge stands for a combination of outputs to which Q₂ gives no weight.
        var sensed = Enumerable.Range(0, model.Outputs).Where(output => q2[output, output] > 0).ToList();
        var edgeNoise = q2.MapIndexed((i, j, entry) => i != j ? entry : entry > 0 ? entry * (1 + 1e-10) : 1).Inverse();
        SensorRow[] rows =
            [.. OwnRows(model, agents), .. edges.SelectMany(e => sensed.Select(o => new SensorRow(o, e.To, e.From)))];
        return new Sensing(model, agents, rows, Matrix.Build.Dense(rows.Length, rows.Length, (i, j) =>
            rows[i] with { Output = rows[j].Output } != rows[j] ? 0
            : (rows[i].Other is null ? model.OwnNoise : edgeNoise)[rows[i].Output, rows[j].Output]));
    }

    /// <summary>One row of H times a vector.</summary>
    public double Apply(int row, ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var (state, factor) in Terms[row])
        {
            sum += factor * x[state];
        }

        return sum;
    }

    private static IEnumerable<SensorRow> OwnRows(KalmanModel model, int agents) =>
        Enumerable.Range(0, agents * model.Outputs).Select(row => new SensorRow(row % model.Outputs, row / model.Outputs));
}
