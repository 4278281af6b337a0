using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>
/// The model of a Kalman spec, with each agent's parameters and the noise that the spec assumes. Agents that are yet to join, or
/// have left, move all the same.
/// </summary>
internal sealed class FormulaPlant : IPlant
{
    private readonly Scenario scenario;
    private readonly KalmanLayout layout;
    private readonly InputFormulas? formulas;
    private readonly Chance chance;
    private readonly AgentMotion[] motions;
    private readonly AgentTable states;
    private readonly AgentTable planned;
    private readonly double[] referenceState;
    private readonly double[] referenceInput;

    public FormulaPlant(Scenario scenario, ModelSettings settings)
    {
        this.scenario = scenario;
        layout = (KalmanLayout)scenario.Layout;
        formulas = settings.Inputs;
        chance = Chance.OfPlant(scenario);
        states = new AgentTable(layout.Agents, layout.States);
        for (var index = 0; index < states.Values.Length; index++)
        {
            var (row, state) = Math.DivRem(index, layout.States);
            states.Values[index] = settings.Start[row][state] + settings.StartStd[state] * chance.Gaussian();
        }

        motions = [.. layout.Spec.Parameters.Rows.Select((parameters, row) =>
            new AgentMotion(layout.Spec, parameters, states[row + 1].ToArray(), settings.Disturbance))];
        planned = new AgentTable(layout.Agents, layout.Inputs);
        referenceState = new double[layout.States];
        referenceInput = new double[layout.Inputs];
        Truth = new AgentTable(layout.Agents, layout.States);
    }

    public AgentTable Truth { get; }

    public void Plan(double time, AgentTable inputs, Span<double> reference)
    {
        referenceInput.AsSpan(0, Math.Min(1, layout.Inputs)).Fill(scenario.Leader.DemandAt(time, scenario.SampleTime));
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            foreach (var angle in layout.AngleStates)
            {
                states[agent][angle] = Angle.Wrap(states[agent][angle]);
            }

            referenceInput.CopyTo(planned[agent]);
            formulas?.Evaluate(time, agent, states[agent], layout.Spec.Parameters.Of(agent), planned[agent]);
            RefuseNonFinite(states[agent], layout.Spec.States, agent, time);
            RefuseNonFinite(planned[agent], layout.Spec.Inputs, agent, time);
        }

        states.Values.CopyTo(Truth.Values, 0);
        planned.Values.CopyTo(inputs.Values, 0);
        if (!reference.IsEmpty)
        {
            referenceState.CopyTo(reference);
            referenceInput.CopyTo(reference[layout.States..]);
        }
    }

    public void Advance(AgentTable? commands)
    {
        if (scenario.ClosedLoop)
        {
            motions[0].Advance(referenceState, referenceInput, chance: null);
        }

        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            motions[(agent - 1) % motions.Length].Advance(states[agent], (commands ?? planned)[agent], chance);
        }
    }

    /// <summary>A truth that is not a number would be passed over as unknown, and the run might pass.</summary>
    private void RefuseNonFinite(ReadOnlySpan<double> values, IReadOnlyList<string> names, int agent, double time)
    {
        for (var index = 0; index < values.Length; index++)
        {
            if (!double.IsFinite(values[index]))
            {
                throw new InputException(
                    $"{scenario.Files[0]}: the true {names[index]} of agent {agent} has no finite value at " +
                    $"{ScenarioTerms.Show(time)} s; check plant.start, plant.inputs and the spec's dynamics");
            }
        }
    }
}
