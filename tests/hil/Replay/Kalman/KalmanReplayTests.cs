using EmbeddedObserver.Hil.Replay;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Tests.Replay.Kalman;

public sealed class KalmanReplayTests : IDisposable
{
    /// <summary>Two constants, so that every estimate is a weighted mean.</summary>
    private const string Levels = """
        [agent]
        states = ["level"]
        dynamics = ["0"]
        process_std = 1e-9
        x0 = 0
        x0_std = 1

        [[sensor]]
        name = "gauge"
        measures = ["level"]
        std = 1

        [[sensor]]
        name = "sight"
        measures = ["other.level - level"]
        std = 1

        [design]
        sample_time = 0.1

        [runtime]
        history = 0.5

        [network]
        agents = 2
        topology = "line"
        message_period = 0.3
        delay_steps = 2
        """;

    private const string Table = """
        time,agent,sensor,other,arrival,value1,std1
        0,1,gauge,,,,
        0.3,1,gauge,,0.35,2,
        0.6,2,gauge,,1.4,1,
        0.9,2,gauge,,1.25,3,0.5
        1.0,1,gauge,,,90,
        1.1,1,sight,5,,1,
        2,1,gauge,,,,
        """;

    private static readonly Lazy<KalmanReplayed> OfTable = new(() =>
    {
        using var folder = new TempFolder();
        return KalmanReplayed.Of(Levels, new ReplayOptions { Logs = [folder.Write("samples.csv", Table)] });
    });

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_node_uses_its_sample_at_its_arrival_with_the_accuracy_that_it_brings()
    {
        var rows = OfTable.Value.Own.Rows();
        Assert.StartsWith("time,agent,level,level_std,valid\n0,1,0,1,1\n", OfTable.Value.Own.Csv);
        Assert.Equal(0.4, rows.First(row => row[1] == 1 && row[2] != 0)[0]);
        Assert.Equal(1.3, rows.First(row => row[1] == 2 && row[2] != 0)[0]);
        Assert.Equal([2, 1, 1, 0.707107, 1], rows[^2].Select(value => Math.Round(value, 6)));
        Assert.Equal([2, 2, 2.4, 0.447214, 1], rows[^1].Select(value => Math.Round(value, 6)));
    }

    [Fact]
    public void A_neighbour_has_it_the_delay_after_the_next_message()
    {
        // It arrives in step 4, leaves in step 6 and is read in step 8.
        Assert.StartsWith("time,agent,other,level,", OfTable.Value.Others.Csv);
        Assert.Equal(
            [0.8, 2, 1, 1], OfTable.Value.Others.Rows().First(row => row[3] != 0)[..4].Select(value => Math.Round(value, 6)));
    }

    [Fact]
    public void Every_sample_is_accounted_for_with_the_key_to_raise()
    {
        var replayed = OfTable.Value;
        Assert.Equal([new("gauge", 4, 2, 1, 1, 0), new("sight", 1, 0, 0, 0, 1)], replayed.Result.Samples);

        // Taken in step 6, it arrives in step 14, would leave in step 15 and be read in step 17.
        Assert.Equal(
            "1 of 4 samples of 'gauge' came too late for runtime.history = 0.5, up to 0.8 s after their time; raise it to 1.1",
            replayed.Note("too_late"));
        Assert.StartsWith("1 of 4 samples of 'gauge' reach the neighbours too late", replayed.Note("too_late_for_neighbours"));
        Assert.EndsWith("'5'", replayed.Note("unknown_ids"));
    }

    [Fact]
    public void The_samples_that_it_writes_are_dealt_out_as_those_that_it_read()
    {
        var spec = Designer.Kalman.KalmanSpecReader.Parse(Levels);
        var (read, written) = (folder.Write("read.csv", Table), folder.Write("written.csv", OfTable.Value.Samples));

        Assert.Equal(Cars.Listed(spec, new() { Logs = [read] }), Cars.Listed(spec, new() { Logs = [written] }));
        Assert.Equal(21, Cars.Steps(spec, new() { Logs = [written] }).Count);
    }

    [Fact]
    public void In_an_open_fleet_an_agent_has_rows_while_it_is_present_under_its_own_number()
    {
        var table = "time,agent,sensor,value1\n0,30,gauge,2\n0.4,30,gauge,2\n0.3,7,gauge,4\n0.5,7,gauge,4\n0.5,12,gauge,1\n";
        var options = new ReplayOptions { Logs = [folder.Write("a.csv", table)] };
        var rows = KalmanReplayed.Of(Levels.Replace("\"line\"", "\"open\""), options).Own.Rows();

        Assert.Equal(
            [(7, 0.3, 0.5), (12, 0.5, 0.5), (30, 0, 0.4)],
            rows.GroupBy(row => row[1], row => row[0]).Select(times => ((int)times.Key, times.Min(), times.Max())).Order());
        Assert.Equal(8 / 3.0, rows.Last(row => row[1] == 7)[2], 1e-6);
    }

    [Fact]
    public void Slow_late_fixes_of_changing_quality_and_a_fast_input_give_the_plain_Kalman_filter()
    {
        const double H = 0.1, Noise = 0.25;
        var spec = Cars.Text.Replace("agents = 2", "agents = 1").Replace("std = 1.5", "std = 1.5\nlatency = 0.2");
        var random = new Random(3);
        var lines = new List<string> { "time,X,S,U,T,V" };
        var (x, v, pxx, pxv, pvv) = (10.0, 2.0, 0.25, 0.0, 0.25);
        var fixes = Enumerable.Range(0, 50)
            .Select(step => (Value: 10 + 0.2 * step + random.NextDouble(), Std: step < 25 ? 0.5 : 3)).ToList();
        for (var step = 0; step < 50; step++)
        {
            // A fix of every tenth step is logged two steps later, and the input is +1 and then −0.5 within a step.
            var fix = step % 10 == 5 ? Invariant($"{fixes[step - 2].Value},{fixes[step - 2].Std}") : ",";
            lines.Add(Invariant($"{step * H:0.0},{fix},1,{(step == 0 ? "10,2" : ",")}"));
            lines.Add(Invariant($"{step * H + 0.05:0.00},,,-0.5,,"));
            if (step % 10 == 3)
            {
                var (innovation, variance) = (fixes[step].Value - x, pxx + fixes[step].Std * fixes[step].Std);
                (x, v) = (x + pxx / variance * innovation, v + pxv / variance * innovation);
                (pxx, pxv, pvv) = (pxx - pxx * pxx / variance, pxv - pxx * pxv / variance, pvv - pxv * pxv / variance);
            }

            (x, v) = (x + H * v + H * H / 2 * 0.25, v + H * 0.25);
            pxx += 2 * H * pxv + H * H * pvv + Noise * H * H * H / 3;
            pxv += H * pvv + Noise * H * H / 2;
            pvv += Noise * H;
        }

        var options = new ReplayOptions
        {
            Logs = [folder.Write("log.csv", string.Join('\n', lines))],
            Outputs = ["X"],
            Std = ["S"],
            Inputs = ["U"],
            Truth = ["T", "V"],
            StartStd = [0.5],
            LateSensors = ["gnss"],
        };
        var last = KalmanReplayed.Of(spec, options).Own.Rows()[^1];

        Assert.Equal(5, last[0]);
        Assert.All(last[2..6].Zip([x, v, Math.Sqrt(pxx), Math.Sqrt(pvv)]), pair => Assert.Equal(pair.Second, pair.First, 1e-6));
    }
}
