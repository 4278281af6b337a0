using System.Globalization;
using System.Text;
using EmbeddedObserver.Runtime.Sensors;
using EmbeddedObserver.Runtime.Sensors.Nmea;
using static System.FormattableString;

namespace EmbeddedObserver.Runtime.Tests.Sensors.Nmea;

/// <summary>Sends sentences to a parser, on a clock that the test moves. Times count from noon of 1 January 2027.</summary>
internal sealed class Receiver : TimeProvider
{
    private static readonly DateTimeOffset Noon = new(2027, 1, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly NmeaParser parser;

    /// <param name="quantities">Such as "east,east_std".</param>
    /// <param name="delivery">The parser's.</param>
    /// <param name="leastQuality">The parser's.</param>
    /// <param name="heading">Of "along".</param>
    public Receiver(string quantities, NmeaDelivery delivery, FixQuality leastQuality = FixQuality.Single, double heading = 90)
    {
        string[] targets = ["y", "u", "r.1", "r.2", "r.3"];
        var map = Parsed.Map([.. quantities.Split(',').Select((quantity, index) => new Mapping(targets[index], quantity))]);
        parser = new NmeaParser(TestAgent.Layout, map, new LocalFrame(0, 0, heading), this, delivery, leastQuality)
        {
            Deliver = sample => Samples.Add(
                (Math.Round(sample.Time - Noon.ToUnixTimeSeconds(), 3), sample.Values[..map.Mappings.Count].ToArray())),
        };
    }

    public List<(double Time, double[] Values)> Samples { get; } = [];

    public double Now { get; set; }

    public NmeaParser Parser => parser;

    public override long TimestampFrequency => 1_000_000;

    public static string Gga(double time, int quality = 1, int satellites = 8, double hdop = 0.5) =>
        Invariant($"GPGGA,{Clock(time)},0001.000,N,00000.000,E,{quality},{satellites:00},{hdop},-12.5,M,,,,");

    public static string Rmc(double time, double knots = 0, char mode = 'A') =>
        Invariant($"GPRMC,{Clock(time)},A,0001.000,N,00000.000,E,{knots},0,010127,,,{mode}");

    public static string Vtg(double metresPerSecond) => Invariant($"GPVTG,0,T,,M,,N,{3.6 * metresPerSecond:0.###},K,A");

    public static string Gst(double time, string errors) => $"GPGST,{Clock(time)},1.0,{errors}";

    public override long GetTimestamp() => (long)(Now * TimestampFrequency);

    public override DateTimeOffset GetUtcNow() => Noon.AddSeconds(Now);

    /// <summary>Each sentence takes a millisecond.</summary>
    public void Send(params IEnumerable<string> bodies)
    {
        foreach (var body in bodies)
        {
            Now += 0.001;
            parser.Receive(Encoding.ASCII.GetBytes($"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}"));
        }
    }

    /// <summary>As when the port's reads time out for a quarter of a second.</summary>
    public void FallSilent()
    {
        for (var read = 0; read < 5; read++)
        {
            parser.Idle();
        }
    }

    private static string Clock(double time) => Noon.AddSeconds(time + 1e-4).ToString("HHmmss.ff", CultureInfo.InvariantCulture);
}
