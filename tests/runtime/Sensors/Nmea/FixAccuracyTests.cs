using System.Text;
using System.Text.Json;
using EmbeddedObserver.Runtime.Sensors.Nmea;
using static EmbeddedObserver.Runtime.Tests.Sensors.Nmea.Receiver;

namespace EmbeddedObserver.Runtime.Tests.Sensors.Nmea;

public class FixAccuracyTests
{
    private const string Stds = "east_std,north_std,along_std,height_std";

    // An ellipse of 3 by 1 m that points north-east has the variance (9 + 1) / 2 on both axes.
    [Theory]
    [InlineData(",,,2.3,3.5,4.0", 90, 3.5, 2.3, 3.5, 4)]
    [InlineData(",,,3.0,4.0,5.0", 45, 4, 3, 3.5355, 5)]
    [InlineData("3.0,1.0,45.0,2.236,2.236,5.0", 45, 2.236, 2.236, 3, 5)]
    [InlineData("3.0,1.0,-45.0,,,", 45, 2.236, 2.236, 1, 4)]
    [InlineData("0.0,0.0,0.0,0.0,0.0,0.0", 90, 2, 2, 2, 4)]
    public void A_fix_has_the_accuracy_that_its_GST_states(
        string errors, double heading, double east, double north, double along, double height)
    {
        var receiver = new Receiver(Stds, NmeaDelivery.WhenSent, heading: heading);
        receiver.Send(Gga(0), Gst(0, errors));
        Assert.Equal([east, north, along, height], Assert.Single(receiver.Samples).Values, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Theory]
    [InlineData(1, 8.0)]
    [InlineData(2, 3.0)]
    [InlineData(5, 1.0)]
    [InlineData(4, 0.04)]
    public void Without_GST_the_accuracy_is_that_of_the_manual_for_the_quality_times_HDOP(int quality, double std)
    {
        var receiver = new Receiver("east_std,height_std,height", NmeaDelivery.WhenSent);
        receiver.Send(Gga(0, quality, hdop: 2));
        receiver.FallSilent();
        Assert.Equal([std, 2 * std, -12.5], Assert.Single(receiver.Samples).Values);
    }

    [Theory]
    [InlineData("GGA GST")]
    [InlineData("GST GGA VTG")]
    [InlineData("RMC VTG GGA GST")]
    [InlineData("GGA GST RMC")]
    [InlineData("VTG GGA GST")]
    [InlineData("GGA VTG")]
    [InlineData("GGA")]
    [InlineData("RMC")]
    public void Once_the_receiver_is_known_a_fix_is_delivered_once_and_whole_by_its_last_sentence(string order)
    {
        var receiver = new Receiver("north,speed,north_std", NmeaDelivery.WhenSent);
        for (var k = 1; k <= 20; k++)
        {
            var time = k / 10.0;
            receiver.Send(order.Split(' ').Select(kind => kind switch
            {
                "GGA" => Gga(time),
                "RMC" => Rmc(time, knots: k * 3600.0 / 1852),
                "VTG" => Vtg(k),
                _ => Gst(time, $",,,{k},{k},{k}"),
            }));
            Assert.True(k <= 2 || receiver.Samples.Count == k, $"fix {k} was held back");
        }

        foreach (var (k, sample) in receiver.Samples.Select((sample, index) => (index + 1, sample)))
        {
            Assert.Equal(k / 10.0, sample.Time);
            Assert.Equal(1842.905, sample.Values[0], 1e-3);
            Assert.Equal(Sends("RMC") || Sends("VTG") ? k : double.NaN, Math.Round(sample.Values[1], 6));
            Assert.Equal(Sends("GST") ? k : Sends("GGA") ? 2 : double.NaN, sample.Values[2]);
        }

        bool Sends(string kind) => order.Contains(kind, StringComparison.Ordinal);
    }

    [Fact]
    public void A_GST_once_a_second_is_waited_for_once_a_second_and_serves_the_fixes_between()
    {
        var receiver = new Receiver("north,north_std", NmeaDelivery.WhenSent);
        for (var k = 0; k < 50; k++)
        {
            receiver.Send([Gga(k / 10.0), .. k % 10 == 0 ? [Gst(k / 10.0, $",,,{10 + k},1,1")] : Array.Empty<string>()]);
            if (k > 10)
            {
                Assert.Equal((k / 10.0, 10.0 + k / 10 * 10), (receiver.Samples[^1].Time, receiver.Samples[^1].Values[1]));
            }
        }

        Assert.Equal(50, receiver.Samples.Count);
    }

    [Fact]
    public void An_old_GST_does_not_vouch_for_a_fix_of_another_quality_or_a_much_later_one()
    {
        var receiver = new Receiver("north_std", NmeaDelivery.WhenSent);
        receiver.Send(Gga(0, quality: 4), Gst(0, ",,,0.3,0.3,0.3"), Gga(0.1, quality: 4), Gga(0.2), Gga(0.3, quality: 4));
        receiver.Send(Gga(1), Gst(1, ",,,0.7,0.7,0.7"), Gga(2), Gga(4));
        receiver.FallSilent();
        Assert.Equal([0.3, 0.3, 2, 0.01, 0.7, 0.7, 2], receiver.Samples.Select(sample => sample.Values[0]));
    }

    [Fact]
    public void A_receiver_that_stops_sending_GST_is_no_longer_waited_for()
    {
        var receiver = new Receiver("north,north_std", NmeaDelivery.WhenSent);
        receiver.Send(Enumerable.Range(0, 5).SelectMany(k => new[] { Gga(k), Gst(k, ",,,1,1,1") }));
        receiver.Send(Gga(5));
        Assert.Equal(5, receiver.Samples.Count);
        receiver.Send(Gga(6), Gga(7), Gga(8));
        Assert.Equal(9, receiver.Samples.Count);
    }

    [Fact]
    public void A_real_receivers_fixes_have_the_errors_that_gpsd_reads()
    {
        var expected = File.ReadLines(Require.Data("nmea/ublox-zed-f9p-nmea.log.chk"))
            .Where(line => line.Contains("\"class\":\"GST\"", StringComparison.Ordinal)).Select(line => JsonElement.Parse(line))
            .DistinctBy(gst => gst.GetProperty("time").GetString())
            .Select(gst => (Of(gst, "lon"), Of(gst, "lat"), Of(gst, "alt"))).ToList();
        var receiver = new Receiver("east_std,north_std,height_std", NmeaDelivery.WhenSent);
        foreach (var line in File.ReadLines(Require.Data("nmea/ublox-zed-f9p-nmea.log")))
        {
            receiver.Parser.Receive(Encoding.ASCII.GetBytes(line));
        }

        Assert.Equal(29, expected.Count);
        Assert.Equal(expected, receiver.Samples.Select(sample => (sample.Values[0], sample.Values[1], sample.Values[2])));

        static double Of(JsonElement gst, string key) => gst.GetProperty(key).GetDouble();
    }
}
