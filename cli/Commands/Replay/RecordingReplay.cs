using System.Text.Json.Nodes;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Cli.Commands.Replay;

/// <summary>
/// What <c>eobs replay</c> does with the files of <c>eobs node --record</c>: one after the other, each checked against its node.
/// </summary>
internal static class RecordingReplay
{
    public static int Run(
        ObserverDesign design, IReadOnlyList<string> paths, ReplayOutlets outlets, CancellationToken cancellation)
    {
        var flag = outlets.Report is not null ? "--report" : outlets.Others is not null ? "--others" : "--samples";
        if ((outlets.Report ?? outlets.Others ?? outlets.Samples) is not null)
        {
            throw new InputException($"{paths[0]}: is one node's recording, and {flag} needs a log of the whole fleet");
        }

        var code = new FleetCode(design);
        var names = code.Of(1).Agent;
        var results = outlets.WithOutput(stream =>
        {
            using var csv = stream is null ? null : new EstimatesCsv(stream, names.States, names.Outputs);
            return paths.Select(path => Play(path, csv)).ToList();
        });
        foreach (var (path, agent, summary) in results)
        {
            if (summary.IsCut)
            {
                Console.Error.WriteLine(
                    $"eobs: {path}: has a record that is cut short or damaged; it was read up to the last whole one before it");
            }

            if (summary.Holes > 0)
            {
                Console.Error.WriteLine(
                    $"eobs: {path}: the node lost records in {summary.Holes} places; the observer starts afresh after each");
            }

            outlets.Summary.WriteLine(outlets.Json ? Json(path, agent, summary) : Text(path, agent, summary));
            if (!outlets.Json && summary.Correction is var (step, rule))
            {
                outlets.Summary.WriteLine(
                    $"  {summary.Explained} of them come from a corrected rule. The node ran release 0.1.0; " +
                    $"from step {step} on, {rule}.");
            }
        }

        return results.Any(result => result.Summary.Different > 0) ? ExitCode.No : ExitCode.Done;

        (string Path, int Agent, PlaybackSummary Summary) Play(string path, EstimatesCsv? csv)
        {
            using var file = InputFile.Open(path);
            var reader = new RecordingReader(file, path);
            reader.CheckDesign(design.Fingerprint);
            var observer = code.Of(reader.Agent).CreatePlayback();
            return (path, reader.Agent, RecordingPlayer.Play(reader, observer, (step, result) =>
            {
                cancellation.ThrowIfCancellationRequested();
                csv?.Add(JsonPayloads.TimeOf(step, design.Fleet.SampleTime), reader.Agent, result);
            }));
        }
    }

    private static string Text(string path, int agent, PlaybackSummary summary) =>
        $"{path}: {summary.Steps} steps of agent {agent}; " + (
        summary.Different > 0 ? $"{summary.Different} estimates differ from the node's"
        : summary.Compared == summary.Steps ? "every estimate equals the node's, bit for bit"
        : $"the {summary.Compared} estimates that can be reproduced equal the node's, bit for bit");

    private static string Json(string path, int agent, PlaybackSummary summary) => new JsonObject
    {
        ["recording"] = path,
        ["agent"] = agent,
        ["steps"] = summary.Steps,
        ["compared"] = summary.Compared,
        ["different"] = summary.Different,
        ["different_by_corrected_rule"] = summary.Explained,
        ["corrected_rule"] = summary.Correction?.Text,
        ["holes"] = summary.Holes,
        ["cut"] = summary.IsCut,
    }.ToJsonString();
}
