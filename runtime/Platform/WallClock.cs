namespace EmbeddedObserver.Runtime.Platform;

internal static class WallClock
{
    /// <summary>Seconds of UTC since 1970.</summary>
    public static double UtcSeconds(this TimeProvider clock) => (clock.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;
}
