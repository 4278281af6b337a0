using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Runner;

/// <summary>
/// Streams a run into two CSV files: the samples with a row per step, as a log that <c>eobs replay</c> reads, and the estimates
/// beside the truth with a row per step and agent.
/// </summary>
internal sealed class CsvTraces
{
    private readonly RigSettings settings;
    private readonly NumberTable samplesFile;
    private readonly NumberTable estimatesFile;

    /// <summary>The links on which a traced agent has a relative sensor.</summary>
    private readonly int[] links;

    public CsvTraces(Scenario scenario, Stream samples, Stream estimates)
    {
        var (layout, model, agents) = (scenario.Layout, scenario.Design.Spec.Agent, scenario.Rig.TraceAgents);
        settings = scenario.Rig;
        links = [.. agents.SelectMany(agent => Enumerable.Range(layout.FirstLink(agent), layout.Degree(agent)))
            .Where(link => layout.Spec.RelativeSensing && layout.Neighbour(link) < layout.Owner(link))];
        estimatesFile = new NumberTable(
            estimates, ["time", "agent", .. model.States, .. model.States.Select(state => $"true_{state}"), .. model.Inputs]);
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

    public void Add(long step, FleetSamples samples, AgentTable truth, AgentTable estimates)
    {
        if (step % settings.TraceEvery != 0)
        {
            return;
        }

        samplesFile.Add(samples.Time);
        foreach (var agent in settings.TraceAgents)
        {
            samplesFile.Add(samples.Y[agent]);
            estimatesFile.Add(samples.Time, agent);
            estimatesFile.Add(estimates[agent]);
            estimatesFile.Add(truth[agent]);
            estimatesFile.Add(samples.U[agent]);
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

    public void Complete()
    {
        samplesFile.Complete();
        estimatesFile.Complete();
    }
}
