using System.Diagnostics;

namespace EmbeddedObserver.Runtime.Platform;

/// <summary>The clock of every deadline and age. Setting the wall clock does not move it.</summary>
internal static class Monotonic
{
    private static readonly long Start = Stopwatch.GetTimestamp();

    /// <summary>In seconds.</summary>
    public static double Now => (Stopwatch.GetTimestamp() - Start) / (double)Stopwatch.Frequency;
}
