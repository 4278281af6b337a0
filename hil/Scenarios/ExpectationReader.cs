using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Signals;
using static EmbeddedObserver.Hil.Scenarios.ScenarioTerms;

namespace EmbeddedObserver.Hil.Scenarios;

internal enum ExpectationKind
{
    Error,
    GapError,
    Recovery,
    MissedDeadlines,
    SmallestGap,
}

/// <summary>Reads a scenario's [[expect]] tables, each of which may hold several bounds.</summary>
internal sealed class ExpectationReader(ScenarioTerms terms, Scenario scenario, IDesignTerms design)
{
    private static readonly string[] Scope = ["from", "to", "agents"];

    private static readonly (string Key, Measure Measure)[] GapBounds =
    [
        ("rms", Measure.RmsError), ("worst", Measure.WorstError), ("rms_over_uncoupled", Measure.RmsOverUncoupled),
        ("rms_over_centralized", Measure.RmsOverCentralized),
    ];

    private static readonly (string Key, Measure Measure)[] ErrorBounds =
        [.. GapBounds, ("nees", Measure.Nees), ("nees_at_least", Measure.NeesAtLeast)];

    public static string[] KeysOf(ExpectationKind kind) => kind switch
    {
        ExpectationKind.Error => [.. Scope, "state", .. ErrorBounds.Select(bound => bound.Key)],
        ExpectationKind.GapError => [.. Scope, "output", .. GapBounds.Select(bound => bound.Key)],
        ExpectationKind.Recovery => [.. Scope, "state", "output", "within", "time"],
        ExpectationKind.MissedDeadlines => [.. Scope, "at_most"],
        _ => [.. Scope, "at_least"],
    };

    public IEnumerable<Expectation> Read(Section table)
    {
        var kind = KindOf<ExpectationKind>(table, "kind", null, KeysOf);
        var window = terms.Window(table, kind is ExpectationKind.Error or ExpectationKind.GapError ? scenario.WarmUpSteps : 0);
        var agents = terms.Agents(table["agents"]);
        var scope = Describe(table, window, agents);
        switch (kind)
        {
            case ExpectationKind.MissedDeadlines when scenario.InMemory:
                throw table.Required("kind").Error("is missed-deadlines, but code in memory has no deadline; add a [[device]]");
            case ExpectationKind.MissedDeadlines:
                var most = table.Required("at_most").AsInteger(0, int.MaxValue);
                return [new($"missed deadlines ≤ {most}{scope}", Measure.MissedDeadlines, most, window, agents)];
            case ExpectationKind.SmallestGap when scenario.Plant is not VehicleSettings || agents is [1]:
                throw table.Required("kind").Error(
                    "is smallest-gap, which needs a plant of the kind vehicles, and one behind another");
            case ExpectationKind.SmallestGap:
                var least = table.Required("at_least").AsNumber(-Largest, Largest);
                return [new($"smallest gap ≥ {Show(least)} m{scope}", Measure.SmallestGap, least, window, agents)];
            case ExpectationKind.Recovery:
                return [Recovery(table, window, agents, scope)];
            default:
                return Errors(table, kind == ExpectationKind.GapError, window, agents, scope);
        }
    }

    private Expectation Recovery(Section table, StepWindow window, IReadOnlyList<int> agents, string scope)
    {
        table.Required("from");
        table.AllowOnlyOneOf("state", "output");
        var (ofGap, band, time) = (table["output"] is not null, table.Required("within").AsPositive(), table.Required("time"));
        if (window.First + terms.StepAt(time) >= window.End)
        {
            throw time.Error("ends after the steps that are judged, so the recovery could not be seen to last");
        }

        var (indices, what) = Subject(table, ofGap);
        var name = $"{what} error back within {Show(band)} in ≤ {Show(time.AsNumber())} s{scope}";
        return new(name, Measure.RecoveryTime, time.AsNumber(), window, agents)
        {
            OfGap = ofGap,
            Indices = indices,
            Band = band,
        };
    }

    private static string NameOf(Measure measure, string what, string bound) => measure switch
    {
        Measure.WorstError => $"worst {what} error ≤ {bound}",
        Measure.RmsOverUncoupled => $"RMS {what} error ≤ {bound} × uncoupled",
        Measure.RmsOverCentralized => $"RMS {what} error ≤ {bound} × centralized",
        Measure.Nees => $"NEES of {what} ≤ {bound}",
        Measure.NeesAtLeast => $"NEES of {what} ≥ {bound}",
        _ => $"RMS {what} error ≤ {bound}",
    };

    private List<Expectation> Errors(Section table, bool ofGap, StepWindow window, IReadOnlyList<int> agents, string scope)
    {
        var (indices, what) = Subject(table, ofGap);
        var expectations = new List<Expectation>();
        foreach (var (key, measure) in ErrorBounds)
        {
            if (table[key] is not { } entry)
            {
                continue;
            }

            if (design.WhyNot(measure) is { } obstacle)
            {
                throw entry.Error($"cannot be judged: {obstacle}");
            }

            var bound = entry.AsNumber(0, Largest);
            var name = NameOf(measure, what, Show(bound)) + scope;
            expectations.Add(new(name, measure, bound, window, agents)
            {
                OfGap = ofGap,
                Indices = indices,
                AwaitsWarmUp = table["from"] is null,
            });
        }

        var keys = (ofGap ? GapBounds : ErrorBounds).Select(bound => bound.Key);
        return expectations is []
            ? throw table.Error($"expect sets no bound; give any of {string.Join(", ", keys)}")
            : expectations;
    }

    private (int[] Indices, string What) Subject(Section table, bool ofGap)
    {
        var (key, names) = ofGap ? ("output", scenario.Layout.Gaps.Names) : ("state", terms.Spec.States);
        if (names.Count == 0)
        {
            throw table.Error("expect is on a gap, but no sensor of the design sees another agent");
        }

        if (!ofGap && table[key] is { IsList: true } list)
        {
            int[] states = [.. list.AsList().Select(item => IndexOf(item, names)).Distinct()];
            var joined = string.Join(", ", states.Select(state => names[state]));
            return states is [] ? throw list.Error("is empty") : (states, states.Length == 1 ? joined : $"({joined})");
        }

        var index = names.Count == 1 && table[key] is null ? 0 : IndexOf(table.Required(key), names);
        return ([index], !ofGap ? names[index] : names.Count == 1 ? "gap" : scenario.Layout.Gaps.Label(index));
    }

    private string Describe(Section table, StepWindow window, IReadOnlyList<int> agents)
    {
        var who = table["agents"] is null ? ""
            : agents.Count > 8 ? $", agents {AgentList.Ranges(agents)}"
            : $", {(agents.Count == 1 ? "agent" : "agents")} {string.Join(", ", agents)}";
        var (from, to) = (Show(scenario.TimeOf(window.First)), Show(scenario.TimeOf(window.End)));
        return who + (table["to"] is not null ? $", {from} to {to} s" : table["from"] is not null ? $", from {from} s" : "");
    }
}
