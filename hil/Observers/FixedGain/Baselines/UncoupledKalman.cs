using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Baselines;

/// <summary>A Kalman filter on each agent that uses the agent's own samples alone.</summary>
internal sealed class UncoupledKalman : IKalmanBaseline
{
    private readonly KalmanFilter[] filters;
    private readonly int outputs;

    public UncoupledKalman(FixedGainDesign design, FixedGainLayout layout)
    {
        var model = new KalmanModel(design);
        var sensing = Sensing.OfOneAgent(model);
        filters = [.. Enumerable.Range(0, layout.Agents).Select(_ => new KalmanFilter(model, sensing))];
        outputs = layout.Outputs;
        Rows = [.. Enumerable.Range(0, layout.Agents)
            .SelectMany(agent => sensing.Rows.Select(row => row with { Agent = agent }))];
        (Predictions, Estimates) = (new AgentTable(layout.Agents, layout.States), new AgentTable(layout.Agents, layout.States));
    }

    public string Name => "uncoupled Kalman";

    public IReadOnlyList<SensorRow> Rows { get; }

    /// <summary>The x̄ from which the last <see cref="Correct"/> started.</summary>
    public AgentTable Predictions { get; }

    public AgentTable Estimates { get; }

    public void Step(FleetSamples samples)
    {
        Correct(samples);
        Predict(samples);
    }

    /// <summary>The first half of a step, after which a regulator may set the samples' inputs.</summary>
    public void Correct(FleetSamples samples)
    {
        for (var agent = 1; agent <= filters.Length; agent++)
        {
            filters[agent - 1].Correct(samples.Y[agent], Predictions[agent], Estimates[agent]);
        }
    }

    public void Predict(FleetSamples samples)
    {
        for (var agent = 1; agent <= filters.Length; agent++)
        {
            filters[agent - 1].Predict(samples.U[agent]);
        }
    }

    public double NormalisedInnovation(int row) => filters[row / outputs].NormalisedInnovation(row % outputs);

    public void Reset() => Array.ForEach(filters, filter => filter.Reset());
}
