using System.Text.Json;
using System.Text.Json.Nodes;
using EmbeddedObserver.Cli.Reports.Runs;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Cli.Commands.Replay;

/// <summary>A replay's summary for a script.</summary>
internal static class ReplayJson
{
    public static string Of(ReplayResult result) => Document(result.Run, new JsonObject
    {
        ["agents"] = result.Run.Spec.Graph.Agents,
        ["steps"] = result.Run.Steps,
        ["start_time"] = Math.Round(result.Run.StartTime, 6),
        ["end_time"] = Math.Round(result.Run.EndTime, 6),
        ["warm_up_steps"] = result.Run.WarmUpSteps,
        ["failure"] = result.Failure,
        ["sampled_share"] = Finite(result.SampledShare),
        ["samples"] = List(result.Samples.Select(Of)),
        ["errors"] = List(
            ErrorTable.Quantities(result.Run).SelectMany(quantity => result.Run.Errors.Select(errors => Of(quantity, errors)))),
        ["noise"] = List(result.Noise.Select(Of)),
        ["notes"] = List(result.Notes.Select(Of)),
    });

    public static JsonObject Of(LogNote note) => new()
    {
        ["file"] = note.File,
        ["kind"] = note.Kind,
        ["count"] = note.Count,
        ["first_line"] = note.FirstLine,
        ["text"] = note.Text,
    };

    public static double? Finite(double value) => double.IsFinite(value) ? value : null;

    public static JsonArray List(IEnumerable<JsonNode> items) => [.. items];

    private static string Document(RunRecord run, JsonObject body)
    {
        body.Insert(0, "format", "eobs-replay/1");
        body.Insert(1, "design", run.Spec.Name);
        SummaryJson.AddCoverage(body, run);
        return body.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" });
    }

    private static JsonObject Of(Quantity quantity, FleetErrors errors) => new()
    {
        ["quantity"] = quantity.Name,
        ["estimator"] = errors.Name,
        ["rms"] = Finite(quantity.Of(errors).Rms),
        ["worst"] = Finite(quantity.Of(errors).Worst),
        ["nees"] = Finite(quantity.Nees(errors)),
    };

    private static JsonObject Of(SampleCounts counts) => new()
    {
        ["sensor"] = counts.Sensor,
        ["samples"] = counts.Samples,
        ["used"] = counts.Used,
        ["gated"] = counts.Gated,
        ["too_late"] = counts.TooLate,
        ["unknown_id"] = counts.UnknownId,
        ["other"] = counts.Other,
    };

    private static JsonObject Of(NoiseFit fit) => new()
    {
        ["name"] = fit.Name,
        ["output"] = fit.Output,
        ["relative"] = fit.IsRelative,
        ["fits"] = fit.Findings.Count == 0,
        ["samples"] = fit.Samples,
        ["outliers"] = fit.Outliers,
        ["innovation_ratio"] = Finite(fit.Rms),
        ["assumed_std"] = fit.AssumedStd,
        ["suggested_std"] = Finite(fit.SuggestedStd),
        ["true_error"] = Finite(fit.TrueError),
        ["findings"] = List(fit.Findings.Select(finding => (JsonNode)finding)),
    };
}
