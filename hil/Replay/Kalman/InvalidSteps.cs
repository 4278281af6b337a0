using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>Notices agents whose own nodes do not vouch for their estimates for much of a log.</summary>
/// <param name="fleet">The nodes.</param>
/// <param name="warmUpSteps">Each agent's first steps, in which it may still be converging.</param>
internal sealed class InvalidSteps(KalmanFleet fleet, long warmUpSteps)
{
    private const double Much = 0.05;

    private readonly long[] steps = new long[fleet.Answers.Length];
    private readonly long[] invalid = new long[fleet.Answers.Length];

    /// <summary>Call it after the fleet has taken a step.</summary>
    public void Add()
    {
        for (var index = 0; index < steps.Length; index++)
        {
            if (fleet.Answers[index] != Answer.Off)
            {
                steps[index]++;
                invalid[index] += fleet.ObserverOf(index + 1).IsValid || steps[index] <= warmUpSteps ? 0 : 1;
            }
        }
    }

    public IEnumerable<LogNote> Notes(string log)
    {
        List<int> agents = [.. Enumerable.Range(1, steps.Length).Where(agent => invalid[agent - 1] > Much * steps[agent - 1])];
        var count = agents.Sum(agent => invalid[agent - 1]);
        var percent = 100.0 * count / agents.Sum(agent => steps[agent - 1]);
        var text = Invariant($"the estimate of {AgentRanges.Describe(agents)} is not valid in {percent:0}% of the steps: ") +
            "a state is not seen by any sensor or is beyond runtime.max_std, or a sensor puts it in doubt";
        return agents.Count == 0 ? [] : [new LogNote(log, "not_valid", count, null, text)];
    }
}
