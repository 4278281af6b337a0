using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>
/// A design's regulator on states that come from elsewhere, for the loops that a closed loop is compared with. It poses as an
/// observer, so that its messages meet the same delay and the same faults. It never distrusts its states.
/// </summary>
internal sealed class PlainRegulator : IObserver, IRegulator
{
    private readonly int agent;
    private readonly AgentTable estimates;
    private readonly AgentTable predictions;
    private readonly ControllerSpec spec;
    private readonly LinearStep model;
    private readonly DenseRows absolute;
    private readonly DenseRows relative;
    private readonly double[] offset;
    private readonly double[][] neighbourOffsets;
    private readonly double[][] sent;
    private readonly double[] reference;
    private long steps;

    public PlainRegulator(FixedGainDesign design, int agent, AgentTable estimates, AgentTable predictions)
    {
        var (model, neighbours) = (design.Spec.Agent, design.Spec.Graph.Neighbours(agent));
        (this.agent, this.estimates, this.predictions, spec) = (agent, estimates, predictions, design.Spec.Controller!);
        Shape = new ObserverShape(
            model.States.Count, model.Outputs.Count, model.Inputs.Count, neighbours.Count, design.Spec.DelaySteps);
        this.model = new LinearStep(design.Sampled);
        (absolute, relative) =
            (new DenseRows(design.Controller!.Sampled.KAbsolute), new DenseRows(design.Controller.Sampled.KRelative));
        (offset, neighbourOffsets) = (spec.OffsetOf(agent), [.. neighbours.Select(spec.OffsetOf)]);
        sent = [.. Enumerable.Range(0, Shape.DelaySteps + 1).Select(_ => new double[Shape.States])];
        reference = new double[Shape.States];
        Reset();
    }

    public ObserverShape Shape { get; }

    public bool HasEstimate => !double.IsNaN(estimates[agent][0]);

    public uint GatedOutputs => 0;

    public uint RestartedOutputs => 0;

    public void Reset() => Array.Fill(reference, double.NaN);

    public void Measure(ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> prediction, Span<double> outputError)
    {
        predictions[agent].CopyTo(prediction);
        prediction.CopyTo(sent[steps++ % sent.Length]);
    }

    public void Correct(ReadOnlySpan<double> neighbours, Span<double> estimate) => estimates[agent].CopyTo(estimate);

    public bool Command(ReadOnlySpan<double> reference, ReadOnlySpan<double> neighbours, Span<double> command)
    {
        reference[..(double.IsNaN(reference[0]) ? 0 : Shape.States)].CopyTo(this.reference);
        Span<double> feedForward = stackalloc double[Shape.Inputs];
        reference[Shape.States..][..(double.IsNaN(reference[^1]) ? 0 : Shape.Inputs)].CopyTo(feedForward);
        feedForward.CopyTo(command);
        AddFeedback(neighbours, command);
        model.Advance(this.reference, feedForward);
        var valid = !double.IsNaN(command[0]);
        for (var input = 0; input < command.Length; input++)
        {
            var (min, max) = (spec.InputMin?[input] ?? double.MinValue, spec.InputMax?[input] ?? double.MaxValue);
            command[input] = valid ? Math.Clamp(command[input], min, max) : spec.Fallback[input];
        }

        return valid;
    }

    public void Predict(ReadOnlySpan<double> u)
    {
    }

    public double Innovation(int output) => double.NaN;

    public uint GatedNeighbourOutputs(int slot) => 0;

    // K_absolute (x̂ᵢ − r − oᵢ)[k] + K_relative Σⱼ ((x̄ᵢ − oᵢ) − (x̄ⱼ − oⱼ))[k − d]
    private void AddFeedback(ReadOnlySpan<double> neighbours, Span<double> command)
    {
        Span<double> deviation = stackalloc double[Shape.States];
        for (var state = 0; state < deviation.Length; state++)
        {
            deviation[state] = estimates[agent][state] - reference[state] - offset[state];
        }

        absolute.AddProduct(deviation, command);
        var own = sent[steps % sent.Length];
        for (var slot = 0; slot < Shape.Neighbours; slot++)
        {
            for (var state = 0; state < deviation.Length; state++)
            {
                deviation[state] =
                    own[state] - offset[state] - (neighbours[slot * Shape.SlotLength + state] - neighbourOffsets[slot][state]);
            }

            relative.AddProduct(double.IsNaN(deviation[0]) ? [] : deviation, command);
        }
    }
}
