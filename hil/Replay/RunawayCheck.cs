using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay;

/// <summary>Notices observers that have lost their samples for good, as fixed gains can when most steps have none.</summary>
internal sealed class RunawayCheck(FixedGainDesign design, MemoryFleet fleet)
{
    public const string Kind = "diverged";

    private const double Deviations = 1e4;
    private const int Samples = 30;

    private readonly double[] limits = [.. design.Sampled.ResidualStd.Own.Select(std => Deviations * std)];
    private readonly int[] strikes = new int[design.Spec.Graph.Agents];
    private (int Agent, double Time)? first;

    /// <summary>Call it after the fleet has taken the step.</summary>
    public void Add(double time)
    {
        for (var agent = 1; first is null && agent <= strikes.Length; agent++)
        {
            var (innovations, isFar, isNear) = (fleet.ResultOf(agent).Innovation, false, false);
            for (var output = 0; output < limits.Length; output++)
            {
                isFar |= Math.Abs(innovations[output]) > limits[output];
                isNear |= Math.Abs(innovations[output]) <= limits[output];
            }

            strikes[agent - 1] = isFar ? strikes[agent - 1] + 1 : isNear ? 0 : strikes[agent - 1];
            first = strikes[agent - 1] == Samples ? (agent, time) : null;
        }
    }

    public IEnumerable<LogNote> Notes(string file) => first is var (agent, time)
        ? [new LogNote(file, Kind, 1, null,
            FormattableString.Invariant($"by {time:0.###} s agent {agent}'s estimate has run away from its samples; ") +
            "the gains need a sample in most steps, so design for the sensor's own rate, and check its units")]
        : [];
}
