using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>
/// Which columns of which logs feed a fleet. Each entry names a column per agent, as <c>X{i}</c> or as a comma-separated list.
/// Entries follow the order of the spec's outputs, inputs or states, unless they begin with a name: <c>speed=V{i}</c>.
/// </summary>
internal sealed record ReplayOptions
{
    /// <summary>One file for the fleet, one file per agent, or one path with <c>{i}</c> in it.</summary>
    public required IReadOnlyList<string> Logs { get; init; }

    /// <summary>The samples y, one entry per output.</summary>
    public IReadOnlyList<string> Outputs { get; init; } = [];

    /// <summary>A log map, which names the columns instead. The logs are then its folder, or its unnamed files.</summary>
    public string? Map { get; init; }

    /// <summary>Per output, each sample's own standard deviation.</summary>
    public IReadOnlyList<string> Std { get; init; } = [];

    /// <summary>The standard deviation of a start at the truth: one, or one per state; null to leave it to the map.</summary>
    public IReadOnlyList<double>? StartStd { get; init; }

    /// <summary>The sensors whose times in the log are those of arrival, their latency after they were taken.</summary>
    public IReadOnlyList<string> LateSensors { get; init; } = [];

    /// <summary>The column of times.</summary>
    public string TimeColumn { get; init; } = "time";

    /// <summary>The unit of a numeric time column (s, ms, us, ns, min, h or d); null to take it from the file.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The column of GPS weeks, if the time column holds the time of the week.</summary>
    public string? WeekColumn { get; init; }

    /// <summary>In a table with a row per agent and time, the column that says whose row it is.</summary>
    public string? IdColumn { get; init; }

    /// <summary>The id of each agent, as a list or with <c>{i}</c>; null to assign the table's ids in their order.</summary>
    public string? Ids { get; init; }

    /// <summary>A workbook's sheet: one for all, or one per agent as a list or with <c>{i}</c>.</summary>
    public string? Sheet { get; init; }

    /// <summary>The DBC files that describe the signals of CAN logs.</summary>
    public IReadOnlyList<string> Dbc { get; init; } = [];

    /// <summary>The known inputs u. One that is not given is zero.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>Per output, what agent i ≥ 2 measures of C(xᵢ₋₁ − xᵢ), less its offset.</summary>
    public IReadOnlyList<string> Ahead { get; init; } = [];

    /// <summary>Per entry of <see cref="Ahead"/>, one offset for all or one for each of the agents 2 to N.</summary>
    public IReadOnlyList<IReadOnlyList<double>> AheadOffsets { get; init; } = [];

    /// <summary>Per output, what agents i measure of C(xⱼ − xᵢ) on any edges, in a form of <see cref="EdgeColumns"/>.</summary>
    public IReadOnlyList<string> Relative { get; init; } = [];

    /// <summary>Per entry of <see cref="Relative"/>, one offset for all or one for each edge that it lists.</summary>
    public IReadOnlyList<IReadOnlyList<double>> RelativeOffsets { get; init; } = [];

    /// <summary>The true states, as far as they are known.</summary>
    public IReadOnlyList<string> Truth { get; init; } = [];

    /// <summary>
    /// Where the metres of NMEA logs count from, and the direction of their <c>along</c>, in degrees; null for the first fix.
    /// </summary>
    public (double Latitude, double Longitude, double Heading)? Origin { get; init; }

    /// <summary>The worst NMEA fix that is used, one of <see cref="LogOptions.Qualities"/>; null for single.</summary>
    public string? MinQuality { get; init; }

    /// <summary>The seconds after a start that statistics leave out; null for twice the design's settling time.</summary>
    public double? WarmUp { get; init; }

    /// <summary>The longest time without rows that is stepped through, in seconds; null for 10 minutes or 100 rows.</summary>
    public double? MaxGap { get; init; }

    /// <summary>Whether the steps between the rows of a slower log are interpolated, instead of left without a sample.</summary>
    public bool Interpolates { get; init; } = true;

    /// <summary>Whether an unreadable cell or row is left out and counted, instead of refused.</summary>
    public bool SkipUnreadable { get; init; }

    /// <summary>Stops the reading of the logs, also before the first step.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>The log map, which may also stand in the place of the logs; null if there is none.</summary>
    internal string? MapFile =>
        Map ?? (Logs is [var only] && only.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) ? only : null);

    internal bool NamesSensorColumns => Outputs.Count + Ahead.Count + Relative.Count > 0;

    /// <summary>A flag that is given, and that only the Kalman observer can honour; null if there is none.</summary>
    internal string? KalmanFlag =>
        Std.Count > 0 ? "--std" : StartStd is not null ? "--start-std" : LateSensors.Count > 0 ? "--latency" : null;

    internal string Title =>
        $"Replay of {Path.GetFileName(Path.TrimEndingDirectorySeparator(Logs[0]))}{(Logs.Count > 1 ? " and others" : "")}";

    /// <summary>How the replay was made, for its record.</summary>
    internal IEnumerable<(string Name, string Value)> Facts =>
        from flag in ((string Name, IReadOnlyList<string> Values)[])[
            ("log", Logs), ("map", Map is null ? [] : [Map]), ("time", MapFile is null ? [TimeColumn] : []), ("outputs", Outputs),
            ("std", Std), ("inputs", Inputs), ("ahead", Ahead), ("relative", Relative), ("truth", Truth),
            ("timed at arrival", LateSensors), ("sheets", Sheet is null ? [] : [Sheet]), ("links", ["simulated, lossless"])]
        where flag.Values.Count > 0
        select (flag.Name, string.Join("; ", flag.Values));

    /// <summary>How a file is read as it is.</summary>
    internal LogOptions FileOptions => new()
    {
        TimeColumn = TimeColumn,
        TimeUnit = TimeUnit,
        WeekColumn = WeekColumn,
        Sheet = Sheet,
        Dbc = Dbc,
        MinQuality = MinQuality,
        SkipUnreadable = SkipUnreadable,
        Cancellation = Cancellation,
    };

    internal LocalFrame? Frame =>
        Origin is var (latitude, longitude, heading) ? new LocalFrame(latitude, longitude, heading) : null;

    internal LogRequest Request(IReadOnlyList<LogChannel> channels, double sampleTime, int agents) => new()
    {
        Channels = channels,
        SampleTime = sampleTime,
        TimeColumn = TimeColumn,
        TimeUnit = TimeUnit,
        WeekColumn = WeekColumn,
        Dbc = Dbc,
        MinQuality = MinQuality,
        IdColumn = IdColumn,
        Ids = IdsOf(agents),
        Agents = agents,
        Frame = Frame,
        MaxGap = MaxGap,
        Interpolates = Interpolates,
        SkipUnreadable = SkipUnreadable,
        Cancellation = Cancellation,
    };

    /// <summary>What is added to an agent's column of an entry of <see cref="Ahead"/>.</summary>
    internal double AheadOffset(int entry, int agent, int agents)
    {
        var offsets = entry < AheadOffsets.Count ? AheadOffsets[entry] : [0];
        return offsets.Count == 1 || offsets.Count == agents - 1
            ? offsets[offsets.Count == 1 ? 0 : agent - 2]
            : throw new InputException(
                $"--ahead-offset lists {offsets.Count} values; give one for all, or {agents - 1} for agents 2 to {agents}");
    }

    /// <summary>What is added to the column of one of the edges of an entry of <see cref="Relative"/>.</summary>
    internal double RelativeOffset(int entry, int place, IReadOnlyList<EdgeColumn> edges)
    {
        var offsets = entry < RelativeOffsets.Count ? RelativeOffsets[entry] : [0];
        return offsets.Count == 1 || (offsets.Count == edges.Count && !edges[0].IsOptional)
            ? offsets[offsets.Count == 1 ? 0 : place]
            : throw new InputException(
                $"--relative-offset lists {offsets.Count} values; give one for all, or one for each listed edge");
    }

    /// <summary>The id of each agent, "-" for one without; null if the user leaves that to the table.</summary>
    internal string[]? IdsOf(int agents)
    {
        if (Ids is null)
        {
            return null;
        }

        var ids = PerAgent(Ids, agents);
        return IdColumn is null ? throw new InputException("--ids needs --id, which names the column that holds them")
            : ids.Length == agents ? ids
            : throw new InputException($"--ids lists {ids.Length} for {agents} agents; write '-' for an agent that has no rows");
    }

    /// <summary>The sheet of each agent; null where the workbook is left to show it.</summary>
    internal string?[] SheetsOf(int agents)
    {
        // A sheet's own name may hold a comma, so only a list of the right length is one.
        var sheets = Sheet is null ? [] : PerAgent(Sheet, agents);
        return sheets.Length == agents ? [.. sheets] : [.. Enumerable.Repeat(Sheet, agents)];
    }

    /// <summary>Where all agents name the same column of a workbook with as many sheets, each gets its own, in order.</summary>
    internal ReplayOptions WithSheetPerAgent(int agents)
    {
        var isShared = agents > 1 && Sheet is null && IdColumn is null && Logs.Count == 1 &&
            !Outputs.Any(pattern => pattern.Contains(',') || AgentPattern.HasNumber(pattern));
        var sheets = isShared ? LogTable.SheetsOf(Logs[0]) : [];
        return sheets.Count == agents ? this with { Sheet = string.Join(',', sheets) } : this;
    }

    /// <summary>The file of each agent.</summary>
    internal string[] FilesOf(int agents) => [.. Enumerable.Range(1, agents).Select(agent => FileOf(agent, agents))];

    internal string FileOf(int agent, int agents) => Logs.Count == agents || Logs.Count == 1
        ? Logs.Count > 1 ? Logs[agent - 1] : File.Exists(Logs[0]) ? Logs[0] : AgentPattern.Fill(Logs[0], agent)
        : throw new InputException(
            $"{Logs.Count} logs are given for {agents} agents; give one file for the whole fleet, or one for each agent");

    private static string[] PerAgent(string text, int agents) => AgentPattern.HasNumber(text) && !text.Contains(',')
        ? [.. Enumerable.Range(1, agents).Select(agent => AgentPattern.Fill(text, agent))]
        : text.Split(',', StringSplitOptions.TrimEntries);
}
