using EmbeddedObserver.Designer;
using static EmbeddedObserver.Logs.Tests.LogReading;

namespace EmbeddedObserver.Logs.Tests.Nmea;

public sealed class FixQualityTests
{
    /// <summary>The fix of second k has GGA's quality k, after an RMC that calls it differential.</summary>
    private static readonly string EveryQuality = Sentences(Enumerable.Range(0, 10).SelectMany(k => new[]
    {
        $"GPRMC,00000{k},A,4500.00{k},N,00800.000,E,1.0,0.0,010126,,,D",
        $"GPGGA,00000{k},4500.00{k},N,00800.000,E,{k},08,2.0,200",
    }));

    [Theory]
    [InlineData("simulated", "1 2 3 4 5 8 9", 0)]
    [InlineData(null, "1 2 3 4 5 9", 1)]
    [InlineData("dgps", "2 4 5 9", 3)]
    [InlineData(" Float", "4 5", 5)]
    public void Only_fixes_of_the_least_quality_or_better_are_rows_and_the_first_is_the_origin(
        string? least, string seconds, int poor)
    {
        var reading = OfText(EveryQuality, "north", request => request with { MinQuality = least, Interpolates = false });
        Assert.Equal(seconds, string.Join(' ', reading.Steps.Where(step => double.IsFinite(step[1])).Select(step => step[0])));
        Assert.Equal(0, reading.Column(1)[0], 1e-3);
        Assert.Equal((3, poor), (reading.Count("no_fix"), reading.Count("poor_fix")));
    }

    [Fact]
    public void A_log_of_simulated_fixes_is_refused_with_the_quality_that_was_asked_for() => Assert.EndsWith(
        "with a fix of quality single or better",
        Assert.Throws<InputException>(() => OfText(Sentences(["GPGGA,000001,4500.0,N,00800.0,E,8,08,2.0,200"]), "east")).Message,
        StringComparison.Ordinal);

    [Fact]
    public void A_fix_has_the_accuracy_of_its_GST_or_else_of_its_quality_and_HDOP()
    {
        var log = Sentences(
        [
            "GPGGA,000001,4500.0,N,00800.0,E,4,08,2.0,200", "GPGST,000001,1.0,,,,0.011,0.012,0.03",
            "GPGST,000002,1.0,,,,0.021,0.022,0.05", "GPGGA,000002,4500.0,N,00800.0,E,4,08,2.0,201",
            "GPGGA,000003,4500.0,N,00800.0,E,1,08,2.0,202",
        ]);
        Assert.Equal(
            [[1, 0.012, 0.011, 0.03, 200], [2, 0.022, 0.021, 0.05, 201], [3, 8, 8, 16, 202]],
            OfText(log, "east_std,north_std,height_std,height", request => request with { SampleTime = 1 }).Steps);
    }

    private static string Sentences(IEnumerable<string> bodies) =>
        string.Concat(bodies.Select(body => $"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}\r\n"));
}
