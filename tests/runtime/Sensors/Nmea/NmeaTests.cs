using System.Text;
using System.Text.Json;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Sensors;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Tests.Sensors.Nmea;

public class NmeaTests
{
    private readonly NmeaDecoder decoder = new();

    // gpsd prints its decode after the sentence that ends a fix, rounded to 9, 3 and 4 decimals.
    [Theory]
    [InlineData("bt451", 13, 13)]
    [InlineData("nmea-rtk", 122, 122)]
    [InlineData("rst39", 42, 4)]
    public void Decodes_agree_with_those_of_gpsd(string log, int leastPositions, int leastSpeeds)
    {
        var (last, positions, speeds, isOurs) = (default(NmeaReport), 0, 0, true);
        var logged = File.ReadAllLines(Require.Data($"nmea/{log}.log")).ToHashSet();
        foreach (var line in File.ReadLines(Require.Data($"nmea/{log}.log.chk")))
        {
            // The first fix of bt451 is in a GLL sentence alone.
            isOurs = line.StartsWith('$') ? !line.Contains(",152504.50,", StringComparison.Ordinal) : isOurs;
            if (logged.Contains(line) && decoder.Decode(Encoding.ASCII.GetBytes(line), out var report) is { } outcome)
            {
                Assert.True(outcome is Outcome.Accepted or Outcome.NoFix, line);
                last = outcome == Outcome.NoFix
                    || (double.IsFinite(report.Latitude) && (report.Time != last.Time || double.IsFinite(report.Speed)))
                    ? report
                    : last;
            }
            else if (isOurs && line.Contains("\"TPV\"", StringComparison.Ordinal) && JsonElement.Parse(line) is var tpv)
            {
                Assert.Equal(tpv.GetProperty("mode").GetInt32() >= 2, double.IsFinite(last.Latitude));
                positions += Agrees(tpv, "lat", last.Latitude, 1e-9) * Agrees(tpv, "lon", last.Longitude, 1e-9);
                speeds += Agrees(tpv, "speed", last.Speed, 1e-3);
                Agrees(tpv, "track", last.Course, 1e-4);
                if (tpv.TryGetProperty("time", out var time) && double.IsFinite(last.Latitude))
                {
                    Assert.Equal(time.GetDateTimeOffset().TimeOfDay.TotalSeconds, last.Time % 86_400, 1e-6);
                }
            }
        }

        Assert.True(
            positions >= leastPositions && speeds >= leastSpeeds, $"{positions} positions and {speeds} speeds were compared");
    }

    [Theory]
    [InlineData("BDGGA,010203.50,3330.0000,S,07045.0000,W,4,12,0.6,500,M,,,,", 3723.5, -33.5, -70.75, double.NaN)]
    [InlineData("GLRMC,235959,A,0000.6000,N,17959.4000,E,36.0,90.0,311226,,", 86_399, 0.01, 179.99, 18.52)]
    [InlineData("GAVTG,54.7,T,34.4,M,,N,36.0,K,A", double.NaN, double.NaN, double.NaN, 10)]
    [InlineData("IIVTG,054.7,034.4,036.0,066.7", double.NaN, double.NaN, double.NaN, 18.52)]
    public void Any_talker_and_hemisphere_is_read(string body, double time, double latitude, double longitude, double speed)
    {
        Assert.Equal(Outcome.Accepted, decoder.Decode(Sentence(body), out var report));
        Assert.Equal([time, latitude, longitude, speed],
            new[] { report.Time, report.Latitude, report.Longitude, report.Speed }.Select(x => Math.Round(x, 9)));
    }

    [Theory]
    [InlineData("GPGGA,120000,4807.038,N,01131.000,E,0,00,,,M,,,,", "NoFix")]
    [InlineData("GPGGA,120000,4807.038,N,01131.000,E,6,00,,,M,,,,", "NoFix")]
    [InlineData("GPRMC,120000,V,4807.038,N,01131.000,E,1.0,90.0,010126,,,N", "NoFix")]
    [InlineData("GPVTG,54.7,T,,M,5.5,N,10.2,K,N", "NoFix")]
    [InlineData("GPGGA,120000,4807.038,N,01131.000,E,8,08,0.9,,M,,,,", "NoFix")]
    [InlineData("GPGGA,120000,4807.038,N,01131.000,E,1,00,0.9,,M,,,,", "NoFix")]
    [InlineData("GPGGA,120000,0000.000,N,00000.000,E,1,08,0.9,,M,,,,", "NoFix")]
    [InlineData("GPRMC,120000,A,0000.000,S,00000.000,W,1.0,90.0,010126,,,A", "NoFix")]
    [InlineData("GPRMC,120000,A,4807.038,N,01131.000,E,1.0,90.0,010126,,,S", "NoFix")]
    [InlineData("GPVTG,54.7,T,,M,5.5,N,10.2,K,S", "NoFix")]
    [InlineData("GPGGA,120000,4867.038,N,01131.000,E,1,08,,,M,,,,", "Malformed")]
    [InlineData("GPGGA,250000,4807.038,N,01131.000,E,1,08,,,M,,,,", "Malformed")]
    [InlineData("GPGGA,120000,4807.038,X,01131.000,E,1,08,,,M,,,,", "Malformed")]
    [InlineData("PGRMC,A,218.8,100,6378137.000,298.257223563,0.0,0.0,0.0,A,3,1,1,4,30", "")]
    public void A_sentence_without_a_measurement_gives_no_value(string body, string outcome)
    {
        Assert.Equal(outcome, decoder.Decode(Sentence(body), out var report).ToString());
        Assert.Equal((double.NaN, double.NaN), (report.Latitude, report.Speed));
    }

    [Fact]
    public void A_wrong_or_absent_checksum_is_corrupt()
    {
        var sentence = Gga("120000");
        Assert.Equal(Outcome.Corrupt, decoder.Decode(sentence.AsSpan(..^3), out _));
        sentence[16] ^= 1;
        Assert.Equal(Outcome.Corrupt, decoder.Decode(sentence, out _));
    }

    [Fact]
    public void Time_runs_on_past_midnight_and_one_wild_time_does_not_change_the_day() => Assert.Equal(
        [86_399, 86_400, 129_540, 86_401, 86_402],
        "235959 000000 115900 000001 000002".Split(' ')
            .Select(time => decoder.Decode(Gga(time), out var report) is null ? 0 : report.Time));

    // The lengths of a degree on WGS 84: at 45°, 111,131.78 m of latitude and 78,846.84 m of longitude.
    [Theory]
    [InlineData(45, 7, 45.001, 7, 0, 111.13178)]
    [InlineData(-45, 179.9995, -45, -179.9995, 78.84684, 0)]
    [InlineData(0, 0, 0, -0.001, -111.31949, 0)]
    public void Metres_follow_the_ellipsoid(
        double fromLatitude, double fromLongitude, double latitude, double longitude, double east, double north)
    {
        var (frame, report) = (new LocalFrame(fromLatitude, fromLongitude, Heading: 30), new NmeaReport(0, latitude, longitude));
        Assert.Equal(east, frame.Of(NmeaQuantity.East, report), 1e-3);
        Assert.Equal(north, frame.Of(NmeaQuantity.North, report), 1e-3);
        Assert.Equal(east / 2 + north * Math.Sqrt(0.75), frame.Of(NmeaQuantity.Along, report), 1e-3);
    }

    // A minute of latitude at the equator is 1,842.905 m.
    [Theory]
    [InlineData(true, "t=1798761599 y=1842.905 r2=18.52 | t=1798761600 y=1842.905 | t=1798761601")]
    [InlineData(false, "t=1798761599 y=1842.905 | t=1798761599 y=1842.905 r2=18.52 | t=1798761600 y=1842.905")]
    public void The_sentences_of_a_fix_make_one_sample_dated_by_the_nearest_midnight(bool wholeFixes, string samples)
    {
        byte[][] lines =
        [
            Gga("235959"), Sentence("GPVTG,0,T,,M,36.0,N,66.7,K"),
                Sentence("GPRMC,235959,A,0001.000,N,00000.000,E,36.0,0,311226,,"), Gga("000000"),
            Sentence("GPGGA,000001,,,,,0,00,,,,,,,"), Gga("000002"),
        ];
        Assert.StartsWith(
            samples, Parsed.Text(Parser(wholeFixes), lines.Select(Encoding.ASCII.GetString)), StringComparison.Ordinal);
    }

    [Fact]
    public void Damaged_sentences_with_a_right_checksum_give_only_possible_values() => Fuzz.Run(10_000, random =>
    {
        string[] bodies = ["GPRMC,235959.5,A,4807.038,S,01131.000,W,22.4,84.4,230394,3.1,W,A", "GNGGA,1,4807.038,N,01131.000,E,1",
            "GPVTG,54.7,T,,M,5.5,N,9,K", "GPGST,120000,1.0,3.0,1.0,45.0,2.2,2.2,4.0"];
        var line = Sentence(Encoding.Latin1.GetString(random.Mutate(Encoding.ASCII.GetBytes(bodies[random.Next(4)]))));
        decoder.Decode(line, out var report);
        Assert.False(
            Math.Abs(report.Latitude) > 90 || Math.Abs(report.Longitude) > 180 || report.Speed is < 0 or double.PositiveInfinity);
        Assert.DoesNotContain(
            Parsed.Samples(Parser(random.Next(2) == 0), line, Gga("120000")).SelectMany(values => values), double.IsInfinity);
    });

    private static int Agrees(JsonElement tpv, string key, double value, double tolerance)
    {
        if (!tpv.TryGetProperty(key, out var expected) || double.IsNaN(value))
        {
            return 0;
        }

        Assert.Equal(expected.GetDouble(), value, tolerance);
        return 1;
    }

    private static NmeaParser Parser(bool wholeFixes) => new(
        TestAgent.Layout, Parsed.Map(new Mapping("y", "north"), new Mapping("r.speed", "speed")), new LocalFrame(0, 0),
        new NewYear(), wholeFixes ? NmeaDelivery.WhenComplete : NmeaDelivery.EachSentence);

    private static byte[] Gga(string time) => Sentence($"GPGGA,{time},0001.000,N,00000.000,E,1,08,0.9,0,M,,,,");

    private static byte[] Sentence(string body) =>
        Encoding.Latin1.GetBytes($"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}");

    /// <summary>Ten minutes after 1,798,761,600 s.</summary>
    private sealed class NewYear : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => new(2027, 1, 1, 0, 10, 0, TimeSpan.Zero);
    }
}
