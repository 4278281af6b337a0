using System.Globalization;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Tests.Sensors;

public class CsvParserTests
{
    private readonly CsvParser parser = new(TestAgent.Layout);

    [Theory]
    [InlineData("1.5,100", "t=1.5 y=100", "")]
    [InlineData("  1.5 ,\t+1e2 , -0.25 ", "t=1.5 y=100 u=-0.25", "")]
    [InlineData("1.5;100;0.25", "t=1.5 y=100 u=0.25", "")]
    [InlineData("1.5\t\t0.25", "t=1.5 u=0.25", "")]
    [InlineData("1.5   100 0.25", "t=1.5 y=100 u=0.25", "")]
    [InlineData("\uFEFF1.5,100,0.25,", "t=1.5 y=100 u=0.25", "")]
    [InlineData("1.5,", "t=1.5", "")]
    [InlineData("1.5,100,,110,20,0,0.5", "t=1.5 y=100 r1=110 r2=20 r3=0 ur=0.5", "")]
    [InlineData("1.5,nan,0.25", "t=1.5 u=0.25", "NonFinite 1")]
    [InlineData("1.5,-inf,ovf", "t=1.5", "NonFinite 1")]
    [InlineData("1.5,1e999", "t=1.5", "NonFinite 1")]
    [InlineData("time,position", "", "Malformed 1")]
    [InlineData("1.5", "", "Malformed 1")]
    [InlineData("1.5,100,0.25,7", "", "Malformed 1")]
    [InlineData("1.5,10#0", "", "Malformed 1")]
    [InlineData("1,5;100,25", "", "Malformed 1")]
    public void A_line_gives_its_values_or_is_counted(string line, string sample, string counted)
    {
        Assert.Equal(sample, Parsed.Text(parser, line));
        Assert.Equal(counted, parser.Counters.Summary());
    }

    [Theory]
    [InlineData("IMU v2.1 ready\r\ntime,y\r\n\r\n1,10\r\n2,20\r\n3,3")]
    [InlineData("01.2,0.5\n1,10,\n2,20,\n")]
    [InlineData("7\r1,10\r2,20\r")]
    [InlineData("1,10\n2,20\n")]
    public void Banners_and_a_partial_first_or_last_line_give_no_sample(string text) =>
        Assert.Equal("t=1 y=10 | t=2 y=20", Parsed.Stream(parser, text));

    [Fact]
    public void A_lone_first_line_is_used_once_the_port_has_been_quiet()
    {
        Assert.Equal("", Parsed.Stream(parser, "1,10\n"));
        var y = double.NaN;
        parser.Deliver = sample => y = sample.Values[0];
        Eventually.True(() =>
        {
            parser.Idle();
            return y == 10;
        });
    }

    [Fact]
    public void A_map_picks_and_scales_columns_and_never_trusts_a_first_line_without_a_time()
    {
        var radar = new CsvParser(
            TestAgent.Layout, Parsed.Map(new Mapping("z.1.position", "2", -0.01, -4.5), new Mapping("u", "3")));
        Assert.Equal("u=0.5 z1=-16.5", Parsed.Stream(radar, "G,99,0\nRNG,1200,0.5,OK\nRNG,1300\n"));
        Assert.Equal("Malformed 2", radar.Counters.Summary());
    }

    [Fact]
    public void Any_numbers_come_back_exactly() => Fuzz.Run(1000, random =>
    {
        var values = new double[7];
        random.Fill(values);
        var line = string.Join(
            random.GetItems([",", " , ", ";", "\t"], 1)[0], values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
        Assert.Equal(values, Assert.Single(Parsed.Samples(parser, System.Text.Encoding.UTF8.GetBytes(line)))[..7]);
    });

    [Fact]
    public void Damaged_lines_do_no_harm() =>
        Parsed.SurvivesDamage(() => new CsvParser(TestAgent.Layout), "12.3, 101.5, -0.25,110,20,0");

    [Fact]
    public void Damaged_mapped_lines_do_no_harm() => Parsed.SurvivesDamage(
        () => new CsvParser(TestAgent.Layout, Parsed.Map(new Mapping("time", "1", 1e-3), new Mapping("y", "3", 1e6))),
        "12300;ok;101.5");
}
