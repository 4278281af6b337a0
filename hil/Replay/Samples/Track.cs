using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>The recent values of one quantity, to be read at other times than their own.</summary>
/// <param name="step">A time must lie within half of this from a value's.</param>
/// <param name="reach">The longest time between two values that a straight line may bridge.</param>
/// <param name="memory">How long before the newest value it may still be read.</param>
/// <param name="isAngle">Whether the line takes the shorter way round.</param>
internal sealed class Track(double step, double reach, double memory, bool isAngle)
{
    /// <summary>Keeps a value that lies exactly half way from falling to either side by rounding.</summary>
    private const double HalfStep = 0.5001;
    private const double SameTime = 1e-3;
    private const double Jitter = 0.1;

    private readonly List<double> times = [];
    private readonly List<double> values = [];

    /// <summary>In order of time. Of two values of one time, the first stands.</summary>
    public void Add(double time, double value)
    {
        if (double.IsNaN(value) || (times.Count > 0 && time <= times[^1]))
        {
            return;
        }

        var half = times.Count / 2;
        if (half > 8 && times[half] < time - memory)
        {
            times.RemoveRange(0, half);
            values.RemoveRange(0, half);
        }

        times.Add(time);
        values.Add(value);
    }

    /// <summary>On the line between the values on either side; NaN if neither is near, or if there is only one.</summary>
    public double At(double time) => At(time, SameTime, needsBothSides: true);

    /// <summary>The same for a noisy sample, which stands as it is if it is almost on time or has no neighbour.</summary>
    public double Nearest(double time) => At(time, Jitter, needsBothSides: false);

    /// <summary>The mean over one step of values that each hold until the next, and are zero before the first.</summary>
    public double MeanHeld(double from)
    {
        var first = FirstFrom(from + SameTime * step);
        var (held, mean) = (first > 0 ? values[first - 1] : 0, first > 0 ? values[first - 1] : 0);
        for (var index = first; index < times.Count && times[index] < from + (1 - SameTime) * step; index++)
        {
            mean += (values[index] - held) * (from + step - times[index]) / step;
            held = values[index];
        }

        return mean;
    }

    private int FirstFrom(double time) => times.BinarySearch(time) is var found && found >= 0 ? found : ~found;

    private double At(double time, double tolerance, bool needsBothSides)
    {
        var after = FirstFrom(time);
        var early = after > 0 ? time - times[after - 1] : double.PositiveInfinity;
        var late = after < times.Count ? times[after] - time : double.PositiveInfinity;

        // A value half way between two steps belongs to the earlier.
        if (early > (1 - HalfStep) * step && late > HalfStep * step)
        {
            return double.NaN;
        }

        var nearest = values[early < late ? after - 1 : after];
        if (Math.Min(early, late) <= tolerance * step)
        {
            return nearest;
        }

        if (early + late > reach)
        {
            return needsBothSides ? double.NaN : nearest;
        }

        var change = values[after] - values[after - 1];
        var value = values[after - 1] + (isAngle ? Angle.Wrap(change) : change) * early / (early + late);
        return isAngle ? Angle.Wrap(value) : value;
    }
}
