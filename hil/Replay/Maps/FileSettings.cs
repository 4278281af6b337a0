using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.Maps;

/// <summary>Reads how a table of a log map finds its file: by its own keys, else those at the top, else the flags.</summary>
internal sealed class FileSettings(Section root, string folder, Lookups lookups, ReplayOptions options, int agents)
{
    public static readonly string[] Keys =
    [
        "file", "time", "time_unit", "time_offset", "gps_week", "sheet", "dbc", "min_quality", "skip_unreadable", "agent",
        "agent_lookup",
    ];

    /// <summary>One list for each set of names, so that tables with the same settings share one pass over their file.</summary>
    private readonly Dictionary<string, IReadOnlyList<string>> databases = [];

    /// <summary>Whether a table has taken its file from the command line.</summary>
    public bool HasUsedLogs { get; private set; }

    /// <summary>A column or a sheet, by name or by number.</summary>
    public static string ColumnOf(Entry entry) =>
        entry.Node.Value is double ? $"{entry.AsInteger(1, int.MaxValue)}" : entry.AsText();

    /// <summary>Either kind of slash parts folders, so that a map serves on every system.</summary>
    public static string PathIn(string folder, string name) => Path.Combine(folder, name.Replace('\\', '/'));

    /// <summary>How a file of ids or landmarks is read.</summary>
    public static LogOptions WithoutTimes(Section table) =>
        new() { TimeColumn = null, Sheet = table["sheet"] is { } sheet ? ColumnOf(sheet) : null };

    public Entry? Inherited(Section table, string key) => table[key] ?? root[key];

    public MappedFile Of(Section table, int agent)
    {
        string? Column(string key) => Inherited(table, key) is { } entry ? AgentPattern.Fill(ColumnOf(entry), agent) : null;

        var reading = new LogOptions
        {
            TimeColumn = Column("time") ?? options.TimeColumn,
            TimeUnit = Inherited(table, "time_unit") is { } unit ? OneOf(TimeUnits.Names, unit) : options.TimeUnit,
            WeekColumn = Column("gps_week") ?? options.WeekColumn,
            Sheet = Column("sheet") ?? (options.Sheet is null ? null : AgentPattern.Fill(options.Sheet, agent)),
            Dbc = Inherited(table, "dbc") is { } dbc ? Databases(dbc) : options.Dbc,
            MinQuality = Inherited(table, "min_quality") is { } least ? OneOf(LogOptions.Qualities, least) : options.MinQuality,
            SkipUnreadable = Inherited(table, "skip_unreadable")?.AsBool() ?? options.SkipUnreadable,
        };
        var file = new MappedFile(PathOf(table, agent), reading)
        {
            AgentColumn = Column("agent"),
            AgentLookup = Inherited(table, "agent_lookup") is { } name ? lookups.Named(name) : null,
            TimeOffset = Inherited(table, "time_offset")?.AsNumber() ?? 0,
        };
        return file.AgentColumn is null && table["agent_lookup"] is { } unused
            ? throw unused.Error("needs agent, the column that holds the ids")
            : file;
    }

    private static string OneOf(IEnumerable<string> names, Entry entry) => names.FirstOrDefault(entry.Is)
        ?? throw entry.Error($"must be one of {string.Join(", ", names)}, not {entry.Describe()}");

    private IReadOnlyList<string> Databases(Entry entry)
    {
        string[] paths = [.. entry.AsList().Select(item => PathIn(folder, item.AsText()))];
        var key = string.Join('\n', paths);
        databases.TryAdd(key, paths);
        return databases[key];
    }

    private string PathOf(Section table, int agent)
    {
        if (Inherited(table, "file") is not { } file)
        {
            HasUsedLogs = true;
            return options.Logs.Count > 0
                ? options.FileOf(agent, agents)
                : throw table.Error("this table names no file; add its file, or give the log and then --map with this map");
        }

        var names = file.AsList();
        return names.Count == 1 || names.Count == agents
            ? PathIn(folder, AgentPattern.Fill(names[names.Count == 1 ? 0 : agent - 1].AsText(), agent))
            : throw file.Error($"lists {names.Count} files, but needs one, or one for each of the {agents} agents");
    }
}
