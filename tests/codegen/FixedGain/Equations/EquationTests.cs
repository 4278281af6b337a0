using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;
using EmbeddedObserver.Designer.Graphs;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Equations;

public class EquationTests
{
    /// <summary>
    /// Each matrix has a column per agent, so that a sum of differences over neighbours is a product with the Laplacian.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Without_gate_or_missing_data_a_fleet_follows_the_four_equations_of_the_step(int delay)
    {
        var design = RandomDesigns.Of(7, new DesignShape(8, 4, 2, delay) { Relative = true, X0 = true });
        var (gains, c, graph, noise) = (design.Sampled, design.Spec.Agent.C, design.Spec.Graph, new NoiseSource(1));
        var laplacian = LaplacianSpectrum.Laplacian(graph);
        var observers = Enumerable.Range(1, graph.Agents).Select(CompiledDesign.Compile(design).CreateObserver).ToArray();
        var prediction = Matrix.Build.Dense(8, graph.Agents, (state, _) => design.Spec.Agent.X0![state]);
        var past = new Queue<(Matrix Correction, double[][] Slots)>(
            Enumerable.Repeat(
                (0 * prediction, observers.Select(observer => new double[observer.Shape.Neighbours * 16]).ToArray()), delay));
        for (var step = 0; step < 50; step++)
        {
            var (y, sensed, u) = (Random(4), Random(4), Random(2));
            var e = y - (c * prediction);
            var slots = observers.Select((_, i) => graph.Neighbours(i + 1)
                .SelectMany(j => prediction.Column(j - 1).Concat(e.Column(j - 1)).Concat(sensed.Column(j - 1) - sensed.Column(i)))
                .ToArray());
            past.Enqueue((((gains.K * e) + (gains.M * (sensed - (c * prediction)))) * laplacian, [.. slots]));
            var due = past.Dequeue();
            var estimate = prediction + (gains.L * e) + due.Correction;

            foreach (var (i, observer) in observers.Index())
            {
                double[] z = [.. graph.Neighbours(i + 1).SelectMany(j => sensed.Column(i) - sensed.Column(j - 1))];
                var actual = new StepInput([.. y.Column(i)], z, due.Slots[i], [], [.. u.Column(i)]).Run(observer);
                Assert.Equal(estimate.Column(i), actual.Estimate, (a, b) => Math.Abs(a - b) < 1e-12);
            }

            prediction = (gains.F * estimate) + (gains.G * u);
        }

        Matrix Random(int rows) => Matrix.Build.Dense(rows, graph.Agents, (_, _) => noise.Within(1));
    }
}
