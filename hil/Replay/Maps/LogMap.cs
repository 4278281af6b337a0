using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.Maps;

/// <summary>Which files and columns feed a fleet. A map file, the flags and a sample table are all read into this.</summary>
internal sealed record LogMap
{
    /// <summary>What messages call the log as a whole.</summary>
    public required string Name { get; init; }

    /// <summary>The fleet that it feeds, with the map's landmarks if it has any.</summary>
    public required KalmanSpec Spec { get; init; }

    public IReadOnlyList<Feed> Feeds { get; init; } = [];

    /// <summary>Tables with a row per sample, which need no feeds.</summary>
    public IReadOnlyList<MappedFile> SampleTables { get; init; } = [];

    /// <summary>For each state, the standard deviation of a start at the truth; null to start as the design does.</summary>
    public IReadOnlyList<double>? StartStd { get; init; }

    /// <summary>Whether a step has no truth at all unless every agent's is there, so that all agents count alike.</summary>
    public bool NeedsWholeTruth { get; init; }

    /// <summary>The map's own file and those of its lookups and landmarks.</summary>
    public IReadOnlyList<string> OtherFiles { get; init; } = [];

    public bool HasTruth => Feeds.Any(feed => feed.IsTruth);

    /// <summary>Every file that is read.</summary>
    public IEnumerable<string> Paths => Feeds.Select(feed => feed.File).Concat(SampleTables)
        .SelectMany(file => file.Options.Dbc.Prepend(file.Path)).Concat(OtherFiles).Distinct();
}

/// <summary>A file or a sheet, and how its rows are read.</summary>
internal sealed record MappedFile(string Path, LogOptions Options)
{
    /// <summary>The column that says whose row it is; null where the feed does.</summary>
    public string? AgentColumn { get; init; }

    public IdLookup? AgentLookup { get; init; }

    /// <summary>Seconds to add to its times, to put them on the clock of the other files.</summary>
    public double TimeOffset { get; init; }
}

/// <summary>Columns of one file that make the samples of a sensor, the inputs, or the true states.</summary>
/// <param name="File">Where they are.</param>
/// <param name="Sensor">The sensor's index in the spec, that of the inputs, or <see cref="Truth"/>.</param>
/// <param name="Values">One for each output, input or state; null for one that this feed lacks.</param>
internal sealed record Feed(MappedFile File, int Sensor, IReadOnlyList<FeedColumn?> Values)
{
    public const int Truth = int.MinValue;

    /// <summary>Whose samples they are; 0 for whomever the file's agent column names.</summary>
    public int Agent { get; init; }

    /// <summary>Empty, or like <see cref="Values"/>: each sample's own standard deviations.</summary>
    public IReadOnlyList<FeedColumn?> Std { get; init; } = [];

    /// <summary>The agent or landmark that every sample is of; 0 for none.</summary>
    public int Other { get; init; }

    /// <summary>The column that says so instead.</summary>
    public string? OtherColumn { get; init; }

    public IdLookup? OtherLookup { get; init; }

    /// <summary>Rows of any other agent or landmark are left out; null to take them all.</summary>
    public IReadOnlySet<int>? Others { get; init; }

    public string? ArrivalColumn { get; init; }

    /// <summary>Only rows that have these texts in these columns are taken.</summary>
    public IReadOnlyList<(string Column, string Text)> Conditions { get; init; } = [];

    public bool IsTruth => Sensor == Truth;
}

/// <summary>A column of numbers, and what makes them a value in the spec's units.</summary>
internal sealed record FeedColumn(string Name, double Scale = 1, double Offset = 0)
{
    /// <summary>The numbers that the logger writes where it has none.</summary>
    public double[] Missing { get; init; } = [];

    /// <summary>Whether the file may lack it.</summary>
    public bool IsOptional { get; init; }

    public double ValueOf(double cell) => Array.IndexOf(Missing, cell) >= 0 ? double.NaN : Scale * cell + Offset;
}

/// <summary>The number of the agent or landmark that each of a log's ids stands for.</summary>
internal sealed class IdLookup(IReadOnlyList<(string Id, int Number)> entries)
{
    /// <summary>Null for an id that is not listed.</summary>
    public int? NumberOf(string id) => entries.Where(entry => entry.Id == id)
        .Concat(entries.Where(entry => AgentIds.Matches(entry.Id, id)))
        .Select(entry => (int?)entry.Number).FirstOrDefault();
}
