using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>Streams the samples into a CSV file with a row per step, as a log that <c>eobs replay</c> reads.</summary>
internal sealed class SamplesCsv : ISampleTrace
{
    private readonly RigSettings settings;
    private readonly NumberTable samplesFile;

    /// <summary>The links on which a traced agent has a relative sensor.</summary>
    private readonly int[] links;

    public SamplesCsv(Scenario scenario, Stream samples)
    {
        var layout = (FixedGainLayout)scenario.Layout;
        var (model, agents) = (layout.Spec.Agent, scenario.Rig.TraceAgents);
        settings = scenario.Rig;
        links = [.. agents.SelectMany(agent => Enumerable.Range(layout.FirstLink(agent), layout.Degree(agent)))
            .Where(link => layout.Spec.RelativeSensing && layout.Neighbour(link) < layout.Owner(link))];
        samplesFile = new NumberTable(samples,
        [
            "time",
            .. from agent in agents from output in model.Outputs select $"y_{output}_{agent}",
            .. from agent in agents from input in model.Inputs select $"u_{input}_{agent}",
            .. from link in links
               from output in model.Outputs
               select $"gap_{output}_{layout.Owner(link)}_to_{layout.Neighbour(link)}",
        ]);
    }

    public void Add(long step, World world)
    {
        if (step % settings.TraceEvery != 0)
        {
            return;
        }

        var samples = ((FixedGainWorld)world).Samples;
        samplesFile.Add(samples.Time);
        foreach (var agent in settings.TraceAgents)
        {
            samplesFile.Add(samples.Y[agent]);
        }

        foreach (var agent in settings.TraceAgents)
        {
            samplesFile.Add(samples.U[agent]);
        }

        // A gap is C(xⱼ − xᵢ) = −zᵢⱼ, which is positive for a vehicle ahead.
        foreach (var link in links)
        {
            foreach (var z in samples.ZOfLink(link))
            {
                samplesFile.Add(-z);
            }
        }
    }

    public void Complete() => samplesFile.Complete();
}
