using System.Globalization;
using static EmbeddedObserver.Logs.Tests.TableReading;

namespace EmbeddedObserver.Logs.Tests;

public sealed class LongTableTests : IDisposable
{
    private const double None = double.NaN;

    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("1", "2", "3")]
    [InlineData("0", "1", "2")]
    [InlineData("9.0", "10.0", "101.0")]
    [InlineData("car2", "car10", "truck1")]
    [InlineData("#1", "#2", "#3")]
    public void Each_id_is_an_agent_in_natural_order_and_agents_come_and_go(string first, string second, string third)
    {
        var reading = Read($"id,time,x\n{third},0.2,30\n{second},0.1,20\n{first},0,10\n{first},0.1,11\n{second},0.2,21\n", 3);
        Assert.Equal([[0, 10, None, None], [0.1, 11, 20, None], [0.2, None, 21, 30]], reading.Steps);
    }

    [Fact]
    public void An_id_that_is_an_agents_number_stays_with_that_agent()
    {
        var reading = Read("id,time,x\n1,0,10\n3,0,30\n,0,99\n", 3);
        Assert.Equal([[0, 10, None, 30]], reading.Steps);
        Assert.Equal((1, 1), (reading.Count("absent_agents"), reading.Count("rows_without_id")));
    }

    [Fact]
    public void Listed_ids_choose_and_order_the_agents()
    {
        var reading = Read("id,time,x\na,0,1\nB,0,2\n007,0,3\n", 3, "7", "-", "b");
        Assert.Equal([[0, 3, None, 2]], reading.Steps);
        Assert.Equal(1, reading.Count("unused_ids"));
    }

    [Theory]
    [InlineData("", "has 3 ids, but the design has 2 agents; choose among 'bus', 'car1', 'car2' with --ids")]
    [InlineData("car1,buss", "has no id 'buss'; the nearest is 'bus'")]
    [InlineData("car1,CAR1", "gives 'car1' to two agents")]
    public void Ids_that_do_not_fit_the_agents_are_refused(string ids, string expected) => Assert.Contains(
        expected, Refusal(() => Read("id,time,x\ncar1,0,1\ncar2,0,2\nbus,0,3\n", 2, ids == "" ? [] : ids.Split(','))));

    [Fact]
    public void Without_its_id_column_such_a_table_is_refused_and_the_flag_is_named() => Assert.Contains(
        "--id", LogReading.Refusal("id,time,x\n" + string.Concat(Enumerable.Range(0, 40).Select(k => $"{k % 2},{k / 2},{k}\n"))));

    [Fact]
    public void Every_track_of_a_real_table_is_followed_from_its_first_row_to_its_last()
    {
        var path = Require.Data("tracks/Ped_smoothed_tracks.csv");
        var tracks = File.ReadLines(path).Skip(1).Select(line => line.Split(',')).ToLookup(
            cells => cells[0], cells => (Time: Number(cells[2]) / 1000, X: Number(cells[4])));

        var reading = LogReading.Of(Request(path, 16) with { IdColumn = "track_id", TimeColumn = "timestamp_ms" });

        for (var agent = 1; agent <= 16; agent++)
        {
            var rows = tracks[$"P{agent - 1}"].ToList();
            var steps = reading.Steps.FindAll(step => double.IsFinite(step[agent]));
            Assert.Equal(rows.Count, steps.Count);

            // Half a step at 5 m/s is 0.25 m.
            Assert.All(rows.Zip(steps), pair => Assert.Equal(pair.First.Time, pair.Second[0], 0.0501));
            Assert.All(rows.Zip(steps), pair => Assert.Equal(pair.First.X, pair.Second[agent], 0.25));
        }

        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
    }

    public void Dispose() => folder.Dispose();

    private static LogRequest Request(string path, int agents) => new()
    {
        Channels = [.. Enumerable.Range(1, agents).Select(agent => new LogChannel(path, "x") { Agent = agent })],
        SampleTime = 0.1,
        IdColumn = "id",
        Agents = agents,
    };

    private LogReading Read(string text, int agents, params string[] ids) =>
        LogReading.Of(Request(folder.Write("log.csv", text), agents) with { Ids = ids is [] ? null : ids });
}
