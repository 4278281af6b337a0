using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Replay;
using EmbeddedObserver.Hil.Replay.Maps;

namespace EmbeddedObserver.Hil.Tests.Replay.Maps;

public sealed class LogMapTests : IDisposable
{
    private const string Gnss = "[[sensor]]\nname = \"gnss\"\nfile = \"car{i}.csv\"\n";
    private const string Radar = "[[sensor]]\nname = \"radar\"\nfile = \"car{i}.csv\"\ncolumns = [\"gap\"]\n";

    private readonly TempFolder folder = new();

    public LogMapTests()
    {
        folder.Write("car1.csv", "t,pedal,gap,tag\n0,50,30,P\n0.1,-999,31,Q\n0.2,,32,R\n");
        folder.Write("car2.csv", "t,pedal,gap,tag\n0,25,15,\n0.1,,-999,\n0.2,,,\n");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_first_format_opens_whole()
    {
        folder.Write("posts.csv", "post,km\n7,130\n8,190\n");
        folder.Write("tags.csv", "tag,number\nP,7\nQ,8\n");
        folder.Write("truth.csv", "t,x1,x2\n0,100,80\n0.1,101,\n0.2,102,82\n");
        folder.Write("samples.csv", "time,agent,sensor,value1\n0.2,2,gnss,83\n");
        folder.Write(
            "fleet.csv",
            "stamp,plate,kind,x,hdop,received\n100050,CD34,fix,81,0.8,100180\n100060,AB12,log,7,,\n100070,EF56,fix,9,1,\n");
        var options = new ReplayOptions { Logs = [folder.Root], Map = Checkout.PathOf("tests/hil/Fixtures/log-map-1.toml") };

        Assert.Equal(
            [
                "0: 1 input 0 0.5", "0: 1 radar>7 0 30", "0: 2 input 0 0.25", "0: 2 radar>1 0 19.5",
                "2: 2 gnss 0.05 81 ±1.6", "2: 2 gnss 0.2 83",
            ],
            Cars.Listed(Cars.Spec, options));
        Assert.Equal([100, double.NaN, 102], Cars.Steps(Cars.Spec, options).Select(step => step.Truth[1][0]));
        using var log = Cars.Log(Cars.Spec, options);
        Assert.NotEmpty(log.ByTime().ToList());
        Assert.Equal([0.5, 0.1], log.StartStd!);
        Assert.Equal([(7, 130.0), (8, 190.0)], log.Spec.Landmarks.Select(landmark => (landmark.Number, landmark.State[0])));
        Assert.EndsWith(": 'R'", log.Notes.Single(note => note.Kind == "unknown_ids").Text);
        Assert.EndsWith(": 'EF56'", log.Notes.Single(note => note.Kind == "unknown_agents").Text);
    }

    [Theory]
    [InlineData("", null, 4)]
    [InlineData("", "rtk", 2)]
    [InlineData("min_quality = \"RTK\"", "single", 2)]
    public void The_least_fix_quality_is_the_maps_or_else_the_flags(string key, string? flag, int samples)
    {
        string[] fixes = ["GPGGA,000001,4500.0,N,00800.0,E,1,08,1.0,200", "GPGGA,000002,4500.0,N,00800.0,E,4,08,1.0,200"];
        var log = string.Concat(fixes.Select(body => $"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}\n"));
        folder.Write("1.nmea", log);
        folder.Write("2.nmea", log);
        var map = folder.Write("map.toml", $"[[sensor]]\nname = \"gnss\"\nfile = \"{{i}}.nmea\"\ncolumns = [\"east\"]\n{key}\n");
        Assert.Equal(samples, Cars.Listed(Cars.Spec, new() { Logs = [map], MinQuality = flag }).Count);
    }

    [Fact]
    public void A_map_without_files_takes_the_logs_of_the_command_line_and_one_with_them_stands_for_the_logs()
    {
        var bare = folder.Write("elsewhere/bare.toml", "time = \"t\"\n[[sensor]]\nname = \"gnss\"\ncolumns = [2]\n");
        var whole = folder.Write("whole.toml", $"time = \"t\"\n{Gnss}columns = [2]\n");
        string[] expected = ["0: 1 gnss 0 50", "0: 2 gnss 0 25", "1: 1 gnss 0.1 -999"];

        Assert.Equal(expected, Cars.Listed(Cars.Spec, new() { Logs = [folder.PathOf("car{i}.csv")], Map = bare }));
        Assert.Equal(expected, Cars.Listed(Cars.Spec, new() { Logs = [whole] }));
    }

    [Theory]
    [InlineData("format = \"eobs-log-map/2\"", "map.toml:1: format eobs-log-map/2 needs a newer eobs")]
    [InlineData("[agent]\nA = 1", "is a spec, but a log map is needed")]
    [InlineData("time = \"t\"", "feeds no sensor")]
    [InlineData("[[sensor]]\nname = \"gnns\"",
        "map.toml:2: sensor.name is \"gnns\", which is no sensor of the spec; did you mean gnss?")]
    [InlineData(Gnss + "colums = [2]", "map.toml:4: unknown key sensor.colums; did you mean columns?")]
    [InlineData(Gnss + "columns = [2, 3]", "lists 2, but needs a column for each output (position)")]
    [InlineData(Gnss + "columns = { postion = 2 }", "is no output in the spec; did you mean position?")]
    [InlineData(Gnss + "columns = [2]\nscale = 0", "map.toml:5: sensor.scale cannot be 0")]
    [InlineData(Gnss + "columns = [2]\noffset = [1, 2, 3]", "is given for 3 agents, but this table has 2")]
    [InlineData(Gnss + "columns = [2]\nof = \"ahead\"", "is for a sensor of other agents or landmarks")]
    [InlineData("start_std = 1\n" + Gnss + "columns = [2]", "there is no [[truth]] table")]
    [InlineData("[[sensor]]\nname = \"gnss\"\nfile = \"car1.csv\"\ncolumns = [2]", "are the same for all agents")]
    [InlineData("[[sensor]]\nname = \"gnss\"\ncolumns = [2]", "this table names no file")]
    [InlineData(Radar + "of = 9", "has agent 1 see 9, which is neither another agent nor a landmark")]
    [InlineData(Radar + "other = \"tag\"\nother_lookup = \"tags\"", "is no [lookup] of this map")]
    [InlineData("[lookup.a]\nfile = \"car1.csv\"\nfrom = \"tag\"\nto = \"t\"",
        "car1.csv:2: column 't' must hold the number of an agent")]
    public void A_mistake_is_named_with_its_place(string map, string expected) => Assert.Contains(
        expected,
        Assert.Throws<InputException>(() => LogMaps.Of(Cars.Spec, new() { Logs = [folder.Write("map.toml", map)] })).Message);

    [Fact]
    public void The_flags_name_outputs_by_place_or_by_sensor_and_a_formula_measures_the_gap_as_it_is_logged()
    {
        var log = folder.Write("drive.csv", "time,X1,X2,S,G2,U\n0,20,0,0.5,15,1\n");
        var options = new ReplayOptions
        {
            Logs = [log],
            Outputs = ["gnss=X{i}"],
            Std = ["S"],
            Inputs = ["U,-"],
            Ahead = ["G{i}"],
            AheadOffsets = [[4.5]],
        };

        Assert.Equal(
            ["0: 1 input 0 1", "0: 1 gnss 0 20 ±0.5", "0: 2 gnss 0 0 ±0.5", "0: 2 radar>1 0 19.5"],
            Cars.Listed(Cars.Spec, options));
    }

    [Fact]
    public void On_a_spec_with_C_the_gap_to_the_car_ahead_becomes_own_less_other()
    {
        var platoon = KalmanSpecReader.Load(Checkout.Example("platoon.toml"));
        var log = folder.Write("drive.csv", "time,G2\n0,15\n");
        var options = new ReplayOptions { Logs = [log], Outputs = ["-"], Ahead = ["G2,-,-,-"], AheadOffsets = [[4.5]] };

        Assert.Equal(["0: 2 z>1 0 -19.5"], Cars.Listed(platoon, options));
    }

    [Fact]
    public void A_map_gives_fixed_gains_the_same_estimates_as_the_flags()
    {
        var options = Replayed.OptionsFor(new PlatoonLog(200).WriteTo(folder));
        var map = folder.Write("platoon.toml", """
            [[sensor]]
            name = "y"
            columns = ["X{i}"]

            [[sensor]]
            name = "z"
            of = "ahead"
            columns = ["Gap{i}"]
            scale = -1
            offset = -4.5
            """);

        Assert.Equal(
            Replayed.Of(Replayed.Platoon, options).Csv,
            Replayed.Of(Replayed.Platoon, new() { Logs = options.Logs, Map = map }).Csv);
    }
}
