using System.CommandLine;
using System.Diagnostics;
using System.Text;
using EmbeddedObserver.Cli.Reports.Runs;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil.Replay;

namespace EmbeddedObserver.Cli.Commands.Replay;

internal static class FitCommand
{
    /// <summary>Between the lines of progress in a file or a pipe, which cannot redraw one.</summary>
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(5);

    public static Command Create()
    {
        var spec = new Argument<string>("SPEC") { Description = "A spec, for either observer." };
        var fitted = LogFlags.Text("-o", "FILE", "Write the spec again with the fitted figures; '-' is standard output.");
        var parameters = new Option<string[]>("--parameter")
        {
            HelpName = "NAME",
            Description = "Fit this parameter of the spec too; may be repeated.",
        };
        var keep = new Option<string[]>("--keep")
        {
            HelpName = "FIGURE",
            Description = "Leave a figure as it is, by its name in the summary or the start of that; may be repeated.",
        };
        var json = new Option<bool>("--json") { Description = "Print the summary as JSON." };
        var command = new CommandWithExample(
            "fit",
            "Fit a spec's noise figures to recorded logs, and on request its parameters and latencies.",
            "eobs fit platoon.toml drive.csv -o fitted.toml --output 'X{i}' --ahead 'Gap{i}' --ahead-offset 4.8",
            "eobs fit trucks.toml samples.csv -o fitted.toml --parameter lag --latency gnss",
            "eobs fit mrclam.toml MRCLAM6 --map mrclam-map.toml -o fitted.toml")
        {
            spec, fitted, parameters, keep, json,
        };
        var logs = new LogFlags(isForFit: true);
        logs.AddTo(command);
        command.SetAction((parsed, cancellation) => Task.Run(
            () =>
            {
                var path = parsed.GetRequiredValue(spec);
                var outlets = new ReplayOutlets(parsed.GetValue(fitted), null, parsed.GetValue(json));
                CompiledDesign.WarmUp();
                var fitter = new Fitter(InputFile.ReadText(path), path, logs.Read(parsed));
                OutputFile.CheckDistinct(outlets.Paths, [path, .. fitter.Inputs]);
                var result = WithProgress(
                    report => fitter.Run(parsed.GetValue(parameters) ?? [], parsed.GetValue(keep) ?? [], report), cancellation);
                return Deliver(result, path, outlets);
            },
            cancellation));
        return command;
    }

    private static FitResult WithProgress(Func<Action<string>, FitResult> fit, CancellationToken cancellation)
    {
        using var line = new ProgressLine("reading the spec");
        var (sinceShown, gate) = (Stopwatch.StartNew(), new Lock());
        return fit(activity =>
        {
            cancellation.ThrowIfCancellationRequested();
            line.Report(activity);
            lock (gate)
            {
                if (Console.IsErrorRedirected && sinceShown.Elapsed > ProgressInterval)
                {
                    Console.Error.WriteLine($"eobs: {activity}");
                    sinceShown.Restart();
                }
            }
        });
    }

    private static int Deliver(FitResult result, string spec, ReplayOutlets outlets)
    {
        LogNotes.Print(result.Notes);
        if (result.Text is { } text)
        {
            var bytes = Encoding.UTF8.GetBytes(HasWindowsLines(spec) ? text.ReplaceLineEndings("\r\n") : text);
            outlets.WithOutput(stream =>
            {
                stream?.Write(bytes);
                return bytes;
            });
        }

        if (outlets.Json)
        {
            outlets.Summary.WriteLine(FitText.Json(result));
        }
        else
        {
            FitText.Write(outlets, result);
        }

        return result.Outcome == FitOutcome.Refused ? ExitCode.No : ExitCode.Done;
    }

    /// <summary>A pipe has no length, and cannot be read again.</summary>
    private static bool HasWindowsLines(string path) =>
        new FileInfo(path).Length > 0 && File.ReadAllBytes(path).Contains((byte)'\r');
}
