using EmbeddedObserver.Runtime.Sensors.Nmea;
using static EmbeddedObserver.Runtime.Tests.Sensors.Nmea.Receiver;

namespace EmbeddedObserver.Runtime.Tests.Sensors.Nmea;

public class FixTimeTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(12)]
    [InlineData(13)]
    [InlineData(24)]
    [InlineData(61)]
    public void After_hours_without_a_sentence_fixes_have_the_right_date(int hours)
    {
        var receiver = new Receiver("north", NmeaDelivery.EachSentence);
        double[] times = [0, 1, 2, 3600 * hours + 1, 3600 * hours + 2, 3600 * hours + 3];
        foreach (var time in times)
        {
            receiver.Now = time + 0.1;
            receiver.Send(Gga(time));
        }

        Assert.Equal(times, receiver.Samples.Select(sample => sample.Time));
    }

    [Fact]
    public void A_recording_that_is_played_half_a_day_off_the_wall_clock_keeps_its_day()
    {
        var receiver = new Receiver("north", NmeaDelivery.WhenComplete);
        receiver.Send(Gga(43_198), Gga(43_199), Gga(43_201), Gga(7), Gga(43_202));
        Assert.Equal([43_198, 43_199, 43_201, 7, 43_202], receiver.Samples.Select(sample => sample.Time));
    }

    // The speed is the fix's number. Where the port opens between a fix's two sentences, the pauses must tell the order.
    [Theory]
    [InlineData(true, false, 1)]
    [InlineData(false, false, 1)]
    [InlineData(true, true, 4)]
    [InlineData(false, true, 4)]
    public void A_VTG_has_the_time_of_the_fix_that_it_is_sent_with(bool vtgFirst, bool opensMidway, int firstRight)
    {
        foreach (var delivery in Enum.GetValues<NmeaDelivery>())
        {
            var receiver = new Receiver("north,speed", delivery);
            for (var k = 1; k <= 10; k++)
            {
                receiver.Now = k;
                string[] burst = vtgFirst ? [Vtg(k), "GPGSV,1,1,00", Gga(k)] : [Gga(k), "GPGSV,1,1,00", Vtg(k)];
                receiver.Send(k == 1 && opensMidway ? burst[^1..] : burst);
            }

            var speeds = receiver.Samples.Where(sample => sample.Time >= firstRight && double.IsFinite(sample.Values[1]));
            Assert.Equal(
                Enumerable.Range(firstRight, 11 - firstRight).Select(k => ((double)k, (double)k)),
                speeds.Select(sample => (sample.Time, Math.Round(sample.Values[1], 6))));
        }
    }

    [Fact]
    public void A_stream_that_begins_with_the_last_VTG_of_a_fix_takes_its_speeds_from_RMC()
    {
        var receiver = new Receiver("speed", NmeaDelivery.WhenComplete);
        receiver.Send(Enumerable.Range(0, 5).SelectMany(k => new[] { Gga(k), Rmc(k, k * 3600.0 / 1852), Vtg(k) }).Skip(2));
        Assert.Equal([2, 3, 4], receiver.Samples.Skip(1).Select(sample => Math.Round(sample.Values[0], 6)));
    }

    [Fact]
    public void A_source_of_VTG_alone_gives_speeds_without_a_time()
    {
        var receiver = new Receiver("speed", NmeaDelivery.EachSentence);
        receiver.Send(Vtg(1), Vtg(2), Vtg(3));
        Assert.Equal(
            [(double.NaN, 1), (double.NaN, 2), (double.NaN, 3)],
            receiver.Samples.Select(sample => (sample.Time, Math.Round(sample.Values[0], 6))));
    }
}
