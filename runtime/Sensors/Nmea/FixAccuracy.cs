namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>The standard deviations of a fix in metres, NaN where unknown, and the correlation of east with north.</summary>
internal readonly record struct FixAccuracy(double East, double North, double Height, double Correlation = 0)
{
    public static FixAccuracy Unknown { get; } = new(double.NaN, double.NaN, double.NaN);

    public bool IsKnown => double.IsFinite(East + North);

    /// <summary>Typical figures, for a receiver that states none.</summary>
    public static FixAccuracy Typical(FixQuality quality, double hdop)
    {
        var perAxis = hdop * quality switch
        {
            FixQuality.Rtk => 0.02,
            FixQuality.Float => 0.5,
            FixQuality.Dgps => 1.5,
            _ => 4,
        };
        return new FixAccuracy(perAxis, perAxis, 2 * perAxis);
    }

    /// <summary>From the semi-axes of an error ellipse, and the major one's direction in degrees from north.</summary>
    public static FixAccuracy OfEllipse(double major, double minor, double direction)
    {
        var (sin, cos) = double.SinCosPi(direction / 180);
        var east = double.Hypot(major * sin, minor * cos);
        var north = double.Hypot(major * cos, minor * sin);
        var covariance = (major * major - minor * minor) * sin * cos;
        var correlation = covariance / (east * north);
        return new FixAccuracy(east, north, double.NaN, double.IsFinite(correlation) ? correlation : 0);
    }

    /// <summary>In a direction given in degrees from north.</summary>
    public double Along(double heading)
    {
        var (sin, cos) = double.SinCosPi(heading / 180);
        var east = East * sin;
        var north = North * cos;
        return Math.Sqrt(east * east + north * north + 2 * Correlation * east * north);
    }

    /// <summary>With another's figures in place of those that are unknown.</summary>
    public FixAccuracy Or(FixAccuracy other) =>
        (IsKnown ? this : other) with { Height = double.IsNaN(Height) ? other.Height : Height };
}
