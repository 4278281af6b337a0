namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>The kinds of GNSS fix, from the worst to the best. GGA's own numbers are in no such order.</summary>
internal enum FixQuality
{
    /// <summary>No fix, dead reckoning, or a position entered by hand.</summary>
    None,
    Simulated,
    Single,
    Dgps,
    Float,
    Rtk,
}

internal static class FixQualities
{
    /// <summary>What a user may ask for as the least quality.</summary>
    public static (string Name, FixQuality Value)[] Choices { get; } =
        [.. Enum.GetValues<FixQuality>().Skip(1).Select(quality => (quality.Name(), quality))];

    public static string Name(this FixQuality quality) => quality.ToString().ToLowerInvariant();

    /// <summary>From GGA's quality field. 9 is SBAS on several receivers, though not in the standard.</summary>
    public static FixQuality OfGga(double code) => code switch
    {
        double.NaN or 0 or 6 or 7 => FixQuality.None,
        8 => FixQuality.Simulated,
        2 or 9 => FixQuality.Dgps,
        5 => FixQuality.Float,
        4 => FixQuality.Rtk,
        _ => FixQuality.Single,
    };

    /// <summary>From the mode letter of RMC and VTG, which old receivers leave out.</summary>
    public static FixQuality OfMode(ReadOnlySpan<byte> mode) => (mode.Length == 1 ? (char)mode[0] : 'A') switch
    {
        'N' or 'E' or 'M' => FixQuality.None,
        'S' => FixQuality.Simulated,
        'D' => FixQuality.Dgps,
        'F' => FixQuality.Float,
        'R' => FixQuality.Rtk,
        _ => FixQuality.Single,
    };
}
