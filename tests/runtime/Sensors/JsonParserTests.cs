using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Tests.Sensors;

public class JsonParserTests
{
    private const string Full =
        """{"time": 12.3, "y": [101.0], "u": [0.75], "z": {"1": [-12.0]}, "r": [110, 20, 0], "u_ref": [0]}""";

    private readonly SampleParser parser = TestAgent.Layout.CreateJsonParser();

    [Theory]
    [InlineData(Full, "t=12.3 y=101 u=0.75 r1=110 r2=20 r3=0 ur=0 z1=-12", "")]
    [InlineData("""{"time": 1, "y": [null], "u": null, "z": {"3": [2]}}""", "t=1 z3=2", "")]
    [InlineData("""{"note": {"y": [9]}, "time": "1.5", "y": 7, "u": [], "z": null,}""", "t=1.5 y=7", "")]
    [InlineData("\uFEFF{\"time\": 1}\r\n", "t=1", "")]
    [InlineData("""{"time": 1, "y": [NaN], "u": [0.5]}""", "t=1 u=0.5", "NonFinite 1")]
    [InlineData("""{"time": 1, "y": [-Infinity], "u": [1e999], "z": {"1": ["NaN"]}}""", "t=1", "NonFinite 1")]
    [InlineData("""{"time": 1, "y": [2], "z": {"9": [3], "x": 1}}""", "t=1 y=2", "Stranger 1")]
    [InlineData("""{"time": 1, "y": [1, 2]}""", "", "Malformed 1")]
    [InlineData("""{"time": 1, "r": [1, 2]}""", "", "Malformed 1")]
    [InlineData("""{"time": 1, "y": [true]}""", "", "Malformed 1")]
    [InlineData("""{"time": 1, "y": [[1]]}""", "", "Malformed 1")]
    [InlineData("""{"time": 1, "y": [1]""", "", "Malformed 1")]
    [InlineData("""{"time": 1} {"time": 2}""", "", "Malformed 1")]
    [InlineData("""{"position": 1}""", "", "Malformed 1")]
    [InlineData("[1, 2]", "", "Malformed 1")]
    [InlineData("", "", "Malformed 1")]
    public void A_payload_gives_its_values_or_is_counted(string payload, string sample, string counted)
    {
        Assert.Equal(sample, Parsed.Text(parser, payload));
        Assert.Equal(counted, parser.Counters.Summary());
    }

    [Fact]
    public void An_oversized_payload_is_not_parsed()
    {
        Assert.Equal("", Parsed.Text(parser, Full + new string(' ', 70_000)));
        Assert.Equal("Oversized 1", parser.Counters.Summary());
    }

    [Fact]
    public void A_map_takes_a_foreign_payloads_keys()
    {
        var map = Parsed.Map(new Mapping("u.demand", "pedal", 0.02), new Mapping("r.speed", "set_kmh", 1 / 3.6),
            new Mapping("u_ref.1", "pedal", 0));
        Assert.Equal("u=1 r2=20 ur=0",
            Parsed.Text(new MappedJsonParser(TestAgent.Layout, map), """{"y": 5, "pedal": 50, "set_kmh": 72}"""));
    }

    [Fact]
    public void Any_sample_comes_back_as_it_was_written() => Fuzz.Run(1000, random =>
    {
        var sample = new Sample(TestAgent.Shape) { Time = random.NextDouble() * 2e9 };
        random.Fill(sample.Values);
        using var json = new SampleJson(TestAgent.Definition);
        Assert.Equal([sample.Time, .. sample.Values], Assert.Single(Parsed.Samples(parser, json.Sensor(sample).ToArray())));
    });

    [Fact]
    public void Damaged_payloads_do_no_harm() =>
        Parsed.SurvivesDamage(() => TestAgent.Layout.CreateJsonParser(), Full);
}
