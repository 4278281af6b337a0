using EmbeddedObserver.Cli.Reports;
using EmbeddedObserver.Designer.Designs;
using EmbeddedObserver.Designer.Files;
using EmbeddedObserver.Hil.Logs;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Runtime.Recordings;

namespace EmbeddedObserver.Cli.Replay;

/// <summary>Where a replay's results go.</summary>
internal sealed record ReplayOutlets(string? Estimates, string? Report, bool Json)
{
    public bool EstimatesArePrinted => Estimates is "-" or "/dev/stdout";

    /// <summary>Standard error when the estimates take standard output.</summary>
    public TextWriter Summary => EstimatesArePrinted ? Console.Error : Console.Out;

    /// <summary>Runs a replay on the stream of the estimates' file, which appears only if the replay succeeds.</summary>
    public T WithEstimates<T>(Func<Stream?, T> replay)
    {
        if (Estimates is null || EstimatesArePrinted)
        {
            using var output = EstimatesArePrinted ? Console.OpenStandardOutput() : null;
            return replay(output);
        }

        var result = default(T);
        OutputFile.Write(Estimates, stream => result = replay(stream));
        return result!;
    }
}

/// <summary>What <c>eobs replay</c> does with its arguments.</summary>
internal static class ReplayRun
{
    public static int Run(string designPath, ReplayOptions options, ReplayOutlets outlets, CancellationToken cancellation)
    {
        ReplayResult result;
        using (var progress = new ProgressLine("reading the design"))
        {
            var design = DesignFile.Load(designPath, progress.Report);
            if (Recording.IsRecording(AgentPattern.Fill(options.Logs[0], 1)))
            {
                progress.Dispose();
                var recordings = options.Logs.Count == 1 ? options.FilesOf(design.Spec.Graph.Agents).Distinct().ToList() : options.Logs;
                OutputFile.CheckDistinct([outlets.Estimates], [designPath, .. recordings]);
                return RecordingReplay.Run(design, recordings, outlets, cancellation);
            }

            OutputFile.CheckDistinct([outlets.Estimates, outlets.Report], [designPath, .. options.FilesOf(design.Spec.Graph.Agents).Distinct()]);
            progress.Report("reading the log's times");
            result = outlets.WithEstimates(stream => LogReplay.Run(design, options, stream, share =>
            {
                cancellation.ThrowIfCancellationRequested();
                progress.Report($"replaying: {share:P0}");
            }));
        }

        foreach (var note in result.Notes)
        {
            Console.Error.WriteLine($"eobs: {note}");
        }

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

        return ExitCode.Done;
    }
}
