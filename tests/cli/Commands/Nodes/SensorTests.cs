using System.Diagnostics.Metrics;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EmbeddedObserver.Runtime;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes.Launch;
using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Sensors;
using static System.FormattableString;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

public class SensorTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_node_says_when_its_design_has_no_use_for_the_relative_samples_that_come(bool hasRadar)
    {
        using var bench = new Bench(hasRadar ? TestFleet.Platoon : TestFleet.WithoutRadar);
        bench.Start(2, bench.Alone);

        bench.Probe.Send(bench.Probe.TopicsOf(2).Sensor, """{"time": 0, "y": [1]}"""u8);
        var before = bench.Probe.AwaitStatus(2, status => status.Step == 0);
        bench.Probe.Send(bench.Probe.TopicsOf(2).Sensor, """{"time": 0.1, "y": [1], "z": {"1": [-9]}}"""u8);
        var after = bench.Probe.AwaitStatus(
            2, status => status.Step == 1 && (hasRadar || status.Problems!.ContainsKey("samples")));

        Assert.DoesNotContain("samples", before.Problems!.Keys);
        var problem = after.Problems!.GetValueOrDefault("samples", "");
        Assert.Equal(!hasRadar, problem.EndsWith("set network.relative_sensing = true", StringComparison.Ordinal));
    }

    [Fact]
    public void GNSS_a_radar_and_a_slow_input_over_MQTT_are_mapped_into_one_sample()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var (gnss, radar) = (bench.Cable(), bench.Cable());
        var config = bench.Folder.Write("node.json", $$"""
            {
              "broker": "{{bench.Url}}", "clock": "sensor", "deadline": 0, "input_hold": 0.2, "record": "2.rec",
              "sensors": [
                { "source": "serial:{{gnss.Path}}?format=nmea", "origin": [0, 0], "heading": 0 },
                { "source": "serial:{{radar.Path}}?format=csv",
                  "map": { "z.1.position": { "from": 2, "scale": -0.01, "offset": -4.5 } } },
                { "source": "mqtt:car/can", "map": { "u.demand": { "from": "pedal", "scale": 0.5 } } }
              ]
            }
            """);
        var node = bench.Start(2, new NodeSettings(NodeProgram.Flags(["--config", config])).OptionsFor(2));
        radar.Print("radar ready\r\nRNG,500\r\n");
        bench.Probe.Send("car/can", """{"pedal": 3}"""u8);
        Eventually.True(() => node.Sensors.Skip(1).All(sensor => sensor.Counters[Outcome.Accepted] == 1));
        foreach (var body in Enumerable.Range(0, 4)
            .Select(step => $"GNGGA,120000.{step},0001.000,N,00000.000,E,1,08,0.9,0,M,,,,"))
        {
            gnss.Print($"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}\r\n");
        }

        bench.Probe.States(2, 4);
        node.Dispose();

        // A minute of latitude at the equator is 1,842.905 m. The values are y, u, and z of neighbour 1.
        var none = double.NaN;
        Assert.Equal([[1842.905, 1.5, -9.5], [1842.905, 1.5, none], [1842.905, 1.5, none], [1842.905, none, none]],
            bench.AwaitRecorded("2.rec", 4).Select(values => new[] { Math.Round(values[0], 3), values[1], values[6] }));
    }

    [Fact]
    public void A_real_receivers_log_on_a_serial_port_gives_a_position_in_every_step()
    {
        var log = File.ReadAllText(Require.Data("nmea/rst39.log"));
        using var bench = new Bench(TestFleet.Platoon);
        var cable = bench.Cable();
        var source = new SensorSetting(
            new Setting($"serial:{cable.Path}?format=nmea&origin=42.095557933,-88.0340185&y=north", "test"));
        bench.Start(2, bench.Alone with { Sensors = [source.ToOptions(2)], RecordPath = bench.Folder.PathOf("2.rec") });
        cable.Print(log);

        // The origin is the first fix. The latitudes are gpsd's, and a degree of them is 111,075 m here.
        var north = bench.AwaitRecorded("2.rec", 40).Select(sample => sample[0]).ToList();
        Assert.DoesNotContain(double.NaN, north);
        Assert.Equal(0, north[0], 0.001);
        Assert.Equal((42.095565767 - 42.095557933) * 111_075, north[2], 0.001);
        Assert.Equal((42.095569500 - 42.095557933) * 111_075, north[3], 0.001);
    }

    [Fact]
    public void Stamped_fixes_that_miss_their_steps_are_reported_with_their_delay_and_the_latency_to_set()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var cable = bench.Cable();
        var source = new SensorSetting(new Setting($"serial:{cable.Path}?format=nmea&origin=0,0&timing=stamp&name=gnss", "test"));
        var node = bench.Start(1, bench.RealTime with { Sensors = [source.ToOptions(1)] });
        Eventually.True(() => node.Loop.Statistics.Count > 0);
        var sent = 0;
        string? problem = null;
        Eventually.True(() =>
        {
            var body = Invariant($"GPGGA,{DateTime.UtcNow.AddSeconds(-2):HHmmss.fff},0001.000,N,00000.000,E,1,08,0.9,0,M,,,,");
            cable.Print($"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}\r\n");
            return ++sent > 10 && node.Status().Problems!.TryGetValue("sensor 1", out problem);
        });

        var figures = Regex.Match(problem!, "of gnss come (.*) s late and are dropped.* set --latency (.*) on every node").Groups;
        var delay = double.Parse(figures[1].Value, CultureInfo.InvariantCulture);
        Assert.InRange(delay, 1.9, 30);
        Assert.InRange(double.Parse(figures[2].Value, CultureInfo.InvariantCulture), delay, 60);
    }

    [Fact]
    public void A_retained_sample_without_a_time_is_not_used_on_any_source()
    {
        using var bench = new Bench(TestFleet.Platoon);
        Eventually.True(() => bench.Probe.Link.IsConnected);
        bench.Probe.Link.Publish("eobs/old", """{"y": [999]}"""u8, retain: true);
        bench.Probe.Await("eobs/old", 1);
        var node = bench.Start(1, bench.Alone with { Sensors = [SensorOptions.Mqtt, new SensorOptions { Topic = "eobs/old" }] });
        Eventually.True(() => node.Sensors[1].Counters[Outcome.Stale] + node.Sensors[1].Counters[Outcome.Accepted] == 1);

        bench.Probe.Send(bench.Probe.TopicsOf(1).Sensor, """{"time": 0, "y": [42]}"""u8);
        Assert.Equal((42, 1), (bench.Probe.States(1, 1)[0][0], node.Sensors[1].Counters[Outcome.Stale]));
    }

    [Fact]
    public void A_CSV_sensor_is_answered_with_command_lines()
    {
        using var bench = new Bench(TestFleet.Controlled);
        var cable = bench.Cable();
        var sensor = new SensorOptions { Serial = new SerialAddress(cable.Path), Format = SensorFormat.Csv };
        bench.Start(1, bench.Alone with { Sensors = [sensor] });
        cable.Print("time,y\n0.1,0\n0.2,0,,1000,0,0\n");
        Assert.Equal(
            "0.1,0,0\n0.2,3,1\n", Encoding.ASCII.GetString(cable.ReadUntil(bytes => bytes.Count(value => value == '\n') == 2)));
    }

    [Fact]
    public void In_steady_state_neither_the_step_thread_nor_the_serial_reader_allocates()
    {
        using var bench = new Bench(TestFleet.Controlled);
        var (cable, drive, done) = (bench.Cable(), bench.Fleet.Drive(600), 0);
        var node = bench.Start(1, bench.Lockstep with
        {
            Sensors = [SensorOptions.Frames(new SerialAddress(cable.Path))],
            RecordPath = bench.Folder.PathOf("1.rec"),
        });
        bench.Start(2, bench.Alone);
        var codec = new PacketCodec(bench.Fleet.Compiled.Describe(1), bench.Fleet.ShapeOf(1));

        // A queue may grow while the machine is busy, so steady state is any stretch of 100 steps after the first.
        var allocated = new List<long>();
        foreach (var stretch in drive.Chunk(100))
        {
            foreach (var batch in stretch.Chunk(10))
            {
                bench.Probe.Feed(2, batch);
                Array.ForEach(batch, samples => cable.SendFrame(codec.WriteSample(0, bench.Fleet.SampleOf(samples, 1))));
                done += cable.ReadPackets(10).Count;
            }

            Eventually.True(() => node.Loop.Statistics.Count == done);
            allocated.Add(node.Loop.Statistics.AllocatedBytes + node.Sensors[0].Line!.AllocatedBytes);
        }

        Assert.True(allocated[0] > 0 && allocated.Distinct().Count() < allocated.Count, string.Join(' ', allocated));
        Assert.InRange(node.Neighbourhood.Neighbours[0].Counters[Outcome.Used], 595, 600);
    }

    [Fact]
    public void The_metrics_carry_the_figures_of_the_status()
    {
        using var bench = new Bench(TestFleet.Ungated);
        var agent = bench.Fleet.Compiled.Describe(1) with { DesignName = "metered" };
        var node = bench.Keep(FixedGainCode.CreateNode(bench.Fleet.Compiled.CreateObserver(1), agent, bench.Alone));
        node.Start();
        Eventually.True(() => node.Link.IsConnected);
        Array.ForEach(["{", """{"time": 0, "y": [0]}""", """{"time": 0.1, "y": [6]}"""],
            text => bench.Probe.Send("eobs/metered/1/sensor", Encoding.UTF8.GetBytes(text)));
        Eventually.True(() => node.Loop.Statistics.Count == 2);

        var seen = new List<string>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Name == NodeMetrics.MeterName)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) =>
            seen.Add(
                Invariant($"{instrument.Name} {string.Join(' ', tags.ToArray().Select(tag => tag.Value))} = {value:0.####}")));
        listener.Start();
        listener.RecordObservableInstruments();
        Assert.Subset(seen.ToHashSet(), new HashSet<string>
        {
            "eobs.steps metered 1 = 2", "eobs.sensor.outcomes metered 1 mqtt malformed = 1",
                "eobs.neighbour.outcomes metered 1 2 missing = 2",
            "eobs.sensor.innovation metered 1 mqtt 1 = 6",
                Invariant($"eobs.sensor.test_ratio metered 1 mqtt = {Math.Pow(2 / agent.InnovationStd[0], 2):0.####}"),
        });
    }
}
