using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Simulation;

/// <summary>What one sensor fault does to a value.</summary>
/// <param name="fault">The fault.</param>
/// <param name="chance">Its own random numbers.</param>
/// <param name="outputs">The most values that a sample has.</param>
/// <param name="sampleTime">In seconds.</param>
internal sealed class FaultEffect(Fault fault, Chance chance, int outputs, double sampleTime)
{
    private readonly double[] shared = [.. Enumerable.Range(0, outputs).Select(_ => fault.Size * chance.Gaussian())];
    private long stepsSinceStart;

    /// <summary>Call it once in every step, before <see cref="Apply"/>.</summary>
    /// <returns>Whether the fault acts in this step.</returns>
    public bool Begin(long step)
    {
        if (!fault.Window.Contains(step))
        {
            return false;
        }

        stepsSinceStart = step - fault.Window.First;
        if (fault.Kind == FaultKind.SharedError)
        {
            // A first-order Gauss–Markov process, the usual model of a satellite receiver's slow error.
            var memory = Math.Exp(-sampleTime / fault.Time);
            for (var output = 0; output < shared.Length; output++)
            {
                shared[output] = memory * shared[output] + fault.Size * Math.Sqrt(1 - memory * memory) * chance.Gaussian();
            }
        }

        return true;
    }

    /// <param name="value">What the sound sensor gives.</param>
    /// <param name="output">Which of its outputs that is.</param>
    /// <param name="frozen">Where a freeze keeps this output's first value.</param>
    public double Apply(double value, int output, ref double? frozen) => fault.Kind switch
    {
        FaultKind.Noise => value + fault.Size * chance.Gaussian(),
        FaultKind.SharedError => value + shared[output],
        FaultKind.Bias => value + fault.Size + fault.Drift * stepsSinceStart * sampleTime,
        FaultKind.Quantisation => Math.Round(value / fault.Size) * fault.Size,
        FaultKind.Outliers => chance.Hits(fault.Probability) ? value + (chance.Hits(0.5) ? fault.Size : -fault.Size) : value,
        FaultKind.Freeze => frozen ??= value,
        _ => double.NaN,
    };
}
