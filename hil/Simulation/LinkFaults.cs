using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Simulation;

/// <summary>
/// Draws each step's <see cref="Conditions"/>. They depend on the scenario and its seed alone, never on the devices.
/// </summary>
internal sealed class LinkFaults
{
    /// <summary>A message counts for a step when it arrives within this share of it.</summary>
    private const double DeadlineInStep = 0.5;

    /// <summary>A message that would take more steps than this is lost.</summary>
    private const int LongestLag = 10_000;

    private readonly FleetLayout layout;
    private readonly double[] latency;
    private readonly IReadOnlyList<Membership> members;
    private readonly (Fault Fault, Chance Chance, int[] Links, bool[] InBurst)[] faults;

    public LinkFaults(Scenario scenario)
    {
        layout = scenario.Layout;
        latency = new double[layout.Links];
        members = layout.IsOpen ? scenario.Members : [];
        Now = new Conditions(layout);
        faults = [.. from entry in scenario.Faults.Index()
                     where !entry.Item.StrikesSensors && !entry.Item.StrikesVehicles
                     let links = entry.Item.StruckLinks(layout)
                     select (entry.Item, Chance.OfFault(scenario, entry.Index), links, new bool[links.Length])];
    }

    public Conditions Now { get; }

    public void Draw(long step)
    {
        for (var index = 0; index < members.Count; index++)
        {
            Now.SetPresent(index + 1, members[index].Steps.Contains(step));
        }

        if (faults.Length == 0)
        {
            return;
        }

        Array.Clear(latency);
        Now.Absent.CopyTo(Now.Down, 0);
        Array.Clear(Now.ReferenceLost);
        Array.Fill(Now.Corruption, -1);
        Now.BrokerDown = false;
        foreach (var (fault, chance, links, inBurst) in faults)
        {
            if (fault.Window.Contains(step))
            {
                StrikeAgents(fault, chance);
                for (var index = 0; fault.StrikesLinks && index < links.Length; index++)
                {
                    latency[links[index]] += Latency(fault, chance, step, ref inBurst[index]);
                }
            }
            else if (fault.Kind == FaultKind.BrokerRestart && step < fault.Window.First
                && step + layout.Spec.DelaySteps >= fault.Window.First)
            {
                // These messages are still on their way when the broker stops.
                Array.Fill(latency, double.PositiveInfinity);
            }
        }

        for (var link = 0; link < latency.Length; link++)
        {
            var lag = Math.Ceiling(latency[link] / layout.Spec.SampleTime - DeadlineInStep);
            Now.Lag[link] = lag > LongestLag ? Conditions.Lost : (int)lag;
        }
    }

    private void StrikeAgents(Fault fault, Chance chance)
    {
        Now.BrokerDown |= fault.Kind == FaultKind.BrokerRestart;
        for (var index = 0; fault.Kind >= FaultKind.Kill && index < fault.Agents.Count; index++)
        {
            var agent = fault.Agents[index] - 1;
            Now.Down[agent] |= fault.Kind == FaultKind.Kill;
            Now.ReferenceLost[agent] |= fault.Kind == FaultKind.ReferenceLoss && chance.Hits(fault.Probability);
            if (fault.Kind == FaultKind.CorruptSerial && chance.Hits(fault.Probability))
            {
                Now.Corruption[agent] = chance.Uniform();
            }
        }
    }

    /// <summary>The seconds that a fault adds to one message; infinite when it takes the message.</summary>
    private double Latency(Fault fault, Chance chance, long step, ref bool inBurst)
    {
        switch (fault.Kind)
        {
            case FaultKind.Loss:
                return chance.Hits(fault.Probability) ? double.PositiveInfinity : 0;
            case FaultKind.BurstLoss:
                // Gilbert's two-state channel: a burst ends with the chance h/T in each step, and bursts fill the share p.
                var ends = layout.Spec.SampleTime / fault.Time;
                inBurst = step == fault.Window.First ? chance.Hits(fault.Probability)
                    : inBurst ? !chance.Hits(ends)
                    : chance.Hits(ends * fault.Probability / (1 - fault.Probability));
                return inBurst ? double.PositiveInfinity : 0;
            case FaultKind.Delay:
                return fault.Time + fault.Jitter * chance.Uniform();
            case FaultKind.Reorder:
                return chance.Hits(fault.Probability) ? layout.OvertakenAfter * layout.Spec.SampleTime : 0;
            default:
                return double.PositiveInfinity;
        }
    }
}
