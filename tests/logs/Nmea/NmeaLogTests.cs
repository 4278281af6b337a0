using System.Text;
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
    [InlineData("ublox-zed-f9p-nmea")]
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

    [Theory]
    [InlineData("120000", "010124", "030124", 2 * 86400)]
    [InlineData("010000", "311223", "010124", 13 * 3600)]
    [InlineData("120001", "010124", "020124", 86401)]
    public void The_date_of_RMC_places_a_fix_after_any_pause(string time, string before, string after, double pause)
    {
        var log = Gga("115959") + Rmc("120000", 1, before) + Rmc(time, 1, after) + Gga(time + ".5");
        Assert.Equal([43199, 43200, 43200 + pause, 43200.5 + pause], TableReading.OfText(log, "east").Column(0));
    }

    [Fact]
    public void Fixes_between_a_pause_and_the_next_RMC_take_its_date() => Assert.Equal(
        [43200, 3 * 86400 - 1, 3 * 86400],
        TableReading.OfText(Rmc("120000", 1) + Gga("235959") + Rmc("000000", 1, "040124"), "east").Column(0));

    [Theory]
    [InlineData("V1 G1 V2 G2 V3 G3")]
    [InlineData("G1 V1 G2 V2 G3 V3")]
    [InlineData("V0 G1 V1 G2 V2 G3 V3")]
    [InlineData("R0 V1 G1 V2 G2 R2 V3 G3 V4")]
    [InlineData("V0 R1 G1 V1 R2 G2 V2 R3 G3")]
    public void A_VTG_belongs_to_its_own_fix_whichever_is_sent_first(string order)
    {
        // Each fix's speed in knots is its second.
        var log = string.Concat(order.Split(' ').Select(item => item[0] switch
        {
            'G' => Gga($"00000{item[1]}"),
            'R' => Rmc($"00000{item[1]}", item[1] - '0'),
            _ => Sentence($"GPVTG,0.0,T,,M,{item[1]}.0,N,,K,A"),
        }));
        var rows = TableReading.OfText(log, "speed").Rows.FindAll(row => row[0] > 0);
        Assert.Equal([1, 2, 3], rows.Select(row => row[0]));
        Assert.All(rows, row => Assert.Equal(row[0] * 1852 / 3600, row[1], 1e-12));
    }

    [Theory]
    [InlineData("\u0007\0\u0001\0")]
    [InlineData("\0\u0012$\n")]
    [InlineData("\u00FF\u00FE\0\0")]
    [InlineData("\u00FE\u00FF")]
    public void A_log_may_begin_inside_a_binary_frame_and_have_more_between_its_sentences(string start)
    {
        const string Frame = "\u00B5b\u0001\u0007\\\0\r\0#\n#\u0090";
        var log = Encoding.Latin1.GetBytes(start + Gga("000001") + Frame + Gga("000002") + Frame);
        Assert.Equal([1, 2], TableReading.OfBytes(log, "east").Column(0));
    }

    [Fact]
    public void A_speed_that_no_sentence_has_is_refused_with_the_cause() =>
        Assert.Contains("none of its 1 fixes has a speed; speed and course come in RMC and VTG", Refusal(Gga("000001"), "speed"));

    internal static string Sentence(string body) => $"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}\r\n";

    private static string Gga(string time) => Sentence($"GPGGA,{time},4500.000,N,00800.000,E,1,08,1.0,200,M,,M,,");

    private static string Rmc(string time, int knots, string date = "010124") =>
        Sentence($"GPRMC,{time},A,4500.000,N,00800.000,E,{knots}.0,0.0,{date},,");
}
