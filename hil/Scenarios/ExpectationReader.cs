using EmbeddedObserver.Files.Documents;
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
internal sealed class ExpectationReader(ScenarioTerms terms, Scenario scenario)
{
    private static readonly string[] Scope = ["from", "to", "agents"];

    private static readonly (string Key, Measure Measure)[] ErrorBounds =
        [("rms", Measure.RmsError), ("worst", Measure.WorstError), ("rms_over_uncoupled", Measure.RmsOverUncoupled)];

    public static string[] KeysOf(ExpectationKind kind) => kind switch
    {
        ExpectationKind.Error => [.. Scope, "state", .. ErrorBounds.Select(bound => bound.Key)],
        ExpectationKind.GapError => [.. Scope, "output", .. ErrorBounds.Select(bound => bound.Key)],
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

        var (index, what) = Subject(table, ofGap);
        var name = $"{what} error back within {Show(band)} in ≤ {Show(time.AsNumber())} s{scope}";
        return new(name, Measure.RecoveryTime, time.AsNumber(), window, agents) { OfGap = ofGap, Index = index, Band = band };
    }

    private List<Expectation> Errors(Section table, bool ofGap, StepWindow window, IReadOnlyList<int> agents, string scope)
    {
        var (index, what) = Subject(table, ofGap);
        var expectations = new List<Expectation>();
        foreach (var (key, measure) in ErrorBounds)
        {
            if (table[key]?.AsNumber(0, Largest) is { } bound)
            {
                var limit = Show(bound) + (measure == Measure.RmsOverUncoupled ? " × uncoupled" : "");
                var name = $"{(measure == Measure.WorstError ? "worst" : "RMS")} {what} error ≤ {limit}{scope}";
                expectations.Add(new(name, measure, bound, window, agents) { OfGap = ofGap, Index = index });
            }
        }

        return expectations is []
            ? throw table.Error("expect sets no bound; give rms, worst or rms_over_uncoupled")
            : expectations;
    }

    private (int Index, string What) Subject(Section table, bool ofGap)
    {
        var (key, names) = ofGap ? ("output", scenario.Layout.Gaps.Names) : ("state", terms.Spec.States);
        var index = names.Count == 1 && table[key] is null ? 0 : IndexOf(table.Required(key), names);
        return (index, !ofGap ? names[index] : names.Count == 1 ? "gap" : $"{names[index]} gap");
    }

    private string Describe(Section table, StepWindow window, IReadOnlyList<int> agents)
    {
        var who = table["agents"] is null ? ""
            : agents.Count > 8 ? $", {agents.Count} agents"
            : $", {(agents.Count == 1 ? "agent" : "agents")} {string.Join(", ", agents)}";
        var (from, to) = (Show(scenario.TimeOf(window.First)), Show(scenario.TimeOf(window.End)));
        return who + (table["to"] is not null ? $", {from} to {to} s" : table["from"] is not null ? $", from {from} s" : "");
    }
}
