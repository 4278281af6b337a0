using System.Collections.Concurrent;
using System.Text.Json;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime;
using EmbeddedObserver.Runtime.Nodes.Launch;
using EmbeddedObserver.Runtime.Sensors.Can;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

public sealed class CanTests : IDisposable
{
    private const string Spec = """
        name = "follower"
        [agent]
        A = "0 0; 0 0"
        Bd = "1 0; 0 1"
        C = "1 0; 0 1"
        states = ["speed", "gap"]
        outputs = ["speed", "gap"]
        units = ["m/s", "m"]
        [weights]
        sensor_std = [0.1, 0.1]
        R = 1
        [network]
        agents = 1
        topology = "line"
        [design]
        sample_time = 0.02
        """;

    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("tuned", "0x600")]
    [InlineData("kalman", "0x18FF5000")]
    public void A_node_reads_a_cars_signals_from_an_slcan_adapter_and_sends_what_its_DBC_describes(string method, string id)
    {
        Require.Linux();
        var car = Require.Data("can/toyota_rav4_2020.dbc");
        var design = ObserverDesign.Load(folder.Write("follower.toml", $"{Spec}\nmethod = '{method}'\n"));
        var dbc = new EstimateDbc(design, id, agent: null).WriteTo(folder.PathOf("out"));
        using var broker = new EmbeddedBroker();
        var config = folder.Write("node.json", $$"""
            { "broker": "{{broker.Url}}", "sensors": [{
                "source": "serial:{{folder.PathOf("port")}}?format=slcan&bitrate=500000&baud=921600",
                "dbc": "{{car}}", "estimate_id": "{{id}}",
                "map": { "y.speed": { "from": "WHEEL_SPEED_FL", "scale": 0.2777777777777778 },
                         "y.gap": "TRACK_A_0.LONG_DIST if VALID" } }] }
            """);
        var estimates = new ConcurrentDictionary<uint, double[]>();
        var options = new NodeSettings(NodeProgram.Flags(["--config", config])).OptionsFor(1);
        using var node = new FleetCode(design).Of(1)
            .CreateNode(options with { OnStep = (step, result) => estimates[(uint)step] = [.. result.State] });
        node.Start();

        var heard = JsonElement.Parse(PythonScript.Run("cli/Commands/Nodes/can_car.py", folder.PathOf("port"), car, dbc));

        Assert.Equal(["C", "S6", "O"], heard.GetProperty("commands").Deserialize<string[]>()!);
        var valid = heard.GetProperty("steps").Deserialize<Dictionary<string, double>[]>()!
            .Where(step => step["agent1_valid"] == 1).ToList();
        Assert.Equal(30, valid.Count);
        Assert.All(valid, step =>
            Assert.Equal(estimates[(uint)step["agent1_step"]], new[] { step["agent1_speed"], step["agent1_gap"] }));

        // 72 km/h, and the one track that is valid.
        Assert.Equal(20, valid[^1]["agent1_speed"], 0.01);
        Assert.Equal(35.2, valid[^1]["agent1_gap"], 0.01);
    }

    [Fact]
    public void Each_agent_has_its_own_identifiers_and_a_foreign_file_is_never_replaced()
    {
        var design = TestFleet.Platoon.Design;
        var path = new EstimateDbc(design, "0x600", agent: null).WriteTo(folder.PathOf("fleet.dbc"));
        var messages = DbcReader.Parse(File.ReadAllText(path), path).Messages;
        Assert.Equal(Enumerable.Range(0x600, 5 * 4), messages.Select(message => (int)message.Id.Value));
        Assert.Equal("agent3_speed", messages[9].Name);

        var own = folder.Write("car.dbc", "VERSION \"\"");
        Assert.Throws<InputException>(() => new EstimateDbc(design, "0x600", agent: 2).WriteTo(own));
        Assert.Contains(
            "identifiers of agent 5 do not fit in 11 bits",
            Assert.Throws<NodeSetupException>(() => new EstimateDbc(design, "0x7F0", agent: null)).Message);
    }

    public void Dispose() => folder.Dispose();
}
