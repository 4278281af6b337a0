using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>Wires the columns that the options name to a fleet's samples and true states.</summary>
internal sealed class ColumnMap
{
    private readonly FixedGainLayout layout;
    private readonly ReplayOptions options;
    private readonly string[] files;
    private readonly string?[] sheets;
    private readonly List<LogChannel> channels = [];
    private readonly List<(double[] Table, int Index, double Offset, int Sign)> targets = [];

    /// <summary>The channel that feeds a place of <see cref="FleetSamples.Z"/>.</summary>
    private readonly Dictionary<int, int> edgeChannels = [];
    private readonly List<(string Pattern, int FirstChannel, int Channels)> patterns = [];

    public ColumnMap(FixedGainLayout layout, ReplayOptions options)
    {
        this.layout = layout;
        this.options = options;
        files = options.FilesOf(layout.Agents);
        sheets = options.SheetsOf(layout.Agents);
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
        WireAhead();
        WireRelative();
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

    /// <summary>Refuses a pattern of <c>--relative</c> that matches no column of the log.</summary>
    public void CheckPatterns(Log log)
    {
        var found = log.FoundChannels;
        foreach (var (pattern, first, count) in patterns)
        {
            if (!Enumerable.Range(first, count).Any(found.Contains))
            {
                throw new InputException(
                    $"{channels[first].Path}: no column matches --relative '{pattern}', such as '{channels[first].Column}'");
            }
        }
    }

    /// <summary>The edges that the gains count on, but of which neither end had a sample in a log that has been read.</summary>
    public IEnumerable<(int Agent, int Neighbour, string Output)> EdgesWithoutSamples(Log log) =>
        from output in Enumerable.Range(0, layout.Spec.RelativeSensing ? layout.Outputs : 0)
        where layout.Spec.Weights.Q2[output, output] != 0
        from link in Enumerable.Range(0, layout.Links)
        where layout.Owner(link) < layout.Neighbour(link)
        where !HasSamples(log, link, output) && !HasSamples(log, layout.Reverse(link), output)
        select (layout.Owner(link), layout.Neighbour(link), layout.Spec.Agent.Outputs[output]);

    private bool HasSamples(Log log, int link, int output) =>
        edgeChannels.TryGetValue(link * layout.Outputs + output, out var channel) && log.HasValues(channel);

    private void Wire(string flag, string kind, IReadOnlyList<string> entries, IReadOnlyList<string> names, AgentTable table)
    {
        var isInput = table == Samples.U;
        foreach (var (place, pattern) in ColumnFlags.Assign(flag, kind, entries, names))
        {
            foreach (var (agent, column) in Columns(flag, pattern, first: 1, mayBeShared: isInput))
            {
                channels.Add(ChannelOf(agent, column) with { IsHeld = isInput });
                targets.Add((table.Values, (agent - 1) * table.Width + place, 0, 1));
            }
        }
    }

    private void WireAhead()
    {
        foreach (var (entry, (output, pattern)) in RelativeEntries("--ahead", options.Ahead, options.AheadOffsets).Index())
        {
            foreach (var (agent, column) in Columns("--ahead", pattern, first: 2, mayBeShared: false))
            {
                if (layout.LinkOf(agent, agent - 1) < 0)
                {
                    throw new InputException(
                        $"--ahead: agents {agent - 1} and {agent} are not neighbours in the design; " +
                        $"write '-' for agent {agent}'s column");
                }

                var offset = options.AheadOffset(entry, agent, layout.Agents);
                WireEdge("--ahead", new EdgeColumn(agent, agent - 1, column), output, offset);
            }
        }
    }

    private void WireRelative()
    {
        var entries = RelativeEntries("--relative", options.Relative, options.RelativeOffsets);
        foreach (var (entry, (output, pattern)) in entries.Index())
        {
            var edges = pattern.Trim() == "-" ? [] : EdgeColumns.Parse(pattern, layout);
            var first = channels.Count;
            foreach (var (place, edge) in edges.Index())
            {
                WireEdge("--relative", edge, output, options.RelativeOffset(entry, place, edges));
            }

            if (channels.Count > first)
            {
                patterns.Add((pattern, first, channels.Count - first));
            }
        }
    }

    private List<(int Place, string Pattern)> RelativeEntries(
        string flag, IReadOnlyList<string> entries, IReadOnlyList<IReadOnlyList<double>> offsets)
    {
        ColumnFlags.CheckOffsets(flag, entries, offsets);
        return ColumnFlags.Assign(flag, "output", entries, layout.Spec.Agent.Outputs);
    }

    private void WireEdge(string flag, EdgeColumn edge, int output, double offset)
    {
        var spec = layout.Spec;
        if (!spec.RelativeSensing || spec.Weights.Q2[output, output] == 0)
        {
            throw new InputException(spec.RelativeSensing
                ? $"{flag}: the design has no relative sensor of '{spec.Agent.Outputs[output]}'"
                : $"{flag}: the design has no relative sensors; set network.relative_sensing = true in its spec");
        }

        var index = layout.LinkOf(edge.Agent, edge.Neighbour) * layout.Outputs + output;
        if (edgeChannels.TryAdd(index, channels.Count))
        {
            // The column holds C(xⱼ − xᵢ), and zᵢⱼ = C(xᵢ − xⱼ).
            channels.Add(ChannelOf(edge.Agent, edge.Column) with { IsOptional = edge.IsOptional });
            targets.Add((Samples.Z, index, offset, -1));
        }
        else if (!edge.IsOptional)
        {
            throw new InputException($"{flag}: what agent {edge.Agent} measures of agent {edge.Neighbour} is given twice");
        }
    }

    private LogChannel ChannelOf(int agent, string column) =>
        new(files[agent - 1], column) { Agent = agent, Sheet = sheets[agent - 1] };

    private List<(int Agent, string Column)> Columns(string flag, string pattern, int first, bool mayBeShared) =>
        ColumnFlags.Columns(
            flag, pattern, layout.Agents, first, mayBeShared || options.IdColumn is not null,
            agent => (files[agent - 1], sheets[agent - 1]));
}
