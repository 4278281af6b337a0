using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Tests.Regulators;

/// <summary>Specs with a controller.</summary>
internal static class ControlledFleets
{
    /// <summary>The paper's oscillators on a ring of five, with B = (0, 1), Q₁ = I, Q₂ = 5I and R = 1.</summary>
    public static Spec Reference(string method = "tuned", int delay = 0, double sampleTime = 0.01) => Parse(
        "A = '0 1; -1 -0.1'\nB = '0; 1'\nBd = '0; 1'\nC = '1 0'",
        "Q1 = 10\nQ2 = 5",
        $"agents = 5\ntopology = 'ring'\ndelay_steps = {delay}",
        sampleTime,
        $"method = '{method}'\nQ1 = 1\nQ2 = 5");

    public static Spec Platoon(int delay) => Parse(
        "A = '0 1 0; 0 0 1; 0 0 -2'\nB = '0; 0; 2'\nBd = '0; 0; 2'\nC = '1 0 0'",
        "sensor_std = [1.5]\nrelative_std = [0.1]",
        $"agents = 4\ntopology = 'line'\ndelay_steps = {delay}\nrelative_sensing = true",
        0.1,
        "Q1 = '0.1 0 0; 0 1 0; 0 0 0'\nQ2 = '1 0 0; 0 2 0; 0 0 0'");

    /// <summary>An unstable agent with two inputs that interact.</summary>
    public static Spec TwoInputs(string method = "tuned") => Parse(
        "A = '0.4 1 0; -2 0.3 1; 0.5 0 -1'\nB = '1 0.5; 0 1; -1 2'\nBd = '1 0 0; 0 1 0; 0 0 1'\nC = '1 0 0; 0 1 1'",
        "Q1 = 4\nQ2 = 2",
        "agents = 3\ntopology = 'line'\ndelay_steps = 2",
        0.02,
        $"method = '{method}'\nQ1 = 1\nQ2 = '2 0 0; 0 0.5 0; 0 0 0'\nR = '1 0.2; 0.2 3'");

    /// <summary>A point in the plane, whose two axes are alike, so that every eigenvalue of the loop is double.</summary>
    public static Spec TwinAxes() => Parse(
        "A = '0 1 0 0; 0 0 0 0; 0 0 0 1; 0 0 0 0'\nB = '0 0; 1 0; 0 0; 0 1'\nBd = '0 0; 1 0; 0 0; 0 1'\nC = '1 0 0 0; 0 0 1 0'",
        "Q1 = 100\nQ2 = 20",
        "agents = 2\ntopology = 'line'",
        0.1,
        "Q1 = 1\nQ2 = 2");

    /// <summary>Doyle's "Guaranteed margins for LQG regulators" (1978), whose abstract is "There are none".</summary>
    public static Spec Doyle() => Parse(
        "A = '1 1; 0 1'\nB = '0; 1'\nBd = '10; 10'\nC = '1 0'", "Q1 = 1", "agents = 1\ntopology = 'line'", 0.002,
        "Q1 = '100 100; 100 100'");

    public static Matrix Laplacian(Graph graph) => Matrix.Build.Dense(
        graph.Agents, graph.Agents, (i, j) =>
            i == j ? graph.Neighbours(i + 1).Count : graph.Neighbours(i + 1).Contains(j + 1) ? -1 : 0);

    /// <summary>I⊗own + 𝓛⊗relative.</summary>
    public static Matrix Network(Graph graph, Matrix own, Matrix? relative = null) =>
        Matrices.Identity(graph.Agents).KroneckerProduct(own) + Laplacian(graph).KroneckerProduct(relative ?? 0 * own);

    private static Spec Parse(string agent, string weights, string network, double sampleTime, string controller) =>
        SpecReader.Parse(
            $"[agent]\n{agent}\n[weights]\n{weights}\n[network]\n{network}\n"
            + FormattableString.Invariant($"[design]\nsample_time = {sampleTime}\n[controller]\n{controller}\n"));
}
