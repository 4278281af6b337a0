using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>A user's own file, all of whose feeds are read in one pass.</summary>
internal sealed class FeedFile : SampleFile
{
    private readonly OrderedDictionary<LogColumn, int> columns = [];
    private readonly Dictionary<(IdLookup? Lookup, string Id), int?> agents = [];
    private readonly Dictionary<(IdLookup? Lookup, string Id), int?> others = [];
    private readonly WiredFeed[] feeds;
    private readonly int agentColumn;

    public FeedFile(MappedFile file, IEnumerable<Feed> feeds, LogOrigin origin)
        : base(file)
    {
        agentColumn = PlaceOf(file.AgentColumn, CellKind.Text);
        this.feeds = [.. feeds.Select(feed => new WiredFeed(
            feed,
            [.. feed.Values.Select(PlaceOf)],
            [.. feed.Std.Select(PlaceOf)],
            PlaceOf(feed.OtherColumn, CellKind.Text),
            PlaceOf(feed.ArrivalColumn, CellKind.Time),
            [.. feed.Conditions.Select(condition => PlaceOf(condition.Column, CellKind.Text))]))];
        HasSamples = this.feeds.Any(wired => !wired.Feed.IsTruth);
        Table = LogTable.Open(file.Path, [.. columns.Keys], file.Options, origin);
    }

    public override LogTable Table { get; }

    public override bool HasSamples { get; }

    public IEnumerable<Feed> Feeds => feeds.Select(wired => wired.Feed);

    protected override int IdColumn => File.AgentLookup is null && HasSamples ? agentColumn : -1;

    /// <summary>Refuses a pattern, whose columns need not all be there, if none of them is.</summary>
    public void CheckPatterns()
    {
        var optional = columns.Where(column => column.Key.IsOptional).ToList();
        if (optional.Count > 0 && !optional.Exists(column => Table.Has(column.Value)))
        {
            throw new InputException($"{Table.Path}: no column matches --relative, such as '{optional[0].Key.Name}'");
        }
    }

    protected override void Read(LogRow row, Roster roster, List<LoggedSample> samples)
    {
        var owner = 0;
        if (agentColumn >= 0)
        {
            var id = Table.Text(row, agentColumn);
            owner = (id is null ? null : Resolve(agents, File.AgentLookup, id, roster.AgentOf)) ?? 0;
            if (owner == 0)
            {
                Count("unknown_agents", $"left out, as column '{File.AgentColumn}' names no agent of the design", row, id);
                return;
            }
        }

        foreach (var wired in feeds)
        {
            var agent = wired.Feed.Agent == 0 ? owner : wired.Feed.Agent;
            var isTaken = (owner == 0 || owner == agent) && MeetsConditions(wired, row);
            if (isTaken && SampleOf(wired, agent, row, roster) is { } sample)
            {
                samples.Add(sample);
            }
        }
    }

    private static int? Resolve(
        Dictionary<(IdLookup?, string), int?> known, IdLookup? lookup, string id, Func<string, int?> numberOf)
    {
        if (!known.TryGetValue((lookup, id), out var number))
        {
            number = lookup is null ? numberOf(id) : lookup.NumberOf(id) is { } listed ? numberOf($"{listed}") : null;
            known[(lookup, id)] = number;
        }

        return number;
    }

    /// <summary>Empty if the row has none of them.</summary>
    private static double[] NumbersOf(IReadOnlyList<FeedColumn?> wanted, int[] places, LogRow row)
    {
        double[] numbers = [];
        for (var index = 0; index < places.Length; index++)
        {
            if (places[index] >= 0 && wanted[index]!.ValueOf(row.Values[places[index]]) is var number && double.IsFinite(number))
            {
                if (numbers.Length == 0)
                {
                    numbers = new double[places.Length];
                    Array.Fill(numbers, double.NaN);
                }

                numbers[index] = number;
            }
        }

        return numbers;
    }

    private bool MeetsConditions(WiredFeed wired, LogRow row)
    {
        for (var index = 0; index < wired.Conditions.Length; index++)
        {
            var text = Table.Text(row, wired.Conditions[index]);
            if (text is null || !AgentIds.Matches(wired.Feed.Conditions[index].Text, text))
            {
                return false;
            }
        }

        return true;
    }

    private LoggedSample? SampleOf(WiredFeed wired, int agent, LogRow row, Roster roster)
    {
        var feed = wired.Feed;
        var values = NumbersOf(feed.Values, wired.Values, row);
        if (values.Length == 0)
        {
            return null;
        }

        var other = feed.Other;
        if (wired.Other >= 0 && Table.Text(row, wired.Other) is { } id)
        {
            other = Resolve(others, feed.OtherLookup, id, roster.OtherOf) ?? agent;
            if (other == agent)
            {
                CountUnknownOther(feed.Sensor, row, id);
                return null;
            }

            if (feed.Others?.Contains(roster.NumberOf(other)) == false)
            {
                return null;
            }
        }

        return new LoggedSample(new SampleHeader(agent, feed.Sensor, other, row.Time), values)
        {
            Std = NumbersOf(feed.Std, wired.Std, row),
            Arrival = ArrivalOf(row, wired.Arrival),
        };
    }

    private int PlaceOf(FeedColumn? column) =>
        column is null ? -1 : PlaceOf(new LogColumn(column.Name, CellKind.Number, column.IsOptional));

    private int PlaceOf(string? name, CellKind kind) => name is null ? -1 : PlaceOf(new LogColumn(name, kind));

    private int PlaceOf(LogColumn column)
    {
        columns.TryAdd(column, columns.Count);
        return columns[column];
    }

    /// <summary>A feed with the place in a row of each of its columns; −1 for none.</summary>
    private sealed record WiredFeed(Feed Feed, int[] Values, int[] Std, int Other, int Arrival, int[] Conditions);
}
