using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>
/// Writes a spec as JSON with every default spelt out, so that it reads back the same whatever the defaults become.
/// </summary>
internal static class SpecWriter
{
    public static JsonTable Write(Spec spec) => new()
    {
        ["format"] = $"eobs-spec/{SpecReader.FormatVersion}",
        ["name"] = spec.Name,
        ["agent"] = new JsonTable
        {
            ["A"] = spec.Agent.A,
            ["B"] = spec.Agent.B,
            ["Bd"] = spec.Agent.Bd,
            ["C"] = spec.Agent.C,
            ["states"] = spec.States,
            ["units"] = spec.Units,
            ["outputs"] = spec.Agent.Outputs,
            ["inputs"] = spec.Inputs,
            ["x0"] = spec.Agent.X0,
        },
        ["weights"] = new JsonTable
        {
            ["Q1"] = spec.Weights.Q1,
            ["Q2"] = spec.Weights.Q2,
            ["R"] = spec.Weights.R,
            ["relative_disturbance"] = spec.Weights.RelativeDisturbance,
        },
        ["network"] = new JsonTable(Links(spec.Graph))
        {
            ["delay_steps"] = spec.DelaySteps,
            ["relative_sensing"] = spec.RelativeSensing,
        },
        ["design"] = new JsonTable
        {
            ["sample_time"] = spec.SampleTime,
            ["method"] = Entry.NameOf(spec.Method),
            ["require_switching"] = spec.RequireSwitching,
        },
        ["gains"] = spec.Gains is { } gains ? new JsonTable { ["L"] = gains.L, ["Phi"] = gains.Phi } : null,
        ["runtime"] = spec.GateSigma is { } gate ? new JsonTable { ["gate_sigma"] = gate } : null,
        ["controller"] = Controller(spec.Controller),
    };

    public static JsonTable Links(Graph graph) => new()
    {
        ["agents"] = graph.Agents,
        ["edges"] = graph.Topology == Topology.Edges ? graph.Edges.Select(edge => (int[])[edge.From, edge.To]) : null,
        ["topology"] = graph.Topology == Topology.Edges ? null : Entry.NameOf(graph.Topology),
        ["columns"] = graph.Topology == Topology.Grid ? graph.Columns : null,
    };

    public static JsonTable? Controller(ControllerSpec? controller) => controller is null ? null : new()
    {
        ["method"] = Entry.NameOf(controller.Method),
        ["Q1"] = controller.Q1,
        ["Q2"] = controller.Q2,
        ["R"] = controller.R,
        ["offsets"] = controller.Offsets,
        ["spacing"] = controller.Spacing,
        ["input_min"] = controller.InputMin,
        ["input_max"] = controller.InputMax,
        ["fallback"] = controller.Fallback,
        ["max_blind_time"] = controller.MaxBlindTime,
    };
}
