using System.Globalization;

namespace EmbeddedObserver.Tests;

internal static class Sweep
{
    private const int UsualDesigns = 12;

    /// <summary>The number of random designs to try. EOBS_RANDOM_DESIGNS asks for a longer run.</summary>
    public static int Designs { get; } =
        int.Parse(Environment.GetEnvironmentVariable("EOBS_RANDOM_DESIGNS") ?? $"{UsualDesigns}", CultureInfo.InvariantCulture);

    /// <summary>Whether a longer run is asked for, in which tests also try the variants that are slow to build.</summary>
    public static bool IsLong => Designs > UsualDesigns;
}
