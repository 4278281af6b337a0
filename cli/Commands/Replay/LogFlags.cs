using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Cli.Commands.Replay;

/// <summary>The arguments that name logs and say how to read them.</summary>
/// <param name="isForFit">Whether they are those of <c>eobs fit</c>, or else of <c>eobs replay</c>.</param>
internal sealed class LogFlags(bool isForFit)
{
    private readonly Argument<string[]> logs = new("LOG")
    {
        Description = "A table, workbook, NMEA or CAN log of the fleet; one per agent, listed or as 'car{i}.csv'; " +
            $"a sample table; a log map, or the folder for --map{(isForFit ? "" : "; or a node's recording")}.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string?> map =
        Text("--map", "FILE", "A log map, which names the files and columns in place of --output and the flags like it.");

    private readonly Option<string[]> std =
        Columns("--std", "Kalman: each sample's own standard deviation; repeat it per output, or name one: 'speed=S{i}'.");

    private readonly Option<double[]?> startStd = new("--start-std")
    {
        HelpName = "NUMBERS",
        Description = "Kalman: start at the truth, with this standard deviation, or with one for each state.",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => [.. result.Tokens[0].Value.Split(',').Select(text => Number(text, result))],
    };

    private readonly Option<string[]> latency = new("--latency")
    {
        HelpName = "SENSOR",
        Description = "Kalman: this sensor's times in the log are when its samples arrived; " +
            (isForFit ? "fit how much earlier they were taken." : "they were taken its latency earlier.") + " May be 'all'.",
    };

    private readonly Option<string?> time =
        Text("--time", "COLUMN", "The column of seconds, clock, ISO or GPS times. [default: time]");

    private readonly Option<string?> unit =
        Text("--time-unit", string.Join('|', TimeUnits.Names), "The unit of a numeric time column, where the file does not say.");

    private readonly Option<string?> week =
        Text("--gps-week", "COLUMN", "The column of GPS weeks, if --time holds the seconds of the week.");

    private readonly Option<string[]> outputs =
        Columns("--output", "Each agent's samples of an output: 'X{i}', 'A,B,C' or column numbers; repeat it per output.");

    private readonly Option<string[]> inputs = Columns("--input", "Each agent's known input; repeat it per input.");

    private readonly Option<string[]> ahead =
        Columns("--ahead", "The output of the agent ahead less the agent's own, from agent 2 on; repeat it per output.");

    private readonly Option<IReadOnlyList<double>[]> aheadOffsets =
        Offsets("--ahead-offset", "Added to --ahead, such as the length of each car ahead: 5.2,4.7,…");

    private readonly Option<string[]> relative = Columns(
        "--relative",
        "Neighbour j's output less agent i's own, on any edge: 'Gap{i}_{j}' or '1-3:A,2-1:B'; repeat it per output.");

    private readonly Option<IReadOnlyList<double>[]> relativeOffsets =
        Offsets("--relative-offset", "Added to --relative: one number, or one for each listed edge.");

    private readonly Option<string[]> truth =
        Columns("--truth", "Each agent's true state; repeat it per state, or name one: 'speed=V{i}'.");

    private readonly Option<string?> id =
        Text("--id", "COLUMN", "In a table with a row per agent and time, the column that says whose row it is.");

    private readonly Option<string?> ids =
        Text("--ids", "IDS", "The id of each agent: 'A,B,C' or 'car{i}'. [default: the table's ids, in order]");

    private readonly Option<string?> sheet =
        Text("--sheet", "SHEET", "A workbook's sheet, by name or number; or one per agent: 'Car{i}' or 'A,B,C'.");

    private readonly Option<string[]> dbc = new("--dbc")
    {
        HelpName = "FILE",
        Description = "The DBC file of a candump or ASC log, whose signals are then the columns; may be repeated.",
    };

    private readonly Option<(double, double, double)?> origin = new("--origin")
    {
        HelpName = "LAT,LON[,HEADING]",
        Description = "Where the metres of NMEA logs count from, and the direction of 'along'. [default: the first fix]",
        CustomParser = Origin,
    };

    private readonly Option<double?> warmUp =
        Seconds("--warm-up", "Leave this much out of the statistics. [default: the time that the observers need to settle]");

    private readonly Option<double?> maxGap =
        Seconds("--max-gap", "Start over after a longer time without rows, instead of stepping through it. [default: 600]");

    private readonly Option<bool> sparse = new("--no-interpolation")
    {
        Description = "Fixed gains: leave the steps between the rows of a slower log without samples, as a node would.",
    };

    private readonly Option<bool> skip = new("--skip-unreadable")
    {
        Description = "Leave out and count unreadable cells and rows, instead of stopping.",
    };

    public void AddTo(Command command)
    {
        unit.AcceptOnlyFromAmong([.. TimeUnits.Names]);
        sparse.Hidden = isForFit;
        command.Add(logs);
        Option[] options =
        [
            map, time, unit, week, outputs, std, inputs, ahead, aheadOffsets, relative, relativeOffsets, truth, startStd, latency,
            id, ids, sheet, dbc, origin, warmUp, maxGap, sparse, skip,
        ];
        foreach (var option in options)
        {
            command.Add(option);
        }
    }

    public ReplayOptions Read(ParseResult parsed) => new()
    {
        Logs = parsed.GetRequiredValue(logs),
        Map = parsed.GetValue(map),
        Std = parsed.GetValue(std) ?? [],
        StartStd = parsed.GetValue(startStd) is [_, ..] deviations ? deviations : null,
        LateSensors = parsed.GetValue(latency) ?? [],
        TimeColumn = parsed.GetValue(time) ?? "time",
        TimeUnit = parsed.GetValue(unit),
        WeekColumn = parsed.GetValue(week),
        IdColumn = parsed.GetValue(id),
        Ids = parsed.GetValue(ids),
        Sheet = parsed.GetValue(sheet),
        Dbc = parsed.GetValue(dbc) ?? [],
        Outputs = parsed.GetValue(outputs) ?? [],
        Inputs = parsed.GetValue(inputs) ?? [],
        Ahead = parsed.GetValue(ahead) ?? [],
        AheadOffsets = parsed.GetValue(aheadOffsets) ?? [],
        Relative = parsed.GetValue(relative) ?? [],
        RelativeOffsets = parsed.GetValue(relativeOffsets) ?? [],
        Truth = parsed.GetValue(truth) ?? [],
        Origin = parsed.GetValue(origin),
        WarmUp = parsed.GetValue(warmUp),
        MaxGap = parsed.GetValue(maxGap),
        Interpolates = !parsed.GetValue(sparse),
        SkipUnreadable = parsed.GetValue(skip),
    };

    public static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    private static Option<string[]> Columns(string name, string description) =>
        new(name) { HelpName = "COLUMNS", Description = description };

    private static Option<IReadOnlyList<double>[]> Offsets(string name, string description) => new(name)
    {
        HelpName = "NUMBERS",
        Description = description,
        CustomParser = result => [.. result.Tokens.Select(token => Numbers(token.Value, result))],
    };

    private static Option<double?> Seconds(string name, string description) => new(name)
    {
        HelpName = "SECONDS",
        Description = description,
        CustomParser = result => Number(result.Tokens[0].Value, result, least: 0),
    };

    private static (double, double, double)? Origin(ArgumentResult result)
    {
        if (Numbers(result.Tokens[0].Value, result) is [>= -90 and <= 90, >= -180 and <= 180, ..] and { Length: <= 3 } degrees)
        {
            return (degrees[0], degrees[1], degrees.Length == 3 ? degrees[2] : 90);
        }

        result.AddError("--origin takes a latitude, a longitude and perhaps a heading, in degrees.");
        return null;
    }

    private static double[] Numbers(string list, ArgumentResult result) =>
        [.. list.Split(',').Select(text => Number(text, result))];

    private static double Number(string text, ArgumentResult result, double least = double.MinValue)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ||
            !(value >= least && value < 1e300))
        {
            result.AddError(
                $"{((OptionResult)result.Parent!).Option.Name}: '{text}' is not a number{(least == 0 ? " of seconds" : "")}.");
        }

        return value;
    }
}
