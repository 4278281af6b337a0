using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Logs;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay.FixedGain;

/// <summary>Counts the samples that reached the fixed-gain observers of a replay and did not enter an estimate.</summary>
internal sealed class UnusedSamples(FixedGainDesign design, MemoryFleet fleet)
{
    private readonly IReadOnlyList<string> outputs = design.Spec.Agent.Outputs;
    private readonly long[] own = new long[design.Spec.Agent.Outputs.Count];
    private readonly long[] rejected = new long[design.Spec.Agent.Outputs.Count];
    private readonly long[] rejectedByAgent = new long[design.Spec.Graph.Agents];

    /// <summary>By output, the relative samples that came before any agent knew where it was.</summary>
    private readonly long[] unanchored = new long[design.Spec.Agent.Outputs.Count];
    private long rejectedLinks;

    /// <summary>Call it after the fleet has taken the step.</summary>
    public void Add(FleetSamples samples)
    {
        for (var agent = 1; agent <= rejectedByAgent.Length; agent++)
        {
            var result = fleet.ResultOf(agent);
            rejectedLinks += fleet.GatedNeighboursOf(agent);
            rejectedByAgent[agent - 1] += uint.PopCount(result.GatedOutputs);
            for (var output = 0; output < own.Length; output++)
            {
                own[output] += double.IsFinite(result.Innovation[output]) ? 1 : 0;
                rejected[output] += (result.GatedOutputs >> output) & 1;
            }
        }

        for (var output = 0; output < own.Length && design.Spec.Agent.X0 is null; output++)
        {
            for (var place = output; own[output] == 0 && place < samples.Z.Length; place += own.Length)
            {
                unanchored[output] += double.IsFinite(samples.Z[place]) ? 1 : 0;
            }
        }
    }

    public IEnumerable<LogNote> Notes(string file)
    {
        foreach (var (output, name) in outputs.Index())
        {
            if (unanchored[output] > 0)
            {
                var when = own[output] == 0 ? "no agent ever had" : "they came before any agent had";
                var text = Invariant($"{unanchored[output]:N0} relative samples of {name} were never used: {when} a sample of ")
                    + $"{name} of its own to start from. Give one agent such a sample, or give agent.x0";
                yield return new LogNote(file, "relative_samples_unused", unanchored[output], null, text);
            }
        }

        if (rejected.Sum() is var total and > 0)
        {
            var counts = outputs.Index().Where(output => rejected[output.Index] > 0)
                .Select(output => Invariant($"{rejected[output.Index]:N0} of {own[output.Index]:N0} samples of {output.Item}"));
            var worst = Array.IndexOf(rejectedByAgent, rejectedByAgent.Max());
            var whose = rejectedByAgent.Length > 1 ? Invariant($"; {rejectedByAgent[worst]:N0} were agent {worst + 1}'s") : "";
            yield return new LogNote(file, "gated", total, null, $"the gate rejected {string.Join(" and ", counts)}{whose}");
        }

        if (rejectedLinks > 0)
        {
            var text = Invariant($"a term of a neighbour or a relative sensor was rejected {rejectedLinks:N0} times");
            yield return new LogNote(file, "gated_neighbours", rejectedLinks, null, text);
        }
    }
}
