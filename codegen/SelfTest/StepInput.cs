using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.SelfTest;

/// <summary>All that one agent takes in during one step.</summary>
internal sealed record StepInput(double[] Y, double[] Z, double[] Neighbours, double[] Reference, double[] U)
{
    /// <summary>A step in which every value is missing.</summary>
    public static StepInput Missing(ObserverShape shape) => new(
        NaNs(shape.Outputs), NaNs(shape.Neighbours * shape.Outputs), NaNs(shape.Neighbours * shape.SlotLength),
        NaNs(shape.States + shape.Inputs), NaNs(shape.Inputs));

    /// <summary>Takes an observer through the step.</summary>
    public StepOutput Run(IObserver observer)
    {
        var (n, m, p, slots, _) = observer.Shape;
        var (prediction, error, estimate) = (new double[n], new double[m], new double[n]);
        var command = new double[observer is IRegulator ? p : 0];
        observer.Measure(Y, Z, prediction, error);
        observer.Correct(Neighbours, estimate);
        var commandIsValid = observer is IRegulator regulator && regulator.Command(Reference, Neighbours, command);
        uint[] flags =
        [
            observer.HasEstimate ? 1u : 0u, commandIsValid ? 1u : 0u, observer.RestartedOutputs, observer.GatedOutputs,
            .. Enumerable.Range(0, slots).Select(observer.GatedNeighbourOutputs),
        ];
        var output = new StepOutput(prediction, error, estimate, [.. Enumerable.Range(0, m).Select(observer.Innovation)], command, flags);
        observer.Predict(U);
        return output;
    }

    private static double[] NaNs(int count) => [.. Enumerable.Repeat(double.NaN, count)];
}

/// <summary>All that it gives out. The flags are: has an estimate, command is valid, restarted, gated, and gated per slot.</summary>
internal sealed record StepOutput(
    double[] Prediction, double[] Error, double[] Estimate, double[] Innovation, double[] Command, uint[] Flags)
{
    public IEnumerable<double> Values => [.. Prediction, .. Error, .. Estimate, .. Innovation, .. Command];
}
