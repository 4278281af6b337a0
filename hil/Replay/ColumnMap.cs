using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>Wires the columns that the options name to a fleet's samples and true states.</summary>
internal sealed class ColumnMap
{
    private readonly FixedGainLayout layout;
    private readonly string[] files;
    private readonly List<LogChannel> channels = [];
    private readonly List<(double[] Table, int Index, double Offset, int Sign)> targets = [];

    public ColumnMap(FixedGainLayout layout, ReplayOptions options)
    {
        (this.layout, files) = (layout, options.FilesOf(layout.Agents));
        (Samples, Truth) = (new FleetSamples(layout), new AgentTable(layout.Agents, layout.States));
        var agent = layout.Spec.Agent;
        if (options.Outputs.Count < layout.Outputs)
        {
            throw new InputException(
                $"give --output once for each output of the design ({string.Join(", ", agent.Outputs)}), " +
                "as in --output 'X{i}'; '-' stands for one that the log lacks");
        }

        Wire("--output", "output", options.Outputs, agent.Outputs, Samples.Y);
        Wire("--input", "input", options.Inputs, layout.Inputs == 0 ? [] : agent.Inputs, Samples.U);
        Wire("--truth", "state", options.Truth, agent.States, Truth);
        WireAhead(options);
    }

    public IReadOnlyList<LogChannel> Channels => channels;

    public FleetSamples Samples { get; }

    public AgentTable Truth { get; }

    public void Fill(double time, double[] values)
    {
        Samples.Time = time;
        for (var channel = 0; channel < targets.Count; channel++)
        {
            var (table, index, offset, sign) = targets[channel];
            table[index] = sign * (values[channel] + offset);
        }

        // A design's regulator would put its own command in place of a missing input, and that never drove the recorded agent.
        Samples.U.Values.AsSpan().Replace(double.NaN, 0);
    }

    /// <summary>The place among the names of each entry, and the entry without its "name=".</summary>
    private static List<(int Place, string Pattern)> Assign(
        string flag, string kind, IReadOnlyList<string> entries, IReadOnlyList<string> names)
    {
        var assigned = entries.Select((entry, position) =>
        {
            var name = entry.Split('=', 2) is [var before, _] ? NearNames.Fold(before) : null;
            var place = names.Select(NearNames.Fold).ToList().IndexOf(name!);
            return place < 0 ? (Place: position, Pattern: entry) : (Place: place, Pattern: entry.Split('=', 2)[1]);
        }).ToList();
        if (entries.Count > names.Count)
        {
            var has = names.Count == 0 ? $"no {kind}s" : $"only {names.Count} ({string.Join(", ", names)})";
            throw new InputException(
                $"{flag} is given {(entries.Count == 1 ? "once" : $"{entries.Count} times")}, but the design has {has}");
        }

        return assigned.CountBy(entry => entry.Place).FirstOrDefault(place => place.Value > 1) is { Value: > 1 } twice
            ? throw new InputException($"{flag} is given twice for the {kind} '{names[twice.Key]}'")
            : assigned;
    }

    private void Wire(string flag, string kind, IReadOnlyList<string> entries, IReadOnlyList<string> names, AgentTable table)
    {
        var isInput = table == Samples.U;
        foreach (var (place, pattern) in Assign(flag, kind, entries, names))
        {
            foreach (var (agent, column) in Columns(flag, pattern, first: 1, mayBeShared: isInput))
            {
                channels.Add(new LogChannel(files[agent - 1], column, IsHeld: isInput));
                targets.Add((table.Values, (agent - 1) * table.Width + place, 0, 1));
            }
        }
    }

    private void WireAhead(ReplayOptions options)
    {
        if (options.AheadOffsets.Count > options.Ahead.Count)
        {
            throw new InputException("each --ahead-offset belongs to an --ahead, and there are more offsets than those");
        }

        foreach (var (entry, (output, pattern)) in Assign("--ahead", "output", options.Ahead, layout.Spec.Agent.Outputs).Index())
        {
            var offsets = entry < options.AheadOffsets.Count ? options.AheadOffsets[entry] : [0];
            if (offsets.Count != 1 && offsets.Count != layout.Agents - 1)
            {
                throw new InputException(
                    $"--ahead-offset lists {offsets.Count} values; give one for all, " +
                    $"or {layout.Agents - 1} for agents 2 to {layout.Agents}");
            }

            foreach (var (agent, column) in Columns("--ahead", pattern, first: 2, mayBeShared: false))
            {
                // zᵢⱼ = C(xᵢ − xⱼ), and j is the agent ahead.
                var index = LinkAhead(agent, output) * layout.Outputs + output;
                channels.Add(new LogChannel(files[agent - 1], column));
                targets.Add((Samples.Z, index, offsets[offsets.Count == 1 ? 0 : agent - 2], -1));
            }
        }
    }

    private int LinkAhead(int agent, int output)
    {
        var (spec, link) = (layout.Spec, layout.LinkOf(agent, agent - 1));
        var fault = !spec.RelativeSensing ? "the design has no relative sensors; set network.relative_sensing = true in its spec"
            : spec.Weights.Q2[output, output] == 0 ? $"the design has no relative sensor of '{spec.Agent.Outputs[output]}'"
            : link < 0 ? $"agents {agent - 1} and {agent} are not neighbours in the design; write '-' for agent {agent}'s column"
            : null;
        return fault is null ? link : throw new InputException($"--ahead: {fault}");
    }

    private List<(int Agent, string Column)> Columns(string flag, string pattern, int first, bool mayBeShared)
    {
        List<(int Agent, string Column)> columns =
            [.. AgentPattern.Expand(pattern, layout.Agents, first).Select((name, i) => (i + 1, name!))
                .Where(pair => pair.Item2 is not null)];
        var isShared = columns.Count > 1 && !pattern.Contains(',') &&
            columns.DistinctBy(c => (files[c.Agent - 1], c.Column)).Count() == 1;
        return isShared && !mayBeShared
            ? throw new InputException(
                $"{flag} '{pattern}' names one column for all agents; put {{i}} for the agent's number, " +
                "list one column per agent, or give one file per agent")
            : columns;
    }
}
