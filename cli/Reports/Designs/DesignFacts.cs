using System.Globalization;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Cli.Reports.Designs;

/// <summary>A gain with the names of its rows and columns.</summary>
internal sealed record NamedGain(
    string Name, string Use, Matrix<double> Value, IReadOnlyList<string> Rows, IReadOnlyList<string> Columns);

/// <summary>The figures of a design as words and rows, for the terminal and for the report alike.</summary>
internal static class DesignFacts
{
    public static string Number(double value) => (value + 0.0).ToString("G7", CultureInfo.InvariantCulture).Replace('E', 'e');

    public static string Agents(Graph graph)
    {
        var shape = graph.Topology switch
        {
            _ when graph.Agents == 1 => "",
            Topology.Line => " in a line",
            Topology.Ring => " on a ring",
            Topology.Star => " in a star",
            Topology.Complete => ", all linked",
            Topology.Grid => $" on a {graph.Agents / graph.Columns} × {graph.Columns} grid",
            _ => $" with {Figure.Count(graph.Edges.Count(), "edge")}",
        };
        return Figure.Count(graph.Agents, "agent") + shape;
    }

    public static string Fleet(Spec spec)
    {
        return $"{Agents(spec.Graph)}, {Figure.Count(spec.Agent.States.Count, "state")}, " +
            $"{Figure.Count(spec.Agent.Outputs.Count, "output")}, h = {spec.SampleTime} s, " +
            $"delay {Figure.Count(spec.DelaySteps, "step")}, " +
            $"{(spec.RelativeSensing ? "" : "no ")}relative sensing; method {Entry.NameOf(spec.Method)}";
    }

    public static IEnumerable<NamedGain> Gains(FixedGainDesign design)
    {
        var (agent, continuous, sampled) = (design.Spec.Agent, design.Continuous, design.Sampled);
        yield return new("L", "continuous", continuous.L, agent.States, agent.Outputs);
        yield return continuous.Phi is { } phi
            ? new("Φ", "continuous", phi, agent.Outputs, agent.Outputs)
            : new("K", "continuous", continuous.K, agent.States, agent.Outputs);
        yield return new("L", "sampled", sampled.L, agent.States, agent.Outputs);
        yield return new("K", "sampled", sampled.K, agent.States, agent.Outputs);
        if (design.Spec.RelativeSensing)
        {
            yield return new("M", "sampled", sampled.M, agent.States, agent.Outputs);
        }

        foreach (var gain in design.Controller?.Sampled is { } regulator ? Gains(regulator, design.Spec) : [])
        {
            yield return gain;
        }
    }

    public static IEnumerable<NamedGain> Gains(SampledRegulator regulator, FleetSpec spec) =>
    [
        new("K_absolute", "sampled", regulator.KAbsolute, spec.Inputs, spec.States),
        new("K_relative", "sampled", regulator.KRelative, spec.Inputs, spec.States),
    ];

    /// <summary>The matrices of the agent, and the weights that stand for its noises.</summary>
    public static IEnumerable<NamedGain> Model(Spec spec)
    {
        var (agent, weights) = (spec.Agent, spec.Weights);
        string[] states = [.. agent.States.Select((_, state) => spec.StateWithUnit(state))];
        string[] disturbances = [.. Enumerable.Range(1, agent.Bd.ColumnCount).Select(number => $"d{number}")];
        yield return new("A", "agent", agent.A, states, agent.States);
        if (agent.B is { } b)
        {
            yield return new("B", "agent", b, states, agent.Inputs);
        }

        yield return new("Bd", "agent", agent.Bd, states, disturbances);
        yield return new("C", "agent", agent.C, agent.Outputs, agent.States);
        yield return new("Q1", "weights", weights.Q1, agent.Outputs, agent.Outputs);
        yield return new("Q2", "weights", weights.Q2, agent.Outputs, agent.Outputs);
        yield return new("R", "weights", weights.R, disturbances, disturbances);
    }

    public static IEnumerable<NamedGain> Weights(ControllerSpec? controller, FleetSpec spec) => controller is null ? [] :
    [
        new("Q1", "controller", controller.Q1, spec.States, spec.States),
        new("Q2", "controller", controller.Q2, spec.States, spec.States),
        new("R", "controller", controller.R, spec.Inputs, spec.Inputs),
    ];

    /// <summary>A header, then for each output the noise of one sample that the weights stand for.</summary>
    public static IEnumerable<string[]> SensorNoise(Spec spec)
    {
        var own = (spec.SampleTime * spec.Weights.Q1).Inverse();
        yield return ["output", "sensor std", spec.RelativeSensing ? "relative sensor std" : "relative std (of shared noise)"];
        foreach (var (output, name) in spec.Agent.Outputs.Index())
        {
            var relative = spec.SampleTime * spec.Weights.Q2[output, output];
            var relativeStd = relative > 0 ? Figure.Of(1 / Math.Sqrt(relative)) : "–";
            yield return [name, Figure.Of(Math.Sqrt(own[output, output])), relativeStd];
        }
    }

    /// <summary>A header, then a row for each kind of cost.</summary>
    public static IEnumerable<string[]> Costs(FixedGainDesign design)
    {
        var (continuous, sampled) = (design.Continuous, design.Sampled);
        var estimate = sampled.CostIsEstimate ? " (estimate)" : "";
        yield return ["", "this design", "uncoupled", "centralized"];
        yield return Row("observer, sampled", sampled.Cost, sampled.CostUncoupled, sampled.CostCentralized);
        yield return Row("observer, continuous", continuous.Cost, continuous.CostUncoupled, continuous.CostCentralized);
        if (design.Controller is { } controller)
        {
            yield return Row("regulator, continuous", controller.Cost, controller.CostUncoupled, controller.CostCentralized);
            yield return Row(
                "closed loop (LQG), sampled", controller.Certificate.LqgCost, null, controller.Certificate.LqgCostCentralized);
        }

        string[] Row(string name, params double?[] costs) =>
            [name + estimate, .. costs.Select(cost => cost is { } known ? Number(known) : "–")];
    }

    /// <summary>What the sampled costs mean, in a sentence.</summary>
    public static string Benefit(SampledDesign sampled)
    {
        var (saved, possible) = (sampled.CostUncoupled - sampled.Cost, sampled.CostUncoupled - sampled.CostCentralized);
        var negligible = 1e-6 * sampled.CostUncoupled;
        return saved < -negligible
            ? $"These gains cost {Figure.Share(-saved / sampled.CostUncoupled)} more than uncoupled Kalman filters."
            : saved <= negligible ? "Coupling gains nothing here: uncoupled Kalman filters do as well."
            : $"Coupling lowers the mean square error by {Figure.Share(saved / sampled.CostUncoupled)}, " +
                $"which is {Figure.Share(saved / possible)} of what a centralized filter could gain.";
    }

    /// <summary>A header, then a row per agent; for a large fleet, the range over its agents.</summary>
    public static IEnumerable<string[]> Deviations(FixedGainDesign design, int mostAgents)
    {
        var (deviations, agents) = (design.Certificate.ErrorStd, design.Spec.Graph.Agents);
        var columns = deviations.Rows.EnumerateColumns().ToList();
        var rows = agents <= mostAgents
            ? Enumerable.Range(1, agents).Select(agent => (Name: $"agent {agent}", Values: deviations.Of(agent).AsEnumerable()))
            : [("least", columns.Select(column => column.Minimum())), ("most", columns.Select(column => column.Maximum()))];
        return rows.Select(row => (string[])[row.Name, .. row.Values.Select(Figure.Of)])
            .Prepend([deviations.IsEstimate ? "(estimate)" : "",
                .. design.Spec.States.Select((_, at) => design.Spec.StateWithUnit(at))]);
    }
}
