using EmbeddedObserver.Cli.Reports.Runs;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Nodes.Recordings;

namespace EmbeddedObserver.Cli.Commands.Replay;

/// <summary>What <c>eobs replay</c> does with its arguments.</summary>
internal static class ReplayRun
{
    public static int Run(string designPath, ReplayOptions options, ReplayOutlets outlets, CancellationToken cancellation)
    {
        ReplayResult result;
        using (var progress = new ProgressLine("reading the design"))
        {
            var design = ObserverDesign.Load(designPath, progress.Report);
            if (Recording.IsRecording(AgentPattern.Fill(options.Logs[0], 1)))
            {
                progress.Dispose();
                var recordings = options.Logs.Count == 1
                    ? options.FilesOf(design.Fleet.Graph.Agents).Distinct().ToList()
                    : options.Logs;
                OutputFile.CheckDistinct(outlets.Paths, [designPath, .. recordings]);
                return RecordingReplay.Run(design, recordings, outlets, cancellation);
            }

            OutputFile.CheckDistinct(outlets.Paths, [designPath, .. Replayer.InputsOf(design, options)]);
            progress.Report("reading the log's times");
            options = options with { Cancellation = cancellation };
            result = outlets.WithTables(streams => Replayer.Run(design, options, streams, share =>
            {
                cancellation.ThrowIfCancellationRequested();
                progress.Report($"replaying: {share:P0}");
            }));
        }

        LogNotes.Print(result.Notes);
        if (outlets.Report is { } report)
        {
            OutputFile.WriteText(report, RunReport.Html(result));
        }

        if (outlets.Json)
        {
            outlets.Summary.WriteLine(ReplayJson.Of(result));
        }
        else
        {
            ReplayText.Write(outlets, result);
        }

        return result.Failure is null ? ExitCode.Done : ExitCode.No;
    }
}
