using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>
/// A result for scripts. A figure that was not measured is null. In lockstep only <c>timing</c> differs between runs.
/// </summary>
internal static class SummaryJson
{
    private static readonly JsonSerializerOptions Layout =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Of(RigResult result)
    {
        var (scenario, record, timing, runs) = result;
        var summary = new JsonObject
        {
            ["format"] = "eobs-hil-summary/1",
            ["scenario"] = scenario.Name,
            ["design"] = record.Spec.Name,
            ["passed"] = record.Passed,
            ["seed"] = scenario.Seed,
            ["runs"] = runs.Runs.Count,
            ["agents"] = scenario.Layout.Agents,
            ["steps"] = record.Steps,
            ["warm_up_steps"] = record.WarmUpSteps,
            ["verdicts"] = List(record.Verdicts, verdict => new()
            {
                ["name"] = verdict.Name,
                ["passed"] = verdict.Passed,
                ["measured"] = verdict.Measured,
                ["bound"] = verdict.Bound,
                ["detail"] = verdict.Detail,
            }),
            ["errors"] = List(record.Errors, errors => Of(errors, record)),
            ["spacing"] = List(record.Spacing, spacing => new()
            {
                ["estimator"] = spacing.Name,
                ["smallest_gap"] = Number(spacing.SmallestGap),
                ["errors"] = List(spacing.Errors, Sizes),
            }),
            ["messages"] = new JsonObject
            {
                ["sent"] = record.Links.Sum(link => link.Sent),
                ["in_time"] = record.Links.Sum(link => link.InTime),
                ["late"] = record.Links.Sum(link => link.Late),
                ["lost"] = record.Links.Sum(link => link.Lost),
            },
            ["percentiles"] = List(runs.Runs.Count > 1 ? runs.Percentiles() : [], Of),
            ["timing"] = new JsonObject
            {
                ["pacing"] = Entry.NameOf(scenario.Rig.Pacing),
                ["seconds"] = timing.Seconds,
                ["times_real_time"] = timing.TimesRealTime,
                ["rig_lateness"] = Sizes(timing.Lateness),
                ["rig_late_steps"] = timing.LateSteps,
                ["device_response"] = Sizes(timing.Response),
                ["missed_deadlines"] = timing.MissedDeadlines,
            },
        };
        AddCoverage(summary, record);
        return summary.ToJsonString(Layout) + "\n";
    }

    /// <summary>Adds the estimates that are missing, and the errors where none is. Most runs have neither.</summary>
    public static void AddCoverage(JsonObject summary, RunRecord record)
    {
        if (record.Missing.Count > 0)
        {
            summary["missing"] = List(record.Missing, missing => new()
            {
                ["estimator"] = missing.Estimator,
                ["agents"] = new JsonArray([.. missing.Agents.Select(agent => (JsonNode)agent)]),
                ["share_of_steps"] = missing.Share,
            });
        }

        if (record.CommonErrors is { } common)
        {
            summary["common_errors"] = List(common, errors => Of(errors, record));
        }
    }

    private static JsonObject Of(FleetErrors errors, RunRecord record)
    {
        var figures = new JsonObject
        {
            ["estimator"] = errors.Name,
            ["states"] = ByName(record.Spec.States, state => Sizes(errors.State(state), errors.Nees(state))),
            ["gaps"] = ByName(record.Layout.Gaps.Names, gap => Sizes(errors.Gap(gap))),
        };
        if (record.Layout.Plane.Length > 0)
        {
            figures["distance"] = Sizes(errors.Distance(), errors.PlanarNees());
        }

        return figures;
    }

    private static JsonObject Of(Percentiles figure) => new()
    {
        ["name"] = figure.Name,
        ["min"] = Number(figure.Least),
        ["p5"] = Number(figure.Fifth),
        ["p50"] = Number(figure.Median),
        ["p95"] = Number(figure.NinetyFifth),
        ["max"] = Number(figure.Greatest),
    };

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonObject> convert) => [.. items.Select(convert)];

    private static JsonObject ByName(IReadOnlyList<string> names, Func<int, JsonObject> figures) =>
        new(names.Select((name, index) => KeyValuePair.Create(name, (JsonNode?)figures(index))));

    private static JsonObject Sizes(ErrorSummary errors) =>
        new() { ["rms"] = Number(errors.Rms), ["worst"] = Number(errors.Worst) };

    private static JsonObject Sizes(ErrorSummary errors, double nees)
    {
        var sizes = Sizes(errors);
        if (!double.IsNaN(nees))
        {
            sizes["nees"] = Number(nees);
        }

        return sizes;
    }

    private static double? Number(double value) => double.IsFinite(value) ? value : null;
}
