using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.Maps;

/// <summary>Reads one [[sensor]], [[input]] or [[truth]] table of a log map into a feed for each of its agents.</summary>
internal sealed class FeedReader(KalmanSpec spec, FileSettings files, Lookups lookups)
{
    public static readonly string[] Keys = [.. FileSettings.Keys, "agents", "where", "columns", "scale", "offset", "missing"];

    public static readonly string[] SensorKeys = ["name", "std", "std_scale", "of", "other", "other_lookup", "others"];

    private int Agents => spec.Graph.Agents;

    /// <param name="table">The table.</param>
    /// <param name="sensor">What it feeds, as in <see cref="Feed.Sensor"/>.</param>
    public IReadOnlyList<Feed> Read(Section table, int sensor)
    {
        CheckOther(table, sensor);
        var agents = AgentsOf(table, sensor);
        List<Feed> feeds = [.. agents.Select((agent, place) => FeedOf(table, sensor, agent, (place, agents.Count)))];
        var areAlike = feeds.All(feed => feed.File == feeds[0].File && feed.Other == feeds[0].Other
            && feed.Conditions.SequenceEqual(feeds[0].Conditions) && NumbersOf(feed).SequenceEqual(NumbersOf(feeds[0])));
        if (areAlike && feeds[0].File.AgentColumn is not null)
        {
            // An open fleet's log may have more agents than the spec.
            return agents.Count == Agents ? [feeds[0] with { Agent = 0 }] : feeds;
        }

        return areAlike && feeds.Count > 1 && sensor != IKalmanObserver.InputSensor
            ? throw table.Required("columns").Error(
                "are the same for all agents; put {i} for the agent's number into them or into the file's name, " +
                "or name the column that tells the rows apart with agent")
            : feeds;
    }

    private static IEnumerable<(string?, double?, double?)> NumbersOf(Feed feed) =>
        feed.Values.Concat(feed.Std).Select(column => (column?.Name, column?.Scale, column?.Offset));

    /// <summary>A number for all columns, one for each column, or such a row for each agent.</summary>
    private static double[] Factors(Entry? given, double byDefault, int columns, (int Place, int Count) agent)
    {
        if (given is not { } entry)
        {
            return [.. Enumerable.Repeat(byDefault, columns)];
        }

        var rows = entry.AsList();
        var isPerAgent = rows.Any(row => row.IsList) || (columns == 1 && rows.Count > 1);
        if (isPerAgent && rows.Count != agent.Count)
        {
            throw entry.Error($"is given for {rows.Count} agents, but this table has {agent.Count}");
        }

        return (isPerAgent ? rows[agent.Place] : entry).AsNumbers(columns);
    }

    /// <summary>The columns in the order in which they are written, each with its place among the spec's names.</summary>
    private static List<(int Place, Entry Column)> Placed(Entry entry, IReadOnlyList<string> names, string kind)
    {
        if (entry.Node.Value is OrderedDictionary<string, Node>)
        {
            var table = entry.AsSection();
            return [.. table.Keys.Select(name => Names.Find(names, name) is >= 0 and var place
                ? (place, table.Required(name))
                : throw table.Required(name).Error($"is no {kind} in the spec; {Names.Advice(name, names)}"))];
        }

        var columns = entry.AsList();
        return columns.Count == names.Count
            ? [.. columns.Index()]
            : throw entry.Error(names.Count == 0
                ? $"cannot be used: the spec has no {kind}s"
                : $"lists {columns.Count}, but needs a column for each {kind} ({string.Join(", ", names)}); " +
                  $"write \"-\" for one that the log lacks, or name them: {{ {names[0]} = \"…\" }}");
    }

    private Feed FeedOf(Section table, int sensor, int agent, (int Place, int Count) position)
    {
        var (names, kind) = sensor switch
        {
            Feed.Truth => (spec.States, "state"),
            IKalmanObserver.InputSensor => (spec.Inputs, "input"),
            _ => ([.. spec.Sensors[sensor].Outputs.Select(output => output.Name)], "output"),
        };
        double[] missing = [.. files.Inherited(table, "missing")?.AsList().Select(item => item.AsNumber()) ?? []];
        var columns = Placed(table.Required("columns"), names, kind);
        var scales = Factors(table["scale"], 1, columns.Count, position);
        var offsets = Factors(table["offset"], 0, columns.Count, position);
        if (scales.Contains(0))
        {
            throw table.Required("scale").Error("cannot be 0");
        }

        var values = new FeedColumn?[names.Count];
        foreach (var (index, (place, column)) in columns.Index())
        {
            values[place] = ColumnOf(column, agent) is { } name
                ? new FeedColumn(name, scales[index], offsets[index]) { Missing = missing }
                : null;
        }

        var where = table.Table("where");
        return new Feed(files.Of(table, agent), sensor, values)
        {
            Agent = agent,
            Std = table["std"] is { } std ? Deviations(table, Placed(std, names, kind), values, agent) : [],
            Other = table["of"] is { } of ? OtherOf(of, agent, spec.Sensors[sensor]) : 0,
            OtherColumn = table["other"] is { } other ? ColumnOf(other, agent) : null,
            OtherLookup = table["other_lookup"] is { } lookup ? lookups.Named(lookup) : null,
            Others = table["others"]?.AsAgents(spec.Landmarks.Count > 0 ? spec.Landmarks[^1].Number : Agents),
            ArrivalColumn = table["arrival"] is { } arrival ? ColumnOf(arrival, agent) : null,
            Conditions = [.. where.Keys.Select(column => (column, AgentPattern.Fill(TextOf(where.Required(column)), agent)))],
        };

        static string TextOf(Entry entry) => entry.IsText ? entry.AsText() : entry.Describe();
    }

    private FeedColumn?[] Deviations(Section table, List<(int Place, Entry Column)> columns, FeedColumn?[] values, int agent)
    {
        var deviations = new FeedColumn?[values.Length];
        foreach (var (place, column) in columns)
        {
            if (values[place] is { } value && ColumnOf(column, agent) is { } name)
            {
                var scale = table["std_scale"]?.AsPositive() ?? Math.Abs(value.Scale);
                deviations[place] = new FeedColumn(name, scale) { Missing = value.Missing };
            }
        }

        return deviations;
    }

    /// <summary>As in the flags, a comma-separated list has a column for each agent, and "-" is none.</summary>
    private string? ColumnOf(Entry entry, int agent)
    {
        var names = FileSettings.ColumnOf(entry);
        var listed = names.Split(',', StringSplitOptions.TrimEntries);
        var name = listed.Length == Agents ? listed[agent - 1] : names.Trim();
        return name is "" or "-" ? null : AgentPattern.Fill(name, agent);
    }

    private List<int> AgentsOf(Section table, int sensor)
    {
        bool HasSensor(int agent) => sensor < 0 || spec.Sensors[sensor].IsOn(agent);

        if (table["agents"]?.AsAgents(Agents) is { } listed)
        {
            return listed.FirstOrDefault(agent => !HasSensor(agent)) is > 0 and var lacking
                ? throw table.Required("agents").Error($"has agent {lacking}, which lacks this sensor in the spec")
                : [.. listed.Order()];
        }

        var seesNobody = table["of"] is { } of ? (of.Is("ahead") ? 1 : of.Is("behind") ? Agents : 0) : 0;
        List<int> agents = [.. Enumerable.Range(1, Agents).Where(agent => HasSensor(agent) && agent != seesNobody)];
        return agents.Count > 0 ? agents : throw table.Required("of").Error("leaves no agent with anything to see");
    }

    private int OtherOf(Entry of, int agent, SensorSpec sensor)
    {
        var other = of.Is("ahead") ? agent - 1
            : of.Is("behind") ? agent + 1
            : of.IsText ? throw of.Error($"must be \"ahead\", \"behind\" or a number, not {of.Describe()}; a column is other")
            : of.AsInteger(1, int.MaxValue);
        return (other >= 1 && other <= Agents && other != agent) || sensor.Landmarks.Contains(other)
            ? other
            : throw of.Error($"has agent {agent} see {other}, which is neither another agent nor a landmark of this sensor");
    }

    private void CheckOther(Section table, int sensor)
    {
        table.AllowOnlyOneOf("of", "other");
        if (sensor >= 0 && !spec.Sensors[sensor].IsRelative && (table["of"] ?? table["other"]) is { } unused)
        {
            throw unused.Error($"is for a sensor of other agents or landmarks, which \"{spec.Sensors[sensor].Name}\" is not");
        }

        if (table["other"] is null && (table["other_lookup"] ?? table["others"]) is { } stray)
        {
            throw stray.Error("needs other, the column that says what each sample is of");
        }

        if (table["std"] is null && table["std_scale"] is { } scale)
        {
            throw scale.Error("needs std, the columns that it scales");
        }
    }
}
