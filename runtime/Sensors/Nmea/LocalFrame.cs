namespace EmbeddedObserver.Runtime.Sensors.Nmea;

/// <summary>The plane that touches the WGS 84 ellipsoid at an origin, with one direction in it marked as "along".</summary>
/// <param name="Latitude">Of the origin, in degrees north.</param>
/// <param name="Longitude">Of the origin, in degrees east.</param>
/// <param name="Heading">In degrees clockwise from north.</param>
internal readonly record struct LocalFrame(double Latitude, double Longitude, double Heading = 90)
{
    private const double EquatorialRadius = 6_378_137;
    private const double Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);

    /// <summary>NaN when the report does not carry it.</summary>
    public double Of(NmeaQuantity quantity, in NmeaReport report)
    {
        var (east, north) = quantity <= NmeaQuantity.Along ? Project(report.Latitude, report.Longitude) : default;
        return quantity switch
        {
            NmeaQuantity.East => east,
            NmeaQuantity.North => north,
            NmeaQuantity.Along => east * double.SinPi(Heading / 180) + north * double.CosPi(Heading / 180),
            NmeaQuantity.Speed => report.Speed,
            NmeaQuantity.Course => report.Course,
            NmeaQuantity.Latitude => report.Latitude,
            NmeaQuantity.Longitude => report.Longitude,
            NmeaQuantity.Height => report.Height,
            NmeaQuantity.EastStd => report.Accuracy.East,
            NmeaQuantity.NorthStd => report.Accuracy.North,
            NmeaQuantity.AlongStd => report.Accuracy.Along(Heading),
            _ => report.Accuracy.Height,
        };
    }

    /// <summary>Metres east and north of the origin, of a point on the ellipsoid.</summary>
    public (double East, double North) Project(double latitude, double longitude)
    {
        var (radius, height) = Meridian(latitude);
        var (originRadius, originHeight) = Meridian(Latitude);
        var (sinTurn, cosTurn) = double.SinCosPi((longitude - Longitude) / 180);
        var (sin, cos) = double.SinCosPi(Latitude / 180);
        return (radius * sinTurn, cos * (height - originHeight) - sin * (radius * cosTurn - originRadius));
    }

    /// <summary>The distances from the Earth's axis and from the plane of the equator.</summary>
    private static (double Radius, double Height) Meridian(double latitude)
    {
        var (sin, cos) = double.SinCosPi(latitude / 180);
        var primeVertical = EquatorialRadius / Math.Sqrt(1 - EccentricitySquared * sin * sin);
        return (primeVertical * cos, primeVertical * (1 - EccentricitySquared) * sin);
    }
}
