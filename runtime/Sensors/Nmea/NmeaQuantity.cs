using System.Text.Json;

namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>What can be taken from a GNSS fix, in metres, metres per second and degrees.</summary>
internal enum NmeaQuantity
{
    East,
    North,
    Along,
    Speed,
    Course,
    Latitude,
    Longitude,
    Height,
    EastStd,
    NorthStd,
    AlongStd,
    HeightStd,
}

internal static class NmeaQuantities
{
    /// <summary>As users write them, such as <c>east_std</c>, in the order of <see cref="NmeaQuantity"/>.</summary>
    public static IReadOnlyList<string> Names { get; } =
        [.. Enum.GetNames<NmeaQuantity>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)];

    public static NmeaQuantity? Named(string name) =>
        Names.ToList().IndexOf(name.ToLowerInvariant()) is var index and >= 0 ? (NmeaQuantity)index : null;

    /// <summary>The name of a quantity's standard deviation; null when a fix tells none.</summary>
    public static string? StdOf(string name) => Named($"{name}_std") is { } std ? Names[(int)std] : null;

    public static bool IsStd(this NmeaQuantity quantity) => quantity >= NmeaQuantity.EastStd;

    public static bool NeedsFrame(this NmeaQuantity quantity) => quantity is <= NmeaQuantity.Along or NmeaQuantity.AlongStd;
}
