using System.Globalization;

namespace EmbeddedObserver.Codegen.Tests;

internal static class Sweep
{
    /// <summary>The number of random designs to try. EOBS_RANDOM_DESIGNS asks for a longer run.</summary>
    public static int Designs { get; } =
        int.Parse(Environment.GetEnvironmentVariable("EOBS_RANDOM_DESIGNS") ?? "12", CultureInfo.InvariantCulture);
}
