using System.Text.Json;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Runtime.Sensors.Nmea;
using static EmbeddedObserver.Logs.Tests.LogReading;

namespace EmbeddedObserver.Logs.Tests.Nmea;

public sealed class NmeaLogTests
{
    // One minute of latitude at 45° is 1852.2 m.
    private static readonly string Drive = "# northwards\n" + string.Concat(
        Sentence("GPGGA,235959.80,,,,,0,00,,,M,,M,,"),
        Sentence("GPGGA,235959.90,4500.000,N,00800.000,E,1,08,1.0,200,M,,M,,"),
        Sentence("GPRMC,235959.90,A,4500.000,N,00800.000,E,36.0,0.0,311219,,"),
        Sentence("GPGSV,1,1,00"),
        Sentence("GNGGA,000000.00,4500.001,N,00800.000,E,1,08,1.0,200,M,,M,,"),
        Sentence("GPGGA,000000.10,4500.002,N,00800.000,E,1,08,1.0,200,M,,M,,").Replace("4500", "4600", StringComparison.Ordinal),
        Sentence("GPGGA,000000.20,4500.003,N,00800.000,E,1,08,1.0,200,M,,M,,"));

    [Fact]
    public void Sentences_of_one_fix_make_one_row_in_metres_from_the_first_fix()
    {
        var reading = OfText(Drive, "along,east,speed");
        Assert.Equal([86399.9, 86400, 86400.1, 86400.2], reading.Times);
        Assert.Equal([0, 1.852, double.NaN, 5.557], reading.Column(1).Select(metres => Math.Round(metres, 3)));
        Assert.Equal(0, reading.Column(2)[3], 1e-6);
        Assert.Equal([18.52, double.NaN], reading.Column(3)[..2].Select(speed => Math.Round(speed, 9)));
        Assert.Equal((1, 1), (reading.Count("no_fix"), reading.Count("bad_sentences")));
    }

    [Fact]
    public void A_fix_that_lacks_every_wanted_column_is_no_row() => Assert.Equal([86399.9], OfText(Drive, "speed").Times);

    [Fact]
    public void A_given_origin_and_heading_are_used() => Assert.Equal(
        -1852.2, OfText(Drive, "along", request => request with { Frame = new LocalFrame(45 - 1.0 / 60, 8, 180) }).Column(1)[0],
        0.1);

    [Fact]
    public void Files_that_start_on_either_side_of_midnight_share_their_clock_and_origin()
    {
        using var folder = new TempFolder();
        var ahead = folder.Write("1.nmea", Drive);
        var behind = folder.Write("2.nmea", Sentence("GPGGA,000000.00,4459.990,N,00800.000,E,1,08,1.0,200,M,,M,,"));
        var reading = Of(Request(ahead) with { Channels = [new(ahead, "north"), new(behind, "north")] });
        Assert.Equal(-18.522, reading.Column(2)[1], 0.001);
    }

    [Fact]
    public void A_column_that_NMEA_lacks_lists_those_that_it_has() =>
        Assert.Contains("no column 'x'; the columns are 'east', 'north', 'along', 'speed'", Refusal(Drive));

    [Fact]
    public void A_log_without_a_fix_is_refused() => Assert.Contains(
        "no GGA or RMC sentence with a fix",
        Assert.Throws<InputException>(() => OfText(Sentence("GPGGA,235959.80,,,,,0,00,,,M,,M,,"), "east")).Message);

    [Theory]
    [InlineData("bt451")]
    [InlineData("rst39")]
    [InlineData("nmea-rtk")]
    public void Real_receiver_logs_give_the_positions_that_gpsd_gives(string name)
    {
        var reading = Of(Request(Require.Data($"nmea/{name}.log"), "latitude", "longitude"));
        var fixes = File.ReadLines(Require.Data($"nmea/{name}.log.chk"))
            .Where(line => line.Contains("\"TPV\"", StringComparison.Ordinal))
            .Select(line => JsonElement.Parse(line))
            .Where(fix => fix.TryGetProperty("time", out _) && fix.TryGetProperty("lat", out _))
            .GroupBy(fix => fix.GetProperty("time").GetDateTimeOffset().TimeOfDay.TotalSeconds,
                (time, all) => (time, all.Last())).ToList();
        Assert.True(fixes.Count > 10);
        foreach (var (time, fix) in fixes)
        {
            var step = Assert.Single(reading.Steps, step => Math.Abs(step[0] - time) < 1e-3);
            Assert.Equal(fix.GetProperty("lat").GetDouble(), step[1], 1e-8);
            Assert.Equal(fix.GetProperty("lon").GetDouble(), step[2], 1e-8);
        }
    }

    private static string Sentence(string body) => $"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}\r\n";
}
