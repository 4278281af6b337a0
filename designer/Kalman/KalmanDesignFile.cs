using System.Text.Json;
using System.Text.Json.Serialization;
using EmbeddedObserver.Designer.FixedGain.Certificates;
using EmbeddedObserver.Designer.Kalman.Control;
using EmbeddedObserver.Designer.Kalman.Predictions;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman;

/// <summary>The parts of a Kalman design's file that the designer computed.</summary>
internal sealed record KalmanResults(FilterSummary Filter, Prediction Prediction, KalmanController? Controller = null);

/// <param name="Fingerprint">Of the spec as it was when the file was written, in hexadecimal.</param>
/// <param name="WindowAgents">The most agents that a node tracks, itself included.</param>
/// <param name="HistorySteps">The age of the oldest sample that is used.</param>
/// <param name="GainsChecksum">Of the regulator's gains, where there is one.</param>
internal sealed record FilterSummary(string Fingerprint, int WindowAgents, int HistorySteps, string? GainsChecksum = null)
{
    public static FilterSummary Of(KalmanDesign design) => new(
        $"{design.Fingerprint:x8}", design.Spec.LargestWindow(), design.Spec.HistorySteps,
        design.Controller is { } controller ? $"{KalmanFingerprint.OfGains(controller.Gains):x8}" : null);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    AllowTrailingCommas = true,
    ReadCommentHandling = JsonCommentHandling.Skip,
    Converters = [typeof(MatrixJsonConverter)])]
[JsonSerializable(typeof(KalmanResults))]
internal sealed partial class KalmanJson : JsonSerializerContext;

/// <summary>Writes, reads and checks the design file of the Kalman observer.</summary>
internal static class KalmanDesignFile
{
    /// <summary>Version 1 holds fixed gains. A release that knows only those asks for a newer one.</summary>
    private const int FormatVersion = 2;

    /// <summary>What the check starts from, and explanations, whose wording may change.</summary>
    private static readonly string[] NoClaims = ["controller.sampled", "prediction.not_predicted", "prediction.no_fixed_gains"];

    public static string ToJson(KalmanDesign design) =>
        DesignFile.Text(
            FormatVersion, design.Spec.Name, MethodChoice.Kalman, Tree(design.Results), KalmanSpecWriter.Write(design.Spec));

    public static KalmanDesign Read(Section root, string text)
    {
        if (root.FormatVersion("design", FormatVersion) < FormatVersion)
        {
            throw root.Required("method")
                .Error($"\"kalman\" needs the format eobs-design/{FormatVersion}; design it from its spec");
        }

        root.Allow("format", "name", "method", "filter", "prediction", "controller", "spec");
        var spec = KalmanSpecReader.Read(root.Required("spec").AsSection());
        DesignFile.CheckName(root, spec);
        var results = DesignFile.Results(text, root.File, KalmanJson.Default.KalmanResults);
        if (!Fits(results.Prediction, spec))
        {
            throw root.Required("prediction")
                .Error("does not fit the spec's states, sensors and agents; design it again from its spec");
        }

        Matrix?[] gains = [results.Controller?.Gains.KAbsolute, results.Controller?.Gains.KRelative];
        var size = spec.Controller is null ? default : (spec.Inputs.Count, spec.States.Count);
        return gains.All(gain => (gain?.RowCount ?? 0, gain?.ColumnCount ?? 0) == size)
            ? new KalmanDesign(spec, results)
            : throw root.Error(
                "controller does not fit spec.controller and the agent's inputs and states; design it again from its spec");
    }

    /// <summary>Works the predictions out again from the spec, and the regulator's certificate from its gains.</summary>
    public static IReadOnlyList<Finding> Verify(KalmanDesign design, Action<string>? progress)
    {
        var claimed = design.Results;
        var found = new KalmanResults(FilterSummary.Of(design), Predictor.Of(design.Spec, progress));
        var findings = new List<Finding>();
        try
        {
            if (claimed.Controller is { } controller)
            {
                var certificate = new KalmanRegulator(design.Spec, progress).Certify(controller.Gains);
                found = found with { Controller = controller with { Certificate = certificate } };
            }
        }
        catch (DesignException unstable)
        {
            findings.Add(new Finding("controller.certificate", unstable.Message));
            claimed = claimed with { Controller = null };
        }

        var compared = ClaimComparison.Compare(Tree(claimed), Tree(found));
        return [.. compared.Where(finding => !NoClaims.Contains(finding.Claim)), .. findings];
    }

    private static JsonElement Tree(KalmanResults results) =>
        JsonSerializer.SerializeToElement(results, KalmanJson.Default.KalmanResults);

    private static bool Fits(Prediction prediction, KalmanSpec spec)
    {
        var count = Predictor.Quantities(spec).Length;
        bool IsRange(int[]? range) => range is [var first, var last] && first >= 1 && first <= last && last <= spec.Graph.Agents;
        bool RowFits(AgentErrors? row) => row is { Ranges.Count: > 0 } && row.Std.Count == count && row.Ranges.All(IsRange);
        bool TableFits(FleetErrors? table) => table is null || (table.Std.Count == count && table.Agents.All(RowFits));
        return prediction.Quantities.Count == count && !prediction.Quantities.Contains(null) && !prediction.Unseen.Contains(null)
            && prediction.Windows.All(choice => choice is not null && TableFits(choice.Errors))
            && new[] { prediction.Nodes, prediction.Alone, prediction.Centralized, prediction.FixedGains }.All(TableFits);
    }
}
