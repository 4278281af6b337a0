namespace EmbeddedObserver.Runtime.Sensors.Nmea;

internal enum NmeaSentence
{
    Other,
    Gga,
    Rmc,
    Vtg,
    Gst,
}

/// <summary>What one sentence says, or all those of a fix. NaN stands for what it does not carry.</summary>
/// <param name="Time">
/// Seconds since the first midnight UTC; it runs on past 86,400. VTG takes that of the sentence before.
/// </param>
/// <param name="Latitude">Degrees north.</param>
/// <param name="Longitude">Degrees east.</param>
/// <param name="Speed">Over ground, in m/s.</param>
/// <param name="Course">Degrees clockwise from true north.</param>
internal readonly record struct NmeaReport(
    double Time, double Latitude = double.NaN, double Longitude = double.NaN, double Speed = double.NaN,
    double Course = double.NaN)
{
    public NmeaSentence Sentence { get; init; }

    public FixQuality Quality { get; init; }

    /// <summary>Metres above mean sea level.</summary>
    public double Height { get; init; } = double.NaN;

    public double Hdop { get; init; } = double.NaN;

    public FixAccuracy Accuracy { get; init; } = FixAccuracy.Unknown;
}
