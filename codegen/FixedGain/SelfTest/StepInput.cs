using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.FixedGain.SelfTest;

/// <summary>All that one agent takes in during one step.</summary>
internal sealed record StepInput(double[] Y, double[] Z, double[] Neighbours, double[] Reference, double[] U)
{
    /// <summary>Takes an observer through the step, and reports on the gates of its first slots.</summary>
    public StepOutput Run(IObserver observer, int reportedSlots = 2)
    {
        var (n, m, p, slots, _) = observer.Shape;
        var (prediction, error, estimate) = (new double[n], new double[m], new double[n]);
        var command = new double[observer is IRegulator ? p : 0];
        observer.Measure(Y, Z, prediction, error);
        observer.Correct(Neighbours, estimate);
        var commandIsValid = observer is IRegulator regulator && regulator.Command(Reference, Neighbours, command);
        var monitor = (IEstimateMonitor)observer;
        uint[] flags =
        [
            observer.HasEstimate ? 1u : 0u, commandIsValid ? 1u : 0u, observer.RestartedOutputs, observer.GatedOutputs,
            (uint)monitor.Status,
            .. Enumerable.Range(0, reportedSlots).Select(slot => slot < slots ? observer.GatedNeighbourOutputs(slot) : 0),
        ];
        var output = new StepOutput(
            prediction, error, estimate, [.. Enumerable.Range(0, m).Select(observer.Innovation)], command, flags,
            monitor.Status, monitor.StatusOutputs);
        observer.Predict(U);
        return output;
    }
}

/// <summary>
/// All that it gives out. The flags are: has an estimate, command is valid, restarted, gated, status, and gated per slot.
/// </summary>
internal sealed record StepOutput(
    double[] Prediction, double[] Error, double[] Estimate, double[] Innovation, double[] Command, uint[] Flags,
    EstimateStatus Status, uint StatusOutputs)
{
    public IEnumerable<double> Values => [.. Prediction, .. Error, .. Estimate, .. Innovation, .. Command];
}
