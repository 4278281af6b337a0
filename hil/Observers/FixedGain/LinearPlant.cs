using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>
/// The spec's own model, sampled exactly: x⁺ = F x + G u + w. The leader's profile, as an acceleration, is every agent's first
/// input; in a closed loop it drives the reference instead.
/// </summary>
internal sealed class LinearPlant : IPlant
{
    private readonly Scenario scenario;
    private readonly bool knownInputs;
    private readonly Chance chance;
    private readonly LinearStep model;
    private readonly DenseRows disturbance;
    private readonly InputFormulas? formulas;
    private readonly AgentTable driven;
    private readonly double[] planned;
    private readonly double[] referenceState;

    public LinearPlant(Scenario scenario, FixedGainDesign design, ModelSettings settings)
    {
        var (spec, layout) = (design.Spec, scenario.Layout);
        (this.scenario, knownInputs, chance) = (scenario, settings.KnownInputs, Chance.OfPlant(scenario));
        model = new LinearStep(design.Sampled);

        // w has the covariance ∫₀ʰ e^{Aτ} B̄ R⁻¹ B̄ᵀ e^{Aᵀτ} dτ.
        var covariance = Exponential.Gramian(spec.Agent.A, spec.Agent.Bd.Congruence(spec.Weights.R.Inverse()), spec.SampleTime);
        disturbance = new DenseRows(settings.Disturbance * covariance.SemidefiniteFactor());
        (planned, referenceState) = (new double[layout.Inputs], new double[layout.States]);
        formulas = settings.Inputs;
        driven = new AgentTable(layout.Agents, layout.Inputs);
        Truth = new AgentTable(layout.Agents, layout.States);
        for (var index = 0; index < Truth.Values.Length; index++)
        {
            var (row, state) = Math.DivRem(index, layout.States);
            Truth.Values[index] = settings.Start[row][state] + settings.StartStd[state] * chance.Gaussian();
        }
    }

    public AgentTable Truth { get; }

    public void Plan(double time, AgentTable inputs, Span<double> reference)
    {
        planned.AsSpan(0, Math.Min(1, planned.Length)).Fill(scenario.Leader.DemandAt(time, scenario.SampleTime));
        inputs.Clear();
        for (var agent = 1; agent <= scenario.Layout.Agents; agent++)
        {
            planned.CopyTo(driven[agent]);
            formulas?.Evaluate(time, agent, Truth[agent], [], driven[agent]);
            if (knownInputs)
            {
                driven[agent].CopyTo(inputs[agent]);
            }
        }

        if (!reference.IsEmpty)
        {
            referenceState.CopyTo(reference);
            planned.CopyTo(reference[referenceState.Length..]);
        }
    }

    public void Advance(AgentTable? commands)
    {
        model.Advance(referenceState, planned);
        for (var agent = 1; agent <= scenario.Layout.Agents; agent++)
        {
            model.Advance(Truth[agent], (commands ?? driven)[agent]);
            disturbance.AddNoise(chance, Truth[agent]);
        }
    }
}
