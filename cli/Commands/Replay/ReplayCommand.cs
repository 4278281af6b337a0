using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Cli.Commands.Replay;

internal static class ReplayCommand
{
    public static Command Create()
    {
        var design = new Argument<string>("DESIGN") { Description = "A design or a spec." };
        var logs = new Argument<string[]>("LOG")
        {
            Description = "A table, workbook, NMEA or CAN log of the fleet; one per agent, listed or as 'car{i}.csv'; " +
                "or a node's recording.",
            Arity = ArgumentArity.OneOrMore,
        };
        var estimates = Text("-o", "FILE", "Write the estimates as CSV; '-' is standard output.");
        var time = Text("--time", "COLUMN", "The column of seconds, clock, ISO or GPS times. [default: time]");
        var week = Text("--gps-week", "COLUMN", "The column of GPS weeks, if --time holds the seconds of the week.");
        var id = Text("--id", "COLUMN", "In a table with a row per agent and time, the column that says whose row it is.");
        var ids = Text("--ids", "IDS", "The id of each agent: 'A,B,C' or 'car{i}'. [default: the table's ids, in order]");
        var sheet = Text("--sheet", "SHEET", "A workbook's sheet, by name or number; or one per agent: 'Car{i}' or 'A,B,C'.");
        var dbc = new Option<string[]>("--dbc")
        {
            HelpName = "FILE",
            Description = "The DBC file of a candump or ASC log, whose signals are then the columns; may be repeated.",
        };
        var outputs =
            Columns("--output", "Each agent's samples of an output: 'X{i}', 'A,B,C' or column numbers; repeat it per output.");
        var inputs = Columns("--input", "Each agent's known input; repeat it per input.");
        var ahead =
            Columns("--ahead", "The output of the agent ahead less the agent's own, from agent 2 on; repeat it per output.");
        var offsets = Offsets("--ahead-offset", "Added to --ahead, such as the length of each car ahead: 5.2,4.7,…");
        var relative = Columns(
            "--relative",
            "Neighbour j's output less agent i's own, on any edge: 'Gap{i}_{j}' or '1-3:A,2-1:B'; repeat it per output.");
        var relativeOffsets = Offsets("--relative-offset", "Added to --relative: one number, or one for each listed edge.");
        var truth =
            Columns("--truth", "Each agent's true state, to report errors; repeat it per state, or name one: 'speed=V{i}'.");
        var report = Text("--report", "FILE", "Write a self-contained HTML page of the run.");
        var json = new Option<bool>("--json") { Description = "Print the summary as JSON." };
        var unit = Text(
            "--time-unit", string.Join('|', TimeUnits.Names), "The unit of a numeric time column, where the file does not say.");
        unit.AcceptOnlyFromAmong([.. TimeUnits.Names]);
        var origin = new Option<(double, double, double)?>("--origin")
        {
            HelpName = "LAT,LON[,HEADING]",
            Description = "Where the metres of NMEA logs count from, and the direction of 'along'. [default: the first fix]",
            CustomParser = Origin,
        };
        var quality =
            Text("--min-quality", string.Join('|', LogOptions.Qualities), "The worst NMEA fix to use. [default: single]");
        quality.AcceptOnlyFromAmong([.. LogOptions.Qualities]);
        var warmUp = Seconds("--warm-up", "Leave this much out of the statistics. [default: twice the settling time]");
        var maxGap =
            Seconds("--max-gap", "Start over after a longer time without rows, instead of stepping through it. [default: 600]");
        var sparse = new Option<bool>("--no-interpolation")
        {
            Description = "Leave the steps between the rows of a slower log without samples, as a node would.",
        };
        var skip = new Option<bool>("--skip-unreadable")
        {
            Description = "Leave out and count unreadable cells and rows, instead of stopping.",
        };
        var command = new CommandWithExample(
            "replay",
            "Run a design's generated observers on recorded logs, and check its noise figures against them.",
            "eobs replay platoon.toml drive.csv -o estimates.csv --time Time --output 'X{i}' --ahead 'Gap{i}' --ahead-offset 4.8",
            "eobs replay speed.toml 'car{i}.nmea' -o estimates.csv --output speed --report replay.html",
            "eobs replay speed.toml tracks.csv -o estimates.csv --time timestamp_ms --id track_id --output vx",
            "eobs replay speed.toml 'car{i}.asc' -o estimates.csv --dbc car.dbc --output SPEED",
            "eobs replay design.json agent3.rec")
        {
            design, logs, estimates, time, outputs, inputs, ahead, offsets, truth, report, json, unit, origin, warmUp, maxGap,
            sparse, skip, relative, relativeOffsets, id, ids, sheet, dbc, week, quality,
        };
        command.SetAction((parsed, cancellation) =>
        {
            var options = new ReplayOptions
            {
                Logs = parsed.GetRequiredValue(logs),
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
                AheadOffsets = parsed.GetValue(offsets) ?? [],
                Relative = parsed.GetValue(relative) ?? [],
                RelativeOffsets = parsed.GetValue(relativeOffsets) ?? [],
                Truth = parsed.GetValue(truth) ?? [],
                Origin = parsed.GetValue(origin),
                MinQuality = parsed.GetValue(quality),
                WarmUp = parsed.GetValue(warmUp),
                MaxGap = parsed.GetValue(maxGap),
                Interpolates = !parsed.GetValue(sparse),
                SkipUnreadable = parsed.GetValue(skip),
            };
            var outlets = new ReplayOutlets(parsed.GetValue(estimates), parsed.GetValue(report), parsed.GetValue(json));
            return Task.Run(() => ReplayRun.Run(parsed.GetRequiredValue(design), options, outlets, cancellation), cancellation);
        });
        return command;
    }

    private static Option<string?> Text(string name, string helpName, string description) =>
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
