using EmbeddedObserver.Runtime.Sensors.Nmea;
using static EmbeddedObserver.Runtime.Tests.Sensors.Nmea.Receiver;

namespace EmbeddedObserver.Runtime.Tests.Sensors.Nmea;

public class FixQualityTests
{
    // Fix k has GGA's quality k, and follows an RMC that calls it differential.
    [Theory]
    [InlineData("simulated", "1 2 3 4 5 8 9")]
    [InlineData("single", "1 2 3 4 5 9")]
    [InlineData("dgps", "2 4 5 9")]
    [InlineData("float", "4 5")]
    [InlineData("rtk", "4")]
    public void Only_fixes_of_the_least_quality_or_better_are_used(string least, string used)
    {
        var quality = FixQualities.Choices.Single(choice => choice.Name == least).Value;
        foreach (var delivery in Enum.GetValues<NmeaDelivery>())
        {
            var receiver = new Receiver("north,speed", delivery, quality);
            receiver.Send(Enumerable.Range(0, 10).SelectMany(k => new[] { Rmc(k, mode: 'D'), Gga(k, quality: k) }));
            Assert.Equal(used, string.Join(' ', Measured(receiver)));
        }
    }

    [Theory]
    [InlineData(8, 8)]
    [InlineData(1, 0)]
    public void An_RMC_that_claims_a_fix_is_overruled_by_its_GGA(int quality, int satellites)
    {
        foreach (var delivery in Enum.GetValues<NmeaDelivery>())
        {
            var receiver = new Receiver("north,speed", delivery);
            receiver.Send(Enumerable.Range(0, 5).SelectMany(k => new[] { Rmc(k), Vtg(1), Gga(k, quality, satellites) }));
            receiver.Send(Rmc(5), Vtg(1), Gga(5));
            Assert.Equal([5], Measured(receiver));
        }
    }

    [Fact]
    public void Without_GGA_the_mode_of_RMC_is_the_quality()
    {
        var receiver = new Receiver("north", NmeaDelivery.EachSentence, FixQuality.Float);
        receiver.Send("ADFRSD".Select((mode, k) => Rmc(k, mode: mode)));
        Assert.Equal([2, 3], Measured(receiver));
    }

    [Theory]
    [InlineData(0, "the receiver has no fix")]
    [InlineData(5, "its fixes are of quality float, and min_quality is rtk")]
    public void A_run_of_refused_fixes_is_a_problem_until_a_good_one_comes(int quality, string problem)
    {
        var receiver = new Receiver("north", NmeaDelivery.EachSentence, FixQuality.Rtk);
        receiver.Send(Enumerable.Range(0, 6).Select(k => Gga(k, quality)));
        Assert.Equal(problem, receiver.Parser.Problem);
        receiver.Send(Gga(6, quality: 4), Gga(7, quality: 4));
        Assert.Null(receiver.Parser.Problem);
    }

    private static IEnumerable<double> Measured(Receiver receiver) =>
        receiver.Samples.Where(sample => sample.Values.Any(double.IsFinite)).Select(sample => sample.Time).Distinct();
}
