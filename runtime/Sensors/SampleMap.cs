using System.Globalization;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>A source's <see cref="Mapping"/>s, resolved against one agent's names.</summary>
internal sealed class SampleMap
{
    private const int TimeTarget = -1;

    private readonly int[] targets;

    /// <exception cref="NodeSetupException">A target is unknown or stands twice.</exception>
    public SampleMap(IReadOnlyList<Mapping> mappings, AgentDefinition agent)
    {
        Mappings = mappings;
        targets = [.. mappings.Select(mapping => Resolve(mapping.Target, agent))];
        if (targets.Distinct().Count() < targets.Length)
        {
            throw new NodeSetupException("the map gives one target twice");
        }
    }

    public IReadOnlyList<Mapping> Mappings { get; }

    /// <summary>The mapping that gives the time; negative for none.</summary>
    public int TimeMapping => Array.IndexOf(targets, TimeTarget);

    public void Apply(int mapping, double field, Sample sample)
    {
        var value = Mappings[mapping].Scale * field + Mappings[mapping].Offset;
        value = double.IsFinite(value) ? value : double.NaN;
        if (targets[mapping] == TimeTarget)
        {
            sample.Time = value;
        }
        else
        {
            sample.Values[targets[mapping]] = value;
        }
    }

    /// <summary>The place in <see cref="Sample.Values"/>.</summary>
    private static int Resolve(string target, AgentDefinition agent)
    {
        var (n, m, p) = (agent.States.Count, agent.Outputs.Count, agent.Inputs.Count);
        var (part, rest) = Split(target);
        var (neighbour, output) = Split(rest);
        return part switch
        {
            "time" when rest.Length == 0 => TimeTarget,
            "y" => Find(rest, agent.Outputs, "output"),
            "u" => m + Find(rest, agent.Inputs, "input"),
            "r" => m + p + Find(rest, agent.States, "state"),
            "u_ref" => m + p + n + Find(rest, agent.Inputs, "input"),
            "z" => m + 2 * p + n + m * Slot(neighbour) + Find(output, agent.Outputs, "output"),
            _ => throw new NodeSetupException(
                $"'{target}' is no target; write time, y.OUTPUT, u.INPUT, z.NEIGHBOUR.OUTPUT, r.STATE or u_ref.INPUT"),
        };

        int Slot(string number) => agent.Neighbours.ToList().IndexOf(Number(number)) is var slot and >= 0
            ? slot
            : throw new NodeSetupException($"'{target}': the neighbours of agent {agent.Agent} are {Listed(agent.Neighbours)}");

        int Find(string name, IReadOnlyList<string> names, string kind) =>
            names.ToList().IndexOf(name) is var index and >= 0 ? index
            : name.Length == 0 && names.Count == 1 ? 0
            : Number(name) is var number && number >= 1 && number <= names.Count ? number - 1
            : throw new NodeSetupException($"'{target}': the design's {kind}s are {Listed(names)}");
    }

    private static string Listed<T>(IReadOnlyList<T> items) => items.Count == 0 ? "none" : string.Join(", ", items.Take(32));

    private static int Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;

    private static (string First, string Others) Split(string path) =>
        path.Split('.', 2) is [var first, var rest] ? (first, rest) : (path, "");
}
