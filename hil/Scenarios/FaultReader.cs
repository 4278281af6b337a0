using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Signals;
using static EmbeddedObserver.Hil.Scenarios.ScenarioTerms;

namespace EmbeddedObserver.Hil.Scenarios;

/// <summary>Reads a scenario's [[fault]] tables.</summary>
internal static class FaultReader
{
    private static readonly string[] OfSensor = ["from", "to", "agents", "sensor", "outputs"];
    private static readonly string[] OfLink = ["from", "to", "agents"];

    public static string[] KeysOf(FaultKind kind) => kind switch
    {
        FaultKind.Noise => [.. OfSensor, "std"],
        FaultKind.SharedError => [.. OfSensor, "std", "correlation_time"],
        FaultKind.Bias => [.. OfSensor, "size", "drift"],
        FaultKind.Quantisation => [.. OfSensor, "resolution"],
        FaultKind.Outliers => [.. OfSensor, "size", "probability"],
        FaultKind.Freeze or FaultKind.Outage => OfSensor,
        FaultKind.BurstLoss => [.. OfLink, "probability", "burst_time"],
        FaultKind.Delay => [.. OfLink, "delay", "jitter"],
        FaultKind.Partition or FaultKind.Kill => OfLink,
        FaultKind.Push => [.. OfLink, "acceleration"],
        FaultKind.CutIn => [.. OfLink, "gap"],
        FaultKind.BrokerRestart => ["from", "to"],
        _ => [.. OfLink, "probability"],
    };

    public static Fault Read(Section table, ScenarioTerms terms, IDesignTerms design)
    {
        var kind = KindOf<FaultKind>(table, "kind", null, KeysOf);
        var needsAgents = kind is FaultKind.Partition or FaultKind.Kill or FaultKind.CutIn;
        var agents = terms.Agents(needsAgents ? table.Required("agents") : table["agents"]);
        if (kind == FaultKind.CutIn && !design.SeesStrangers)
        {
            throw table.Required("kind").Error("is cut-in, which needs a Kalman design with a sensor of the vehicle ahead");
        }

        var fault = new Fault(kind, terms.Window(table, 0), agents) { Label = Entry.NameOf(kind).Replace('-', ' ') };
        fault = KeysOf(kind).Contains("probability")
            ? fault with { Probability = table.Required("probability").AsNumber(0, 1) }
            : fault;
        return fault.StrikesSensors ? OnSensors(design.ChooseSensors(fault, table), table) : OnLinks(fault, table, design.Layout);
    }

    /// <summary>The outputs that a sensor fault names, from 0; all of them where it names none.</summary>
    public static int[] Outputs(Section table, IReadOnlyList<string> names)
    {
        int[] outputs =
            [.. table["outputs"]?.AsList().Select(name => IndexOf(name, names)).Distinct() ?? Enumerable.Range(0, names.Count)];
        return outputs is [] ? throw table.Required("outputs").Error("is empty") : outputs;
    }

    private static Fault OnSensors(Fault fault, Section table)
    {
        return fault.Kind switch
        {
            FaultKind.Noise => fault with { Size = table.Required("std").AsNumber(0, Largest) },
            FaultKind.SharedError => fault with
            {
                Size = table.Required("std").AsNumber(0, Largest),
                Time = table["correlation_time"]?.AsNumber(0, Largest) ?? 0,
            },
            FaultKind.Bias => fault with
            {
                Size = (table["drift"] is null ? table.Required("size") : table["size"])?.AsNumber(-Largest, Largest) ?? 0,
                Drift = table["drift"]?.AsNumber(-Largest, Largest) ?? 0,
            },
            FaultKind.Quantisation => fault with { Size = table.Required("resolution").AsNumber(1 / Largest, Largest) },
            FaultKind.Outliers => fault with { Size = table.Required("size").AsNumber(0, Largest) },
            _ => fault,
        };
    }

    private static Fault OnLinks(Fault fault, Section table, FleetLayout layout)
    {
        var (step, share) = (layout.Spec.SampleTime, $"{Show(100 * fault.Probability)}% ");
        switch (fault.Kind)
        {
            case FaultKind.BurstLoss:
                // The pauses between bursts last at least one step each.
                var burst = table.Required("burst_time").AsNumber(step, Largest);
                table.Required("probability").AsNumber(0, Math.Round(burst / (burst + step), 6));
                return fault with { Time = burst, Label = share + fault.Label };
            case FaultKind.Delay:
                var delay = (table["jitter"] is null ? table.Required("delay") : table["delay"])?.AsNumber(0, Largest) ?? 0;
                var jitter = table["jitter"]?.AsNumber(0, Largest) ?? 0;
                var range = jitter > 0 ? $" to {Show(delay + jitter)}" : "";
                return fault with { Time = delay, Jitter = jitter, Label = $"delay {Show(delay)}{range} s" };
            case FaultKind.Partition when fault.StruckLinks(layout) is []:
                throw table.Required("agents").Error("cuts no link; name the agents on one side of the partition");
            case FaultKind.ReferenceLoss when layout.Controller is null:
                throw table.Required("kind").Error(
                    "is reference-loss, but the design has no [controller], so there is no reference");
            case FaultKind.Push:
                var push = table.Required("acceleration").AsNumber(-100, 100);
                return fault with { Size = push, Label = $"push of {Show(push)} m/s²" };
            case FaultKind.CutIn when fault.Agents is [1] && !layout.IsOpen:
                throw table.Required("agents").Error("names the first vehicle, but a stranger cuts in between two");
            case FaultKind.CutIn:
                return fault with { Gap = table["gap"]?.AsNumber(0.1, 1000), Label = "stranger ahead" };
            case FaultKind.Kill:
                return fault with { Label = "node off" };
            case FaultKind.CorruptSerial:
                return fault with { Label = share + "corrupt serial frames" };
            default:
                return table["probability"] is null ? fault : fault with { Label = share + fault.Label };
        }
    }
}
