using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>Streams the samples into a sample table, from which <c>eobs replay</c> gives the same estimates.</summary>
internal sealed class SampleTableCsv(Scenario scenario, SampleTableWriter table) : ISampleTrace
{
    private readonly KalmanSpec spec = ((KalmanLayout)scenario.Layout).Spec;
    private readonly HashSet<int> traced = [.. scenario.Rig.TraceAgents];

    public void Add(long step, World world)
    {
        var samples = ((KalmanWorld)world).Samples;
        for (var index = 0; step % scenario.Rig.TraceEvery == 0 && index < samples.Count; index++)
        {
            if (traced.Contains(samples[index].Agent))
            {
                table.Write(samples[index], samples.Values(index), samples.Std(index));
            }
        }

        // Replay runs an agent from its first row to its last.
        foreach (var agent in scenario.Rig.TraceAgents)
        {
            var steps = scenario.Members[agent - 1].Steps;
            if ((step == steps.First || step == steps.End - 1) && !HasSample(samples, agent))
            {
                var sensor = Math.Max(0, spec.Sensors.ToList().FindIndex(one => one.IsOn(agent)));
                table.Write(new SampleHeader(agent, sensor, 0, world.Time), [], []);
            }
        }
    }

    public void Complete() => table.Dispose();

    private static bool HasSample(KalmanSamples samples, int agent) =>
        Enumerable.Range(0, samples.Count).Any(index => samples[index].Agent == agent);
}
