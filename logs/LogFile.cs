using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Text;
using EmbeddedObserver.Logs.Time;

namespace EmbeddedObserver.Logs;

/// <summary>
/// One file or sheet of a log, and the channels that it feeds. Where agents or signals have times of their own, one pass deals
/// the rows out into a series for each.
/// </summary>
internal sealed class LogFile : IDisposable
{
    private readonly LogRequest request;
    private readonly LogTable table;
    private readonly List<LogColumn> columns;
    private readonly List<Feed> feeds;
    private readonly Spool spool;
    private readonly List<LogNote> notes = [];
    private LogTally tally;

    /// <param name="input">The open file.</param>
    /// <param name="channels">The places among the request's channels of those that it feeds.</param>
    /// <param name="request">What to read.</param>
    /// <param name="origin">Shared with the other files.</param>
    public LogFile(LogInput input, IReadOnlyList<int> channels, LogRequest request, LogOrigin origin)
    {
        this.request = request;
        var first = request.Channels[channels[0]];
        columns = [.. channels.Select(i => request.Channels[i]).GroupBy(channel => channel.Column!)
            .Select(same => new LogColumn(same.Key, IsOptional: same.All(channel => channel.IsOptional)))];
        var places = columns.Index().ToDictionary(column => column.Item.Name, column => column.Index);
        LogColumn[] id = request.IdColumn is null ? [] : [new LogColumn(request.IdColumn, CellKind.Text)];
        var options = request with { Sheet = first.Sheet ?? request.Sheet };
        table = new LogTable(input, first.Path, [.. columns, .. id], options, origin, owns: false);
        feeds = [.. channels.Select(i => new Feed(i, places[request.Channels[i].Column!], request.Channels[i].IsHeld))
            .Where(feed => table.Has(feed.Column))];
        tally = new LogTally(Path);
        spool = new Spool(Path);
    }

    public string Path => table.Path;

    public List<Series> Series { get; } = [];

    public double Start => Series.Min(series => series.Times.Start);

    public double End => Series.Max(series => series.Times.End);

    /// <summary>The channels whose columns the file has.</summary>
    public IEnumerable<int> Channels => feeds.Select(feed => feed.Channel);

    /// <summary>Surveys the times.</summary>
    public void Prepare()
    {
        if (request.IdColumn is null && !table.Source.IsSparse)
        {
            Series.Add(new Series(Path, table.Source.Rows, [.. feeds], request));
        }
        else
        {
            Deal();
        }

        var intervals = Series.Select(series => series.Interval).Order().ToList();
        table.CheckTimeUnit(intervals[intervals.Count / 2], request.SampleTime);
    }

    /// <summary>Begins a pass over each series, and the file's counts, anew.</summary>
    public IEnumerable<(Series Series, Resampler Reader)> StartPass()
    {
        tally = new LogTally(Path);
        return Series.ConvertAll(series => (series, series.Start(tally)));
    }

    /// <param name="hasValue">By channel, whether any step had a value.</param>
    public IEnumerable<LogNote> Notes(bool[] hasValue)
    {
        var rates = Series.Select(series => series.RateNote).OfType<LogNote>().Distinct();
        var empty = feeds.GroupBy(feed => feed.Column).Where(same => !same.Any(feed => hasValue[feed.Channel]))
            .Select(same => new LogNote(Path, "empty_column", 1, null, $"column '{columns[same.Key].Name}' has no values"));
        return [.. table.Notes, .. notes, .. tally.Notes, .. rates.Take(request.IdColumn is null ? int.MaxValue : 3), .. empty];
    }

    public void Dispose() => spool.Dispose();

    private void Deal()
    {
        var isSparse = table.Source.IsSparse;
        var roster = new IdRoster(Path, request);
        var withoutId = new LogTally(Path);
        var byId = new Dictionary<string, StoredRows[]?>();
        foreach (var row in table.Rows())
        {
            if ((request.IdColumn is null ? "" : table.Text(row, columns.Count)) is not { } id)
            {
                withoutId.Add(Irregularity.NoId, row.Line);
                continue;
            }

            if (!byId.TryGetValue(id, out var lists))
            {
                lists = byId[id] = roster.Admit(id) ? NewLists() : null;
            }

            for (var i = 0; i < lists?.Length; i++)
            {
                if (!isSparse || !double.IsNaN(row.Values[i]))
                {
                    lists[i].Add(row, isSparse ? row.Values.AsSpan(i, 1) : row.Values.AsSpan(0, columns.Count));
                }
            }
        }

        notes.AddRange(withoutId.Notes);
        if (byId.Count == 0)
        {
            throw new InputException($"{Path}: has no rows of data{(notes.Count > 0 ? " with an id" : "")}");
        }

        if (request.IdColumn is null)
        {
            AddSeries(byId[""]!, feeds, agent: 0);
        }
        else
        {
            var byAgent = feeds.ToLookup(feed => request.Channels[feed.Channel].Agent);
            foreach (var (agent, id) in roster.Assign(notes))
            {
                AddSeries(byId[id]!, [.. byAgent[agent]], agent);
            }
        }

        if (Series.Count == 0)
        {
            throw new InputException($"{Path}: has no rows for the agents whose columns are named");
        }

        StoredRows[] NewLists() =>
            isSparse ? [.. columns.Select(_ => new StoredRows(spool, 1))] : [new StoredRows(spool, columns.Count)];
    }

    private void AddSeries(StoredRows[] lists, List<Feed> fed, int agent)
    {
        var isSparse = table.Source.IsSparse;
        foreach (var (column, list) in lists.Index())
        {
            var own = isSparse ? fed.Where(feed => feed.Column == column).Select(feed => feed with { Column = 0 }) : fed;
            if (!list.IsEmpty && own.Any())
            {
                var name = isSparse ? $"values of '{columns[column].Name}'" : "rows";
                Series.Add(new Series(Path, (_, _) => list.Rows(), [.. own], request) { Name = name, Agent = agent });
            }
        }
    }
}
