using System.Text;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Launch;
using EmbeddedObserver.Runtime.Sensors;
using EmbeddedObserver.Runtime.Sensors.Nmea;

namespace EmbeddedObserver.Runtime.Tests.Nodes.Launch;

public sealed class NodeSettingsTests : IDisposable
{
    private static readonly string Fixture = Checkout.PathOf("tests/runtime/Fixtures/node-config-1.json");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_config_file_of_version_1_is_read_and_flags_override_it()
    {
        var settings = Settings("--config", Fixture, "--clock=sensor");
        var options = settings.OptionsFor(Assert.Single(settings.Agents()));
        Assert.Equal(
            ("mqtts://lead-car:8883", ClockKind.Sensor, 0.5), (options.Broker.ToString(), options.Clock, options.InputHold));
        Assert.Equal(Path.Combine(Path.GetDirectoryName(Fixture)!, "agent2.rec"), options.RecordPath);
        Assert.Equal(["gnss", "radar ü", null], options.Sensors.Select(sensor => sensor.Name));
        Assert.Equal((new SerialAddress("/dev/ttyACM0", 9600), new LocalFrame(57.7831, 12.7664, 45)),
            (options.Sensors[0].Serial, options.Sensors[0].Origin));
        Assert.Equal([new Mapping("z.1.position", "2", -1, -4.7)], options.Sensors[1].Map.Select(Unplaced));
        Assert.Equal(
            3, options.CreateSources(TestAgent.Definition, _ => TestAgent.Layout).Count(source => source.Name is not null));
    }

    [Fact]
    public void The_example_config_fits_the_platoons_second_car()
    {
        var options = Settings("--config", Checkout.Example("deploy/node.json")).OptionsFor(2);
        using var node = FixedGainCode.CreateNode(new RunningSum(), TestAgent.Definition, options);
        Assert.Equal(["gnss", "radar", "demand"], node.Sensors.Select(sensor => sensor.Name));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void A_config_file_reads_the_same_in_any_encoding(string name, bool withMark)
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(folder.PathOf("c.json"),
            [.. withMark ? encoding.Preamble : [], .. encoding.GetBytes(File.ReadAllText(Fixture).ReplaceLineEndings("\r\n"))]);
        Assert.Equal("radar ü", Settings("--config", folder.PathOf("c.json")).OptionsFor(2).Sensors[1].Name);
    }

    [Fact]
    public void A_list_of_agents_fills_each_ones_number_into_paths()
    {
        var settings = Settings("--agent", "7,2-3", "--broker", "[::1]", "--sensor", "serial:/dev/car{i}?baud=9600&format=csv");
        Assert.Equal([2, 3, 7], settings.Agents());
        Assert.Equal((new SerialAddress("/dev/car7", 9600), "mqtt://[::1]:1883"),
            (settings.OptionsFor(7).Sensors[0].Serial, $"{settings.BrokerFor(7)}"));
    }

    [Theory]
    [InlineData("--agent 0", "--agent: 0 is not between 1 and")]
    [InlineData("--agent 1-99999", "at most 1000 agents")]
    [InlineData("--agent 1-2 --record a.rec", "--record: would be shared")]
    [InlineData("--broker http://car", "--broker: 'http://car' is not a broker's address")]
    [InlineData("--clock wall", "--clock: 'wall' is not one of system, sensor")]
    [InlineData("--clock sensor --clock system", "--clock: is given twice")]
    [InlineData("--deadline NaN", "--deadline: 'NaN' is not a number")]
    [InlineData("--deadline 0.1", "shorter than the step of 0.1 s")]
    [InlineData("--ca-file ca.crt", "--ca-file: needs a broker with TLS")]
    [InlineData("--broker mqtts://car --ca-file absent.crt", "absent.crt: no such file")]
    [InlineData("--password-file p", "needs --user")]
    [InlineData("--sensor /dev/ttyS0", "write mqtt, mqtt:TOPIC, serial:PATH or can:INTERFACE")]
    [InlineData("--sensor serial:p?format=slcan&y=A", "give the bus's bit rate")]
    [InlineData("--sensor can:can0", "say which signals to read")]
    [InlineData("--sensor can:can0?estimate_id=six", "'six' is no CAN identifier")]
    [InlineData("--sensor can:can0?y=A&dbc=none.dbc", "none.dbc: no such file")]
    [InlineData("--sensor mqtt:car/#", "cannot hold a wildcard")]
    [InlineData("--sensor serial:p?bauds=9600", "--sensor: bauds: unknown key")]
    [InlineData("--sensor serial:p?format=xml", "not one of frame, csv, nmea")]
    [InlineData("--sensor serial:p?format=nmea", "sensor p: NMEA positions need an origin")]
    [InlineData("--sensor serial:p?format=nmea&origin=91,0", "91 is not between -90 and 90")]
    [InlineData("--sensor serial:p?format=nmea&y=depth", "'depth' is no NMEA quantity")]
    [InlineData("--sensor serial:p --sensor serial:p", "two sensors read p")]
    [InlineData("--record", "--record needs a value")]
    [InlineData("--colour red", "'--colour' is not a flag")]
    public void A_bad_flag_is_named_with_its_cause(string flags, string message) =>
        Assert.Contains(message, Refusal(flags.Split(' ')), StringComparison.Ordinal);

    [Theory]
    [InlineData("{\n\"clock\" \"sensor\"}", "c.json:2: is not JSON")]
    [InlineData("[]", "must be an object")]
    [InlineData("""{"version": 2}""", "version: this program reads version 1 only")]
    [InlineData("""{"clocks": "sensor"}""", "c.json:1: clocks: unknown key; the keys are version, agent,")]
    [InlineData("""{"clock": "sensor", "clock": "system"}""", "has 'clock' twice")]
    [InlineData("""{"spin": 5}""", "c.json:1: spin: 5 is not between 0 and 1")]
    [InlineData("""{"sensors": [{"name": "a"}]}""", "sensors[1]: has no source")]
    [InlineData("""{"sensors": [{"source": "mqtt", "baud": 9600}]}""", "sensors[1].baud: unknown key")]
    [InlineData(
        """{"sensors": [{"source": "mqtt", "map": {"y": {"from": "a", "gain": 2}}}]}""", "sensors[1].map.y.gain: unknown key")]
    [InlineData("""{"sensors": [{"source": "mqtt", "map": {"y.speed": "v"}}]}""", "'y.speed': the design's outputs are position")]
    [InlineData("""{"sensors": [{"source": "mqtt", "map": {"z.4": "v"}}]}""", "the neighbours of agent 2 are 1, 3")]
    [InlineData("""{"sensors": [{"source": "mqtt", "map": {"y": "a", "y.1": "b"}}]}""", "one target twice")]
    [InlineData("""{"clock": "sensor", "sensors": [{"source": "mqtt", "map": {"y": "a"}}]}""", "the first sensor tells the time")]
    public void A_bad_config_file_is_named_with_its_key_and_cause(string text, string message) =>
        Assert.Contains(message, Refusal("--config", folder.Write("c.json", text)), StringComparison.Ordinal);

    [Theory]
    [InlineData(@"""clock"": ""system""", @"""clock"": ""wall""", 3)]
    [InlineData("0.01", "0.5", 4)]
    [InlineData("9600", "96.5", 7)]
    [InlineData("along", "ahead", 9)]
    [InlineData("u.demand", "u.throttle", 10)]
    [InlineData("from", "form", 10)]
    [InlineData(@", ""origin"": [0, 0]", "", 6)]
    [InlineData("serial:b", "serial:a", 12)]
    [InlineData("serial:b", @"serial:\ud800", 12)]
    public void A_config_files_error_names_its_line(string right, string wrong, int line)
    {
        var text = """
            { /* a comment
                 of two lines */
              "clock": "system",
              "deadline": 0.01,
              "sensors": [
                { "source": "serial:a?format=nmea", "origin": [0, 0],
                  "baud": 9600,
                  "map": {
                    "y.position": "along",
                    "u.demand": { "from": "speed" } }
                },
                "serial:b"
              ]
            }
            """;
        var path = folder.Write("c.json", text.Replace(right, wrong, StringComparison.Ordinal).ReplaceLineEndings("\r\n"));
        Assert.StartsWith($"{path}:{line}: ", Refusal("--config", path), StringComparison.Ordinal);
    }

    [Fact]
    public void Spaces_around_keys_and_values_do_not_count()
    {
        var options = Settings("--config", folder.Write("c.json", """
            { "broker": " mqtt://car:1884 ", " clock ": "Sensor\u00a0", "input_hold": " 0.5 ",
              "sensors": [{ "source": " serial:/dev/a ? baud = 9600 & format = csv ", "map": { " y.position ": " 2 " } }] }
            """)).OptionsFor(2);
        Assert.Equal(("mqtt://car:1884", ClockKind.Sensor, 0.5), (options.Broker.ToString(), options.Clock, options.InputHold));
        Assert.Equal(
            (new SerialAddress("/dev/a", 9600), SensorFormat.Csv), (options.Sensors[0].Serial, options.Sensors[0].Format));
        Assert.Equal([new Mapping("y.position", "2")], options.Sensors[0].Map.Select(Unplaced));
    }

    [Fact]
    public void A_password_appears_in_no_message()
    {
        Assert.DoesNotContain("hunter2", Refusal("--broker", "mqtt://me:hunter2@car"), StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", Refusal("--password=hunter2"), StringComparison.Ordinal);
        Assert.DoesNotContain(
            "hunter2", Refusal("--config", folder.Write("c.json", """{"password": "hunter2"}""")), StringComparison.Ordinal);
        var options = Settings("--broker", "car", "--user", "me", "--password-file", folder.Write("p", "\uFEFFhunter2\r\n"))
            .OptionsFor(1);
        Assert.Equal("hunter2", options.Broker.Password);
        Assert.DoesNotContain("hunter2", options.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_damaged_config_file_is_read_or_refused_by_name() => Fuzz.Run(1000, random =>
    {
        File.WriteAllBytes(folder.PathOf("c.json"), random.Mutate(File.ReadAllBytes(Fixture)));
        var failure = Record.Exception(() =>
        {
            var settings = Settings("--config", folder.PathOf("c.json"));
            var options = settings.OptionsFor(settings.Agents()[0]);
            return options.CreateSources(TestAgent.Definition, _ => TestAgent.Layout);
        });
        Assert.True(failure is null or NodeSetupException, failure?.ToString());
    });

    private static Mapping Unplaced(Mapping mapping) => mapping with { Place = null };

    private static NodeSettings Settings(params string[] arguments) => new(NodeProgram.Flags(arguments), defaultAgent: 2);

    /// <summary>The node is made and never started, so nothing is opened or connected to.</summary>
    private static string Refusal(params string[] arguments) => Assert.Throws<NodeSetupException>(() =>
    {
        var settings = Settings(arguments.Contains("--broker") ? arguments : ["--broker", "car", .. arguments]);
        return FixedGainCode.CreateNode(new RunningSum(), TestAgent.Definition, settings.OptionsFor(settings.Agents()[0]));
    }).Message;
}
