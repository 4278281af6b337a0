using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>
/// Forms C x from the non-zero entries alone, so that a state which is unknown spoils only the outputs that use it.
/// </summary>
internal sealed class OutputMap(AgentModel model)
{
    private readonly (int State, double Factor)[][] rows =
        [.. model.C.EnumerateRows()
            .Select(row => row.Select((factor, state) => (state, factor)).Where(term => term.factor != 0).ToArray())];

    public double Of(int output, ReadOnlySpan<double> state)
    {
        var sum = 0.0;
        foreach (var (index, factor) in rows[output])
        {
            sum += factor * state[index];
        }

        return sum;
    }

    /// <summary>C(x̂ − x), which keeps its digits where the states are large.</summary>
    public double OfError(int output, ReadOnlySpan<double> estimate, ReadOnlySpan<double> truth)
    {
        var sum = 0.0;
        foreach (var (index, factor) in rows[output])
        {
            sum += factor * (estimate[index] - truth[index]);
        }

        return sum;
    }
}
