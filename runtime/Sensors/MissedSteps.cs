using EmbeddedObserver.Runtime.Platform;
using static System.FormattableString;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>
/// Remembers by how much a source's last stamped samples missed their steps, to say what to set. The source's thread writes; any
/// thread reads.
/// </summary>
internal sealed class MissedSteps
{
    private const int Remembered = 10;

    /// <summary>So many of the remembered samples are no accident.</summary>
    private const int LeastMisses = 3;

    /// <summary>For so many seconds after the last miss it stays in the status.</summary>
    private const double ShownFor = 5;

    /// <summary>A sample that is off by more is not slow, but stamped by another clock. No latency may be longer.</summary>
    private const double LongestDelay = 60;

    /// <summary>The advised latency over the delay that was seen.</summary>
    private const double Margin = 1.2;

    private readonly double[] delays = [.. Enumerable.Repeat(double.NaN, Remembered)];
    private int next;
    private double lastMiss = double.NegativeInfinity;

    /// <param name="delay">
    /// For a dropped sample, the seconds from its step's time to its arrival, negative if it came early; NaN for one kept.
    /// </param>
    public void Add(double delay)
    {
        delays[next] = delay;
        next = (next + 1) % Remembered;
        lastMiss = double.IsNaN(delay) ? lastMiss : Monotonic.Now;
    }

    /// <param name="source">Its name.</param>
    /// <param name="latency">How long a step waits for its samples now; null under the sensor clock.</param>
    public string? Problem(string source, double? latency)
    {
        var missed = Array.FindAll(delays, delay => !double.IsNaN(delay));
        if (missed.Length < LeastMisses || Monotonic.Now - lastMiss > ShownFor)
        {
            return null;
        }

        // The median is told, and the worst but one sets the advice, so that a single stall or wild stamp changes neither.
        Array.Sort(missed);
        var delay = missed[missed.Length / 2];
        if (delay is < 0 or > LongestDelay)
        {
            var side = delay < 0 ? "ahead of" : "behind";
            return Invariant($"the samples of {source} are stamped {Math.Abs(delay):0.###} s {side} the node's clock and are ")
                + "dropped; set both clocks to UTC, or set timing=arrival on the source";
        }

        if (latency is null)
        {
            return Invariant($"the samples of {source} come {delay:0.###} s after those of the first source and are dropped; ")
                + "name this source first, or set timing=arrival on it";
        }

        var advised = Math.Min(Math.Ceiling(100 * Margin * Math.Max(missed[^2], latency.Value)) / 100, LongestDelay);
        return Invariant($"the samples of {source} come {delay:0.###} s late and are dropped, since a step waits {latency} s ")
            + Invariant($"for them; set --latency {advised} on every node, or timing=arrival on the source");
    }
}
