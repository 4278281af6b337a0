using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>What one sensor of a spec measures, without noise. It may be shared between threads.</summary>
internal sealed class SensorFormulas(KalmanSpec spec, SensorSpec sensor)
{
    private readonly FormulaEvaluator evaluator = new(sensor.Formulas);

    public SensorSpec Spec => sensor;

    public int Outputs => evaluator.Count;

    /// <summary>The outputs for an agent in a state, and for a relative sensor the thing that it sees.</summary>
    public void Measure(
        int agent, ReadOnlySpan<double> state, ReadOnlySpan<double> input, ReadOnlySpan<double> otherState,
        ReadOnlySpan<double> otherParameters, Span<double> outputs) => evaluator.Evaluate(
        new FormulaArguments
        {
            State = state,
            Input = input,
            Parameters = spec.Parameters.Of(agent),
            OtherState = otherState,
            OtherParameters = otherParameters,
        },
        outputs);
}
