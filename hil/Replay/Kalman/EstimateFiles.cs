using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Samples;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay.Kalman;

/// <summary>Writes each present agent's estimate of itself, and of the others that it tracks.</summary>
internal sealed class EstimateFiles : IDisposable
{
    private readonly KalmanFleet fleet;
    private readonly Roster roster;
    private readonly CsvWriter? own;
    private readonly CsvWriter? others;
    private readonly int[] tracked;
    private readonly double[] state;
    private readonly double[] covariance;

    public EstimateFiles(KalmanFleet fleet, Roster roster, ReplayStreams streams)
    {
        var states = roster.Spec.States;
        this.fleet = fleet;
        this.roster = roster;
        tracked = new int[fleet.ObserverOf(1).Shape.MaxOthers];
        state = new double[states.Count];
        covariance = new double[states.Count * states.Count];
        own = streams.Estimates is null ? null : new CsvWriter(streams.Estimates);
        others = streams.Others is null ? null : new CsvWriter(streams.Others);
        string[] columns = [.. states, .. states.Select(name => $"{name}_std")];
        own?.Header(["time", "agent", .. columns, "valid"]);
        others?.Header(["time", "agent", "other", .. columns]);
    }

    /// <summary>Call it after the fleet has taken the step.</summary>
    public void Add(double time)
    {
        for (var agent = 1; agent <= fleet.Answers.Length; agent++)
        {
            if (fleet.Answers[agent - 1] == Answer.Off)
            {
                continue;
            }

            if (own is not null)
            {
                own.Time(time);
                own.Number(roster.NumberOf(agent));
                AddEstimate(own, fleet.Estimates[agent], fleet.Covariances[agent]);
                own.Number(fleet.ObserverOf(agent).IsValid ? 1 : 0);
                own.EndRow();
            }

            if (others is not null && fleet.ObserverOf(agent).HasEstimate)
            {
                AddOthers(others, time, agent);
            }
        }
    }

    public void Dispose()
    {
        own?.Dispose();
        others?.Dispose();
    }

    private static void AddEstimate(CsvWriter csv, ReadOnlySpan<double> estimate, ReadOnlySpan<double> matrix)
    {
        csv.Numbers(estimate);
        for (var index = 0; index < estimate.Length; index++)
        {
            csv.Number(Math.Sqrt(matrix[index * (estimate.Length + 1)]));
        }
    }

    private void AddOthers(CsvWriter csv, double time, int agent)
    {
        var observer = fleet.ObserverOf(agent);
        var agents = tracked.AsSpan(0, observer.GetOthers(tracked));
        agents.Sort();
        foreach (var other in agents)
        {
            if (observer.GetState(other, state) && observer.GetCovariance(other, covariance))
            {
                csv.Time(time);
                csv.Numbers([roster.NumberOf(agent), roster.NumberOf(other)]);
                AddEstimate(csv, state, covariance);
                csv.EndRow();
            }
        }
    }
}
