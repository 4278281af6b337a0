using System.Buffers.Binary;
using System.Text;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Tests.Kalman.Samples;

public class NamedSampleTests
{
    private const string Radar = """{"time": 12.3, "sensor": "radar", "other": 1, "value": [8.1, -0.2], "std": [0.1, 0.3]}""";
    private const string RadarStep = "1230: radar@12.3 of 1 = 8.1 -0.2 ± 0.1 0.3";

    /// <summary>What a spec with C, sensor_std and a relative sensor of the position alone has.</summary>
    private static readonly KalmanAgentDefinition WithC = TestTruck.Definition with
    {
        Sensors = [new("y", ["speed", "position"], 100, 0, false, true), new("z", ["position"], 100, 0, true, true)],
    };

    [Theory]
    [InlineData(Radar, RadarStep)]
    [InlineData(
        """{"std": [0.1, 0.3], "value": [8.1, -0.2], "other": 1, "note": {"sensor": 1}, "sensor": "radar", "time": 12.3}""",
        RadarStep)]
    [InlineData(
        """{"time": 1, "sensor": "radar", "other": null, "value": [NaN, 2], "std": 0.5}""", "100: radar@1 = NaN 2 ± 0.5 0.5")]
    [InlineData("""[{"time": 0.9, "sensor": "gnss", "value": 7}, {"time": 1, "sensor": "input", "value": [2]}]""",
        "100: gnss@0.9 = 7, input@1 = 2")]
    [InlineData("""{"time": 1, "sensor": "reference", "value": [1, 2, 3]}""", "100: reference@1 = 1 2 3 NaN")]
    [InlineData("""{"arrival": 1, "sensor": "gnss", "value": 7}""", "100: gnss@0.85 = 7")]
    [InlineData("""{"time": 1}""", "100:")]
    public void Json_gives_named_samples(string payload, string step) => Assert.Equal([step], new SamplePath().Json(payload));

    [Theory]
    [InlineData("""{"time": 1, "sensor": "gps", "value": 7}""", "names the sensor 'gps', but the design has gnss, wheels, radar")]
    [InlineData("""{"time": 1, "value": 7}""", "names no sensor")]
    [InlineData("""{"time": 1, "y": [7]}""", "names no sensor")]
    [InlineData("""{"time": 1, "sensor": "radar", "value": [7]}""", "a sample of radar has 1 of value, where the design has 2")]
    public void A_sample_that_does_not_fit_says_why(string payload, string problem)
    {
        var path = new SamplePath();

        Assert.Empty(path.Json(payload));
        Assert.Contains(problem, path.Problems, StringComparison.Ordinal);
    }

    [Fact]
    public void A_bad_sample_costs_only_itself_and_a_payload_that_breaks_off_gives_nothing()
    {
        Assert.Equal(
            [RadarStep], new SamplePath().Json($"[3, {Radar.Replace(" 1,", " 1.5,", StringComparison.Ordinal)}, {Radar}]"));
        Assert.Empty(new SamplePath().Json($"[{Radar}, {Radar}"));
    }

    [Fact]
    public void The_forms_of_fixed_gains_feed_a_spec_with_C()
    {
        const string Step = "100: y@1 = 20 5, input@1 = 0.5, z@1 of 1 = -9";
        var shape = new ObserverShape(States: 3, Outputs: 2, Inputs: 1, Neighbours: 2, DelaySteps: 0);
        var sample = new Sample(shape) { Time = 1 };
        double[] values = [20, 5, 0.5];
        values.CopyTo(sample.Values);
        sample.ZOf(0)[1] = -9;
        var packet = new PacketCodec(TestAgent.Definition with { Fingerprint = 0 }, shape).WriteSample(0, sample).ToArray();
        var (frames, lines) = (new SamplePath(WithC), new SamplePath(WithC));

        Assert.Equal([Step], new SamplePath(WithC).Json("""{"z": {"1": [null, -9]}, "time": 1, "y": [20, 5], "u": [0.5]}"""));
        Assert.Equal([Step], frames.Steps(frames.Layout.CreateFrameParser(), [packet]));
        Assert.Equal(["100: y@1 = 20 5, input@1 = 0.5"], lines.Steps(new CsvParser(lines.Layout), "1,20,5,0.5"));
    }

    [Theory]
    [InlineData("12.3,8.1,-0.2", "1230: radar@12.3 = 8.1 -0.2")]
    [InlineData("12.3,8.1,-0.2,1", "1230: radar@12.3 of 1 = 8.1 -0.2")]
    [InlineData("12.3,8.1,-0.2,1,0.1,0.3", RadarStep)]
    public void A_line_feeds_the_sensor_that_its_source_names(string line, string step)
    {
        var path = new SamplePath(sensor: "radar");

        Assert.Equal([step], path.Steps(new CsvParser(path.Layout), line));
    }

    [Fact]
    public void A_map_feeds_several_sensors_from_one_line()
    {
        var path = new SamplePath();
        Mapping[] map =
        [
            new("time", "1", Scale: 1e-3), new("wheels", "2", Scale: 1 / 3.6), new("radar.range", "3"), new("radar.std.1", "4"),
            new("radar.other", "5"), new("u.demand", "6"),
        ];

        Assert.Equal(
            ["100: wheels@1 = 20, radar@1 of 3 = 9 NaN ± 0.2 NaN, input@1 = -1"],
            path.Steps(new CsvParser(path.Layout, new SampleMap(map, path.Layout)), "1000,72,9,0.2,3,-1"));
    }

    [Fact]
    public void An_NMEA_fix_brings_the_accuracy_of_its_GST()
    {
        var path = new SamplePath(sensor: "gnss");
        var options = new SensorOptions { Format = SensorFormat.Nmea, Origin = new LocalFrame(57, 12, 90) };
        var source = new SensorSource(
            options, SampleTiming.Stamp, isClock: false, TestAgent.Definition, path.Layout, TimeProvider.System, 0);
        var fixes = new List<double[]>();
        source.Feed(
            (sample, _) => fixes.Add([sample.Values[path.Table.Places[0].First], sample.Values[path.Table.Places[0].FirstStd]]));

        foreach (var second in Enumerable.Range(0, 4))
        {
            source.Receive(Sentence($"GPGGA,12000{second}.00,5700.0000,N,01200.0000,E,4,12,0.8,10.0,M,0.0,M,,"));
            source.Receive(Sentence($"GPGST,12000{second}.00,0.5,0.04,0.02,0.0,0.04,0.02,0.09"));
        }

        // Heading east, the accuracy along the road is that of the longitude.
        Assert.Equal(4, fixes.Count);
        Assert.All(fixes, fix => Assert.Equal([0, 0.02], fix.Select(value => Math.Round(value, 6))));

        static byte[] Sentence(string body) => Encoding.ASCII.GetBytes($"${body}*{body.Aggregate(0, (sum, c) => sum ^ c):X2}");
    }

    [Fact]
    public void A_source_that_could_feed_several_sensors_must_say_which()
    {
        var unnamed = Assert.Throws<NodeSetupException>(() => new CsvParser(new SamplePath().Layout));
        var unknown = Assert.Throws<NodeSetupException>(() => new SamplePath(sensor: "lidar"));

        Assert.Contains("with sensor=NAME", unnamed.Message, StringComparison.Ordinal);
        Assert.Contains("sensors are gnss, wheels, radar, input", unknown.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void What_the_writer_sends_is_read_alike_from_json_and_from_a_frame()
    {
        string[] expected = ["1230: gnss@12.15 = 101.5, radar@12.3 of 1 = 8.1 -0.2 ± 0.1 0.3, input@12.3 = 0.25"];
        using var writer = new SampleWriter(TestTruck.Definition);
        var frames = new SamplePath();

        Assert.Equal(expected, new SamplePath().Json(Encoding.UTF8.GetString(writer.Json(12.3, Three()))));
        Assert.Equal(expected, frames.Steps(frames.Layout.CreateFrameParser(), [writer.Packet(12.3, Three()).ToArray()]));
    }

    [Fact]
    public void The_documented_packet_reads_as_documented()
    {
        var path = new SamplePath();

        Assert.Equal(
            ["1230: gnss@12.15 = 101.5, radar@12.3 of 1 = 8 -0.25 ± 0.125 0.5"],
            path.Steps(path.Layout.CreateFrameParser(), [WireVectors.Named("named-samples")]));
    }

    [Fact]
    public void Damaged_input_gives_no_exception_and_no_infinity()
    {
        using var writer = new SampleWriter(TestTruck.Definition);
        var json = writer.Json(12.3, Three()).ToArray();
        var packet = writer.Packet(12.3, Three()).ToArray();
        Fuzz.Run(2000, random =>
        {
            var path = new SamplePath(random.Next(2) == 0 ? WithC : null);
            var isJson = random.Next(2) == 0;
            var damaged = random.Mutate(isJson ? json : packet);
            if (!isJson && damaged.Length >= 4)
            {
                BinaryPrimitives.WriteUInt32LittleEndian(damaged.AsSpan(^4), Crc32.Of(damaged.AsSpan(..^4)));
            }

            var steps = path.Steps(isJson ? path.Layout.CreateJsonParser() : path.Layout.CreateFrameParser(), [damaged]);

            Assert.DoesNotContain("Infinity", string.Concat(steps), StringComparison.Ordinal);
        });
    }

    private static SampleList Three()
    {
        var samples = new SampleList();
        samples.Add(0, 0, 12.15, [101.5], []);
        samples.Add(2, 1, 12.3, [8.1, -0.2], [0.1, 0.3]);
        samples.Add(IKalmanObserver.InputSensor, 0, 12.3, [0.25], []);
        return samples;
    }
}
