using EmbeddedObserver.Runtime.Sensors;
using EmbeddedObserver.Runtime.Sensors.Can;

namespace EmbeddedObserver.Runtime.Tests.Sensors.Can;

public sealed class CanParserTests
{
    private static readonly CanDatabase Database = DbcReader.Parse(
        """
        BO_ 291 Motion: 8 ECU
         SG_ Position : 0|16@1+ (0.01,0) [0|0] "m" XXX
         SG_ Clock : 16|16@1+ (0.001,0) [0|0] "s" XXX
        BO_ 2147484160 Radar: 12 ECU
         SG_ Gap : 7|8@0+ (0.5,0) [0|0] "m" XXX
         SG_ Valid : 8|1@1+ (1,0) [0|0] "" XXX
        """,
        "car.dbc");

    [Theory]
    [InlineData("t1232E803", "y=10")]
    [InlineData("\a\at1232e803EA5F", "y=10")]
    [InlineData("T000002002" + "1401", "z1=-14.5")]
    [InlineData("B000002009" + "140100000000000000000000", "z1=-14.5")]
    [InlineData("T000002002" + "1400", "")]
    [InlineData("t2002" + "1401", "")]
    [InlineData("r1232", "")]
    [InlineData("z", "")]
    public void A_frame_with_a_mapped_signal_is_a_sample(string line, string expected)
    {
        var parser = Parser(new("y", "Position"), new("z.1", "Radar.Gap if Valid", -1, -4.5));
        Assert.Equal(expected, Parsed.Text(parser, line));
        Assert.DoesNotContain("Malformed", parser.Counters.Summary());
    }

    [Fact]
    public void Damaged_frames_and_frames_without_a_value_are_counted()
    {
        var parser = Parser(new Mapping("y", "Position"));
        Assert.Equal("", Parsed.Text(parser, "t1232E8", "t1232E80G", "t9992E803", "t12", "t1231E8"));
        Assert.Equal("Malformed 4, NoFix 1", parser.Counters.Summary());
    }

    [Fact]
    public void With_a_time_the_values_wait_for_its_frame_and_a_constant_joins_them() => Assert.Equal(
        "t=2 y=10 u=0.5 z1=10 | t=2.1 y=20 u=0.5",
        Parsed.Text(
            Parser(new("time", "Clock"), new("y", "Position"), new("z.1", "Gap"), new("u", "0.5")),
            "T0000020021401", "t1234E803D007", "t1234D0073408"));

    [Theory]
    [InlineData("Postion", "car.dbc has no signal 'Postion'; the nearest are Motion.Position")]
    [InlineData("Gap if Clock", "after 'if' comes a signal of Radar, and it has no 'Clock'")]
    [InlineData("can0:Gap", "a source is one bus")]
    public void A_signal_that_is_not_there_is_refused_at_the_start(string from, string expected) =>
        Assert.Contains(expected, Assert.Throws<NodeSetupException>(() => Parser(new Mapping("y", from))).Message);

    [Fact]
    public void Damage_does_no_lasting_harm() =>
        Parsed.SurvivesDamage(() => Parser(new Mapping("y", "Position")), "t1234E803D007");

    [Fact]
    public void A_frame_allocates_nothing()
    {
        var parser = Parser(new("y", "Position"), new("z.1", "Gap if Valid"));
        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            parser.Receive("t1232E803"u8);
            parser.Receive("T0000020021401"u8);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    private static CanParser Parser(params Mapping[] map) => new(TestAgent.Layout, Parsed.Map(map), Database);
}
