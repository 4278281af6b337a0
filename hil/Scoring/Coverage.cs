using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>Where an estimator had no estimate although the truth was known.</summary>
/// <param name="Estimator">Its name.</param>
/// <param name="Agents">Those of which it had none in at least one step.</param>
/// <param name="Share">The share of these agents' steps in which it had none.</param>
internal sealed record MissingEstimates(string Estimator, IReadOnlyList<int> Agents, double Share);

/// <summary>Counts the estimates that are missing, so that estimators can be compared where all of them have one.</summary>
internal sealed class Coverage(FleetLayout layout, IFleetEstimator[] estimators)
{
    private readonly long[] judged = new long[layout.Agents];
    private readonly long[][] missing = Array.ConvertAll(estimators, _ => new long[layout.Agents]);
    private readonly AgentTable[] estimates = Array.ConvertAll(estimators, estimator => estimator.Estimates);
    private readonly AgentTable shared = new(layout.Agents, layout.States);

    /// <summary>Counts a step.</summary>
    /// <returns>The truth of the agents on which the estimators can be compared; the same table if that is all of them.</returns>
    public AgentTable Add(AgentTable truth)
    {
        var common = truth;
        for (var agent = 1; agent <= judged.Length; agent++)
        {
            if (double.IsNaN(truth[agent][0]) && !truth[agent].ContainsAnyExcept(double.NaN))
            {
                continue;
            }

            judged[agent - 1]++;
            var without = CountMissing(agent);
            if (without > 0 && without < estimates.Length)
            {
                if (common == truth)
                {
                    truth.Values.CopyTo(shared.Values, 0);
                    common = shared;
                }

                shared[agent].Fill(double.NaN);
            }
        }

        return common;
    }

    public IEnumerable<MissingEstimates> Missing()
    {
        foreach (var (estimator, counts) in estimators.Zip(missing))
        {
            int[] agents = [.. Enumerable.Range(1, judged.Length).Where(agent => counts[agent - 1] > 0)];
            if (agents.Length > 0)
            {
                yield return new(estimator.Name, agents, (double)counts.Sum() / agents.Sum(agent => judged[agent - 1]));
            }
        }
    }

    private int CountMissing(int agent)
    {
        var without = 0;
        for (var index = 0; index < estimates.Length; index++)
        {
            if (double.IsNaN(estimates[index][agent][0]))
            {
                missing[index][agent - 1]++;
                without++;
            }
        }

        return without;
    }
}
