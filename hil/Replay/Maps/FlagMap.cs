using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.Maps;

/// <summary>The log map that replay's flags spell.</summary>
internal sealed class FlagMap
{
    private readonly KalmanSpec spec;
    private readonly ReplayOptions options;
    private readonly MappedFile[] files;
    private readonly OrderedDictionary<(int Sensor, int Agent, int Other), (FeedColumn?[] Values, FeedColumn?[] Std)> feeds = [];

    private FlagMap(KalmanSpec spec, ReplayOptions options)
    {
        this.spec = spec;
        this.options = options;
        var ids = options.IdsOf(Agents)?.Select((id, index) => (Id: id, Agent: index + 1));
        var lookup = ids is null ? null : new IdLookup([.. ids.Where(entry => entry.Id is not ("" or "-"))]);
        var sheets = options.SheetsOf(Agents);
        files = [.. options.FilesOf(Agents).Select((path, index) =>
            new MappedFile(path, options.FileOptions with { Sheet = sheets[index] })
            {
                AgentColumn = options.IdColumn,
                AgentLookup = lookup,
            })];
    }

    private int Agents => spec.Graph.Agents;

    /// <summary>Without a flag that names a sensor's column, the logs are sample tables.</summary>
    public static LogMap Of(KalmanSpec spec, ReplayOptions options)
    {
        if (!options.NamesSensorColumns)
        {
            return OfSampleTables(spec, options);
        }

        var flags = new FlagMap(spec, options.WithSheetPerAgent(spec.Graph.Agents));
        flags.AddListed("--input", "input", options.Inputs, IKalmanObserver.InputSensor, spec.Inputs);
        flags.AddOutputs();
        flags.AddRelative();
        flags.AddListed("--truth", "state", options.Truth, Feed.Truth, spec.States);
        return new LogMap { Name = options.Logs[0], Spec = spec, Feeds = flags.Feeds() };
    }

    private static LogMap OfSampleTables(KalmanSpec spec, ReplayOptions options)
    {
        if (options.Inputs.Count + options.Std.Count > 0 || options.IdColumn is not null)
        {
            throw new InputException("no sensor's column is named; add --output, as in --output 'X{i}'");
        }

        var paths = options.Logs.Count == 1 ? options.FilesOf(spec.Graph.Agents) : options.Logs;
        MappedFile[] tables = [.. paths.Distinct().Select(path => new MappedFile(path, options.FileOptions))];
        var truth = new FeedColumn?[spec.States.Count];
        foreach (var (state, column) in ColumnFlags.Assign("--truth", "state", options.Truth, spec.States))
        {
            truth[state] = column == "-" ? null : new FeedColumn(column);
        }

        var truths = tables.Select(table => new Feed(table with { AgentColumn = "agent" }, Feed.Truth, truth));
        return new LogMap
        {
            Name = options.Logs[0],
            Spec = spec,
            SampleTables = tables,
            Feeds = options.Truth.Count > 0 ? [.. truths] : [],
        };
    }

    private List<Feed> Feeds()
    {
        List<Feed> all = [.. feeds.Select(feed => new Feed(files[feed.Key.Agent - 1], feed.Key.Sensor, feed.Value.Values)
        {
            Agent = feed.Key.Agent,
            Other = feed.Key.Other,
            Std = feed.Value.Std.Any(column => column is not null) ? feed.Value.Std : [],
        })];

        // With ids, a feed that all agents have serves every id, of which an open fleet may have more than its spec.
        return [.. all.GroupBy(feed => (feed.File, feed.Sensor, feed.Other)).SelectMany(group =>
            options.IdColumn is not null && group.Count(feed => HaveSameColumns(feed, group.First())) == Agents
                ? [group.First() with { Agent = 0 }]
                : group.AsEnumerable())];

        static bool HaveSameColumns(Feed one, Feed other) =>
            one.Values.SequenceEqual(other.Values) && one.Std.SequenceEqual(other.Std);
    }

    private (FeedColumn?[] Values, FeedColumn?[] Std) ColumnsOf(int sensor, int agent, int other, int width)
    {
        feeds.TryAdd((sensor, agent, other), (new FeedColumn?[width], new FeedColumn?[width]));
        return feeds[(sensor, agent, other)];
    }

    private List<(int Agent, string Column)> Expand(string flag, string pattern, int first, bool mayBeShared) =>
        ColumnFlags.Columns(flag, pattern, Agents, first, mayBeShared || options.IdColumn is not null, agent => files[agent - 1]);

    private void AddListed(string flag, string kind, IReadOnlyList<string> entries, int sensor, IReadOnlyList<string> names)
    {
        foreach (var (place, pattern) in ColumnFlags.Assign(flag, kind, entries, names))
        {
            foreach (var (agent, column) in Expand(flag, pattern, first: 1, mayBeShared: sensor != Feed.Truth))
            {
                ColumnsOf(sensor, agent, 0, names.Count).Values[place] = new FeedColumn(column);
            }
        }
    }

    private void AddOutputs()
    {
        var outputs = OutputsOf(isRelative: false);
        foreach (var (output, pattern, _) in Assigned("--output", options.Outputs, outputs))
        {
            var sensor = spec.Sensors[output.Sensor];
            var isOnOne = sensor.Agents?.Count == 1;
            foreach (var (agent, column) in Expand("--output", pattern, 1, isOnOne).Where(entry => sensor.IsOn(entry.Agent)))
            {
                ColumnsOf(output.Sensor, agent, 0, sensor.Outputs.Count).Values[output.Index] = new FeedColumn(column);
            }
        }

        foreach (var (output, pattern, _) in Assigned("--std", options.Std, outputs))
        {
            foreach (var (agent, column) in Expand("--std", pattern, first: 1, mayBeShared: true))
            {
                if (feeds.TryGetValue((output.Sensor, agent, 0), out var feed))
                {
                    feed.Std[output.Index] = new FeedColumn(column);
                }
            }
        }
    }

    private void AddRelative()
    {
        var outputs = OutputsOf(isRelative: true);
        ColumnFlags.CheckOffsets("--ahead", options.Ahead, options.AheadOffsets);
        foreach (var (output, pattern, entry) in Assigned("--ahead", options.Ahead, outputs))
        {
            foreach (var (agent, column) in Expand("--ahead", pattern, first: 2, mayBeShared: false))
            {
                AddEdge("--ahead", output, new EdgeColumn(agent, agent - 1, column), options.AheadOffset(entry, agent, Agents));
            }
        }

        ColumnFlags.CheckOffsets("--relative", options.Relative, options.RelativeOffsets);
        foreach (var (output, pattern, entry) in Assigned("--relative", options.Relative, outputs))
        {
            var edges = EdgeColumns.Parse(pattern, new KalmanLayout(spec));
            foreach (var (place, edge) in edges.Index())
            {
                AddEdge("--relative", output, edge, options.RelativeOffset(entry, place, edges));
            }
        }
    }

    private void AddEdge(string flag, Output output, EdgeColumn edge, double offset)
    {
        var sensor = spec.Sensors[output.Sensor];
        if (!sensor.IsOn(edge.Agent))
        {
            return;
        }

        var values = ColumnsOf(output.Sensor, edge.Agent, edge.Neighbour, sensor.Outputs.Count).Values;
        if (values[output.Index] is not null && !edge.IsOptional)
        {
            throw new InputException($"{flag}: what agent {edge.Agent} measures of agent {edge.Neighbour} is given twice");
        }

        // The column holds C(xⱼ − xᵢ), and the sensor z is C(xᵢ − xⱼ). A [[sensor]] measures what its formula says.
        var sign = sensor.IsFromMatrices ? -1 : 1;
        values[output.Index] ??= new FeedColumn(edge.Column, sign, sign * offset) { IsOptional = edge.IsOptional };
    }

    /// <summary>The rows of C, whether they have such a sensor or not, and then the outputs of each [[sensor]].</summary>
    private List<Output> OutputsOf(bool isRelative)
    {
        List<Output> sensed =
        [
            .. from sensor in spec.Sensors.Index()
               where sensor.Item.IsRelative == isRelative
               from output in sensor.Item.Outputs.Index()
               select new Output(output.Item.Name, sensor.Index, output.Index) { RowOfC = output.Item.RowOfC },
        ];
        var rows = sensed.Any(output => output.RowOfC is not null) ? spec.Outputs!.Names : [];
        return
        [
            .. rows.Select((name, row) => sensed.Find(output => output.RowOfC == row) ?? new Output(name, -1, -1)),
            .. sensed.Where(output => output.RowOfC is null),
        ];
    }

    private IEnumerable<(Output Output, string Pattern, int Entry)> Assigned(
        string flag, IReadOnlyList<string> entries, List<Output> outputs)
    {
        // An output answers to its own name, to "sensor.output", and to its sensor's name if that has no other.
        string[] NamesOf(Output output) => output.Sensor < 0 ? [output.Name] : spec.Sensors[output.Sensor] switch
        {
            { Outputs.Count: 1 } sensor => [output.Name, $"{sensor.Name}.{output.Name}", sensor.Name],
            var sensor => [output.Name, $"{sensor.Name}.{output.Name}"],
        };

        var kind = flag is "--ahead" or "--relative" ? "relative output" : "output";
        var assigned = ColumnFlags.Assign(flag, kind, entries, [.. outputs.Select(NamesOf)]);
        foreach (var (entry, (place, pattern)) in assigned.Index().Where(entry => entry.Item.Pattern.Trim() != "-"))
        {
            yield return outputs[place].Sensor >= 0
                ? (outputs[place], pattern, entry)
                : throw new InputException($"{flag}: the design has no such sensor of '{outputs[place].Name}'; write '-' for it");
        }
    }

    /// <summary>One output of a sensor; the sensor is −1 for a row of C without one.</summary>
    private sealed record Output(string Name, int Sensor, int Index)
    {
        public int? RowOfC { get; init; }
    }
}
