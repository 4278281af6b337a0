using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Scoring;

/// <summary>The errors of one agent's estimate. Each is NaN when the estimate or the truth is missing.</summary>
internal sealed class StateErrors(FleetLayout layout)
{
    private readonly bool[] isAngle = [.. Enumerable.Range(0, layout.States).Select(layout.AngleStates.Contains)];

    /// <summary>x̂ − x; for an angle, the shorter way round.</summary>
    public double Of(int state, ReadOnlySpan<double> estimate, ReadOnlySpan<double> truth) =>
        isAngle[state] ? Angle.Wrap(estimate[state] - truth[state]) : estimate[state] - truth[state];

    /// <summary>The length of the error in several states.</summary>
    public double Distance(ReadOnlySpan<int> states, ReadOnlySpan<double> estimate, ReadOnlySpan<double> truth)
    {
        var squares = 0.0;
        foreach (var state in states)
        {
            var error = Of(state, estimate, truth);
            squares += error * error;
        }

        return Math.Sqrt(squares);
    }

    /// <summary>
    /// √(eᵀP⁻¹e / m) over m states, whose mean square is the NEES. It is infinite for a P that is not positive definite.
    /// </summary>
    public double Normalised(
        ReadOnlySpan<int> states, ReadOnlySpan<double> estimate, ReadOnlySpan<double> truth, ReadOnlySpan<double> covariance)
    {
        if (double.IsNaN(Distance(states, estimate, truth)))
        {
            return double.NaN;
        }

        // With P = LLᵀ, formed row by row, the whitened error L⁻¹e has the squared length eᵀP⁻¹e.
        var count = states.Length;
        Span<double> factor = stackalloc double[count * count];
        Span<double> whitened = stackalloc double[count];
        var squares = 0.0;
        for (var row = 0; row < count; row++)
        {
            var factorRow = factor.Slice(row * count, count);
            for (var column = 0; column <= row; column++)
            {
                var rest = covariance[states[row] * isAngle.Length + states[column]]
                    - Dot(factorRow[..column], factor[(column * count)..]);
                factorRow[column] = column < row ? rest / factor[column * count + column] : Math.Sqrt(rest);
            }

            var unexplained = Of(states[row], estimate, truth) - Dot(factorRow[..row], whitened);
            if (factorRow[row] == 0 && unexplained == 0)
            {
                // A state that is known exactly, and rightly so, adds nothing.
                factorRow[row] = 1;
            }

            whitened[row] = unexplained / factorRow[row];
            squares += whitened[row] * whitened[row];
        }

        return double.IsNaN(squares) ? double.PositiveInfinity : Math.Sqrt(squares / count);
    }

    private static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var sum = 0.0;
        for (var index = 0; index < first.Length; index++)
        {
            sum += first[index] * second[index];
        }

        return sum;
    }
}
