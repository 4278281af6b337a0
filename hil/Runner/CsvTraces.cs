using EmbeddedObserver.Hil.Observers;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Runner;

/// <summary>
/// Streams a run into two CSV files: the samples as <c>eobs replay</c> reads them, and the estimates beside the truth with a
/// row per step and agent.
/// </summary>
internal sealed class CsvTraces(Scenario scenario, Stream samples, Stream estimates)
{
    private readonly ISampleTrace samplesFile = ObserverKinds.TraceFor(scenario, samples);
    private readonly NumberTable estimatesFile = new(estimates, Header(scenario.Layout));

    public void Add(long step, World world, IFleetUnderTest fleet)
    {
        samplesFile.Add(step, world);
        if (step % scenario.Rig.TraceEvery != 0)
        {
            return;
        }

        foreach (var agent in scenario.Rig.TraceAgents)
        {
            if (world.Conditions.Absent[agent - 1])
            {
                continue;
            }

            estimatesFile.Add(world.Time, agent);
            estimatesFile.Add(fleet.Estimates[agent]);
            estimatesFile.Add(world.Plant.Truth[agent]);
            estimatesFile.Add(world.Inputs[agent]);
            for (var state = 0; fleet.Covariances is not null && state < fleet.Estimates.Width; state++)
            {
                estimatesFile.Add(Math.Sqrt(fleet.Covariances[agent][state * (fleet.Estimates.Width + 1)]));
            }
        }
    }

    public void Complete()
    {
        samplesFile.Complete();
        estimatesFile.Complete();
    }

    private static string[] Header(FleetLayout layout) =>
    [
        "time", "agent", .. layout.Spec.States, .. layout.Spec.States.Select(state => $"true_{state}"), .. layout.Spec.Inputs,
        .. layout.TracksWindow ? layout.Spec.States.Select(state => $"{state}_std") : [],
    ];
}
