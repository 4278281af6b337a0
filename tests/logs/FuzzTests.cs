using System.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Logs.Tests.Can;
using EmbeddedObserver.Runtime.Tests;

namespace EmbeddedObserver.Logs.Tests;

/// <summary>A damaged file gives finite numbers or a refusal, never another exception.</summary>
public sealed class FuzzTests
{
    private const int MostSteps = 1000;

    private const string Frames = "(1.0) can0 123#E803\n(1.1) can0 124##100010506\n (1.2) can0 18FEF100 [3] FF 00 50\n";

    public static TheoryData<string, string> Logs { get; } = new()
    {
        { "# Time [s]   lane x [m]  v\n0 \t 1.5 \t 2\n0.1 \t 2.5 \t 3\n0.2 \t 1 \t 3\n", "lane x" },
        { "#Name,\"Time\",\"x\"\n#Unit,\"ms\",\"m\"\n0,1\n100,\"2\"\n200,3\n", "x" },
        { "0;1,5;a\n0,1;2,5;b\n0,2;1.234,5;c\n", "2" },
        { "% time x\n2020/01/14 23:59:59.9 1\n2020/01/15 00:00:00.0 2\n", "x" },
        { "time,x\n2000:604799.9,1\n2001:0.0,2\n", "x" },
        { "id,time,x\na,0,1\nb,0.1,2\na,0.1,3\nb,0,4\n", "x" },
        { Frames, "Speed,Gap,Wheels" },
        {
            "date Sat Oct 7 03:06:15.6 pm 2017\nbase hex timestamps relative\n1.0 1 123 Rx d 2 E8 03 ID = 291\n" +
            "0.1 CANFD 1 Rx 124 Radar 1 0 4 4 00 01 05 06\n0.1 1 18FEF100x Rx d 3 FF 00 50\n",
            "Speed,Gap,Wheels"
        },
        {
            "GPVTG,0,T,,M,1.5,N,,K\nGPGGA,235959.9,4500.0,N,00800.0,E,1,8,1,2,M,,M,,\n" +
            "GPRMC,000000,A,4500.0,N,00800.0,E,3,0,010120,,",
            "east,speed"
        },
    };

    [Theory]
    [MemberData(nameof(Logs))]
    public void A_damaged_log_is_read_or_refused(string log, string columns)
    {
        using var folder = new TempFolder();
        var database = folder.Write("car.dbc", CanLogTests.Database);
        var id = log.StartsWith("id,", StringComparison.Ordinal) ? "id" : null;
        Fuzz.Run(20, random =>
        {
            var bytes = random.Mutate(Encoding.UTF8.GetBytes(log));
            ReadOrRefuse(
                log[0] == 'G' ? WithChecksums(bytes) : bytes,
                request => request with { Dbc = [database], IdColumn = id, Agents = 2, SkipUnreadable = random.Next(2) == 0 },
                columns.Split(','));
        });
    }

    [Fact]
    public void A_damaged_database_is_read_or_refused()
    {
        using var folder = new TempFolder();
        var path = folder.PathOf("car.dbc");
        var original =
            Encoding.UTF8.GetBytes(CanLogTests.Database + "\nSG_MUL_VAL_ 292 Gap Page 1-2;\nSIG_VALTYPE_ 291 Count : 1;");
        Fuzz.Run(50, random =>
        {
            File.WriteAllBytes(path, random.Mutate(original));
            ReadOrRefuse(Encoding.UTF8.GetBytes(Frames), request => request with { Dbc = [path] }, "Speed", "Gap", "Wheels");
        });
    }

    internal static void ReadOrRefuse(byte[] bytes, Func<LogRequest, LogRequest> change, params string[] columns)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder.PathOf("log"), bytes);
        try
        {
            using var log = Log.Open(change(LogReading.Request(folder.PathOf("log"), columns)));
            Assert.DoesNotContain(
                log.Steps().Take(MostSteps), step => !double.IsFinite(step.Time) || step.Values.Any(double.IsInfinity));
        }
        catch (InputException refusal)
        {
            Assert.Contains(Path.GetTempPath(), refusal.Message);
        }
    }

    /// <summary>Damage behind a right checksum reaches the fields.</summary>
    private static byte[] WithChecksums(byte[] bodies) => Encoding.Latin1.GetBytes(string.Concat(
        Encoding.Latin1.GetString(bodies).Split('\n').Select(Nmea.NmeaLogTests.Sentence)));
}
