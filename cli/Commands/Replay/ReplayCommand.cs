using System.CommandLine;

namespace EmbeddedObserver.Cli.Commands.Replay;

internal static class ReplayCommand
{
    public static Command Create()
    {
        var design = new Argument<string>("DESIGN") { Description = "A design or a spec." };
        var estimates = LogFlags.Text("-o", "FILE", "Write the estimates as CSV; '-' is standard output.");
        var report = LogFlags.Text("--report", "FILE", "Write a self-contained HTML page of the run.");
        var others = LogFlags.Text("--others", "FILE", "Kalman: write each node's estimates of the other agents as CSV.");
        var samples = LogFlags.Text("--samples", "FILE", "Kalman: write the samples that were read as a sample table.");
        var json = new Option<bool>("--json") { Description = "Print the summary as JSON." };
        var command = new CommandWithExample(
            "replay",
            "Run a design's generated observers on recorded logs, and check its noise figures against them.",
            "eobs replay platoon.toml drive.csv -o estimates.csv --time Time --output 'X{i}' --ahead 'Gap{i}' --ahead-offset 4.8",
            "eobs replay speed.toml 'car{i}.nmea' -o estimates.csv --output speed --report replay.html",
            "eobs replay speed.toml tracks.csv -o estimates.csv --time timestamp_ms --id track_id --output vx",
            "eobs replay speed.toml 'car{i}.asc' -o estimates.csv --dbc car.dbc --output SPEED",
            "eobs replay trucks.toml samples.csv -o estimates.csv --others others.csv",
            "eobs replay mrclam.toml MRCLAM6 --map mrclam-map.toml --report replay.html",
            "eobs replay design.json agent3.rec")
        {
            design, estimates, others, samples, report, json,
        };
        var logs = new LogFlags(isForFit: false);
        logs.AddTo(command);
        command.SetAction((parsed, cancellation) =>
        {
            var outlets = new ReplayOutlets(parsed.GetValue(estimates), parsed.GetValue(report), parsed.GetValue(json))
            {
                Others = parsed.GetValue(others),
                Samples = parsed.GetValue(samples),
            };
            return Task.Run(
                () => ReplayRun.Run(parsed.GetRequiredValue(design), logs.Read(parsed), outlets, cancellation), cancellation);
        });
        return command;
    }
}
