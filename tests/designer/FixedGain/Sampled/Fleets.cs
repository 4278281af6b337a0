using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

/// <summary>The specs that the tests of tuning and of the certificate vary.</summary>
internal static class Fleets
{
    public static Spec Platoon(int delay = 0) => Example("platoon", delay);

    public static Spec Example(string name, int delay) =>
        SpecReader.Load(Checkout.Example($"{name}.toml")) with { DelaySteps = delay, Method = ObserverMethod.Tuned };

    /// <summary>A line of 6 with a delay of 1, unit weights and Q₂ = 5.</summary>
    public static Spec Plant(Matrix a, Matrix bd, Matrix c, double sampleTime) => new()
    {
        Name = "plant",
        Agent = new AgentModel { A = a, Bd = bd, C = c, States = Names("x", a), Outputs = Names("y", c), Inputs = [] },
        Weights =
            new Weights(Matrices.Identity(c.RowCount), 5 * Matrices.Identity(c.RowCount), Matrices.Identity(bd.ColumnCount)),
        Graph = Graph.Named(Topology.Line, 6),
        SampleTime = sampleTime,
    };

    /// <summary>A seeded plant whose poles lie in a disc of radius about 1 around −0.7.</summary>
    public static Spec RandomPlant(int states, int outputs, int seed)
    {
        var random = new Random(seed);
        var a = Math.Sqrt(3.0 / states) * Draw(states, states) - 0.7 * Matrices.Identity(states);
        return Plant(a, Draw(states, states), Draw(outputs, states), 0.1);

        Matrix Draw(int rows, int columns) => Matrix.Build.Dense(rows, columns, (_, _) => 2 * random.NextDouble() - 1);
    }

    public static Graph RandomGraph(int agents, int edges, int seed)
    {
        var random = new Random(seed);
        var pairs = Enumerable.Range(0, edges).Select(_ => (From: random.Next(agents) + 1, To: random.Next(agents) + 1));
        return Graph.FromEdges(agents, pairs.Where(pair => pair.From != pair.To));
    }

    public static Matrix Rows(params double[][] rows) => Matrix.Build.DenseOfRowArrays(rows);

    private static string[] Names(string letter, Matrix rows) =>
        [.. Enumerable.Range(1, rows.RowCount).Select(i => $"{letter}{i}")];
}
