using static EmbeddedObserver.Logs.Tests.TableReading;

namespace EmbeddedObserver.Logs.Tests.Can;

public sealed class CanLogTests : IDisposable
{
    /// <summary>With the faults of hand-written files: a stray quotation mark, a lost flag, and signals that cannot be.</summary>
    internal const string Database = """
        BO_ 291 Motion : 8 ECU
          SG_ Speed: 0|16@1+ (0.01, 0)[0|0] "m/s" XXX
        // SG_ Speed : 8|16@1+ (1,0) [0|0] "" XXX
         SG_ Count : 16|8@1+ (1,0) [0|0] "" XXX
         SG_ Text : 0|136@1+ (1,0) [0|0] "" XXX
         SG_ Comma : 0|8@1+ (0,5,0) [0|0] "" XXX
        CM_ BO_ 291 "On 17" wheels.
        BO_ 291 is its number";
        BO_ 292 Radar: 8 ECU
         SG_ Count : 0|8@1+ (1,0) [0|0] "" XXX
         SG_ Page m : 8|8@1+ (1,0) [0|0] "" XXX
         SG_ Gap m1 : 16|8@1+ (1,0) [0|0] "" XXX
         SG_ Gap m2 : 24|8@1+ (1,0) [0|0] "" XXX
        BO_ 2566844926 CCVS1: 8 ECU
         SG_ Wheels : 8|16@1+ (0.00390625,0) [0|250.996] "km/h" XXX
        BO_ 419361536 Plain: 8 ECU
         SG_ Short_0000 : 0|8@1+ (1,0) [0|0] "" XXX
        BO_ 3221225472 VECTOR__INDEPENDENT_SIG_MSG: 0 Vector__XXX
         SG_ Speed : 0|8@1+ (1,0) [0|0] "" XXX
        BA_DEF_ BO_ "VFrameFormat" ENUM "StandardCAN","ExtendedCAN","J1939PG";
        BA_ "VFrameFormat" BO_ 2566844926 2;
        BA_ "SystemSignalLongSymbol" SG_ 419361536 Short_0000 "Level";
        """;

    private const string AscHead = "date Sam Okt 7 15:06:13.191 2017\nbase hex  timestamps absolute\n// version 9.0.0\n";

    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("(1.000000) can0 123#E803\n(1.05) can0 123#R\n(1.06) can0 20000004#0004000000000000\n(1.1) can0 123#D007 T\n")]
    [InlineData("(1.0) can0 123##1E80300000000000000000000\n(1.05) can0 00000123#FFFF\n(1.1) can0 123#d007000000000000_C\n")]
    [InlineData(" (001.000000)  can0  123   [2]  E8 03   '..'\n (001.05)  can0  123   [2]  remote request\n" +
        " (001.100000)  can0  TX - -  123  [02]  D0 07\n")]
    [InlineData(" (2024-01-05 00:00:01.000000)  can0  123   [2]  E8 03\n (2024-01-05 00:00:01.100000)  can0  123   [2]  D0 07\n")]
    [InlineData(AscHead + " 0.0 Start of measurement\n 1.0 1  123   Rx   d 2 E8 03  Length = 2 BitCount = 1 ID = 291\n" +
        " 1.01 1  Statistic: D 0 R 0\n 1.02 1 ErrorFrame\n 1.03 1  123  Rx   r\n 1.04 1 123 TxRq d 2 00 00\n" +
        " 1.1 1  123  Tx   d D D0 07 00 00 00 00 00 00\nEnd TriggerBlock\n")]
    [InlineData(AscHead + " 1.0 1  Motion  Rx d 2 E8 03  Length = 2 BitCount = 1 ID = 291\n" +
        " 1.1 CANFD   1 Rx   123  Motion   1 0 2  2 d0 07  102203  133 303000\n")]
    [InlineData(
        "base dec  timestamps relative\n0.5 1 Statistic: D 0\n0.5 1 291 Rx d 2 232 3\n0.1 CANFD 1 Rx 291 1 0 2 2 208 7\n")]
    [InlineData("base dec  timestamps absolute\n1.0 1 291 Rx d 2 232   3\n1.1 CANFD   1 Rx  123  Motion  1 0 2  2 d0 07  299\n")]
    [InlineData("1.0 1 123 Rx d 2 E8 03\n1.1 1 123 Rx d 2 D0 07\n")]
    public void Every_form_of_candump_and_ASC_gives_the_same_signal(string log)
    {
        var reading = Read(log, "speed");
        Assert.Equal([[1, 10], [1.1, 20]], reading.Rows);
        Assert.Equal(0, reading.Count("bad_frames"));
    }

    [Fact]
    public void Times_since_the_frame_before_are_added_up() => Assert.Equal(
        [0, 0.2, 0.3, 0.6, 0.7],
        Read(string.Concat("0.0 0.2 0.1 0.3 0.1".Split(' ').Select(time => $"({time}) can0 123 [2] 00 00\n")), "Speed")
            .Column(0));

    [Fact]
    public void Traces_are_put_on_one_clock_by_the_dates_in_their_headers()
    {
        var (options, origin) = (new LogOptions { Dbc = [folder.Write("car.dbc", Database)] }, new LogOrigin());
        const string Frame = "1.0 1 123 Rx d 2 E8 03\n";
        Of(folder.Write("1.asc", AscHead + Frame), "Speed", options, origin);
        var later = folder.Write("2.asc", "date Sat Oct 7 03:06:15.691 pm 2017\nbase hex\n" + Frame);
        Assert.Equal([3.5], Of(later, "Speed", options, origin).Column(0));
    }

    [Fact]
    public void Faulty_lines_and_short_frames_are_counted()
    {
        var reading = Read("(1) can0 123#E803\n(2) can0 123#E8\n(3) can0 123#E80\n(4) can0 124#00\n(5) can0 123#E803\n", "Speed");
        Assert.Equal([1, 5], reading.Column(0));
        Assert.Equal((1, 1), (reading.Count("short_frames"), reading.Count("bad_frames")));
    }

    [Fact]
    public void A_name_in_several_branches_of_a_multiplexer_is_one_signal() =>
        Assert.Equal([[1, 5], [2, 8]], Read("(1) c 124#00010506\n(2) c 124#00020708\n(3) c 124#00030909\n", "Gap").Rows);

    [Fact]
    public void A_signal_can_depend_on_a_flag_in_its_frame() =>
        Assert.Equal([[2, 20]], Read("(1) c 123#E80300\n(2) c 123#D00701\n", "Speed if Count").Rows);

    [Fact]
    public void A_J1939_group_comes_from_any_address_and_its_codes_are_no_values()
    {
        const string Log = "(1) c 18FEF100#FF0050\n(2) c 0CFEF117#FF0051\n(3) c 18FEF131#FFFFFF\n(4) c 18FEF200#FF0052\n";
        var any = Read(Log, "Wheels");
        Assert.Equal([[1, 80], [2, 81]], any.Rows);
        Assert.Equal((1, 1), (any.Count("not_available"), any.Count("several_senders")));
        Assert.Equal([[2, 81]], Read(Log, "Wheels@0x17").Rows);
    }

    [Theory]
    [InlineData("Count", "'Count' is in 2 messages; name one, such as Motion.Count (0x123) or Radar.Count (0x124)")]
    [InlineData("Sped", "car.dbc: no signal 'Sped'; the nearest is 'Speed'")]
    [InlineData("Text", "car.dbc:5: signal 'Text' cannot be decoded: a signal has 1 to 64 bits")]
    [InlineData("Comma", "car.dbc:6: signal 'Comma' cannot be decoded: its factor and offset")]
    [InlineData("Speed", "drive.log:2: Motion comes on the buses 'can0', 'can1'; name one, as in 'can0:Speed'")]
    [InlineData("can2:Speed", "has no frame of Motion (0x123) for 'can2:Speed', but it has 0x123 on bus 'can0'")]
    [InlineData("Radar.Count", "has no frame of Radar (0x124)")]
    [InlineData("Level", "but it has 0x18FEF321 on bus 'can0'; to read that, write 'Level@0x21'")]
    public void A_signal_that_cannot_be_read_for_certain_is_refused_with_the_way_out(string name, string expected) =>
        Assert.Contains(expected, Refusal(() => Read("(1) can0 123#E803\n(2) can1 123#0000\n(3) can0 18FEF321#00\n", name)));

    [Fact]
    public void A_log_without_a_database_or_without_times_is_refused()
    {
        Assert.Contains("is a CAN log; name the DBC file", Refusal(() => OfText("(1) can0 123#E803\n", "Speed")));
        Assert.Contains("its frames have no times", Refusal(() => Read("  can0  123   [2]  E8 03\n", "Speed")));
    }

    [Fact]
    public void Each_signal_keeps_its_own_rate_and_each_bus_can_be_an_agent()
    {
        var frames = Enumerable.Range(0, 41).Select(k =>
            $"(0.{k:00}) can0 123#{k:X2}00\n(0.{k:00}) can1 123#0001\n" + (k % 20 == 0 ? $"(0.{k:00}) can0 124#{k:X2}\n" : ""));
        var path = folder.Write("drive.log", string.Concat(frames));

        var reading = LogReading.Of(LogReading.Request(path) with
        {
            Channels = [new(path, "Speed"), new(path, "Radar.Count"), new(path, "Speed") { Agent = 2 }],
            Dbc = [folder.Write("car.dbc", Database)],
            IdColumn = "bus",
            Agents = 2,
        });

        Assert.Equal([0, 0.1, 0.2, 0.3, 0.4], reading.Column(1).Select(value => Math.Round(value, 9)));
        Assert.Equal([0, 10, 20, 30, 40], reading.Column(2).Select(value => Math.Round(value, 9)));
        Assert.All(reading.Column(3), value => Assert.Equal(2.56, value));
    }

    public void Dispose() => folder.Dispose();

    private TableReading Read(string log, string signals) =>
        Of(folder.Write("drive.log", log), signals, new LogOptions { Dbc = [folder.Write("car.dbc", Database)] });
}
