using System.Text.Json.Nodes;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Files.Documents;
using EmbeddedObserver.Hil.Observers.Kalman.Sensors;
using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Tests.Scenarios;

public sealed class ScenarioReaderTests
{
    [Theory]
    [InlineData("seeed = 1", 2, "did you mean seed?")]
    [InlineData("format = 'eobs-scenario/2'", 2, "needs a newer eobs")]
    [InlineData("[agent]\nA = 1", 1, "is a spec or a design")]
    [InlineData("warm_up = 10", 2, "the run ends at 10 s")]
    [InlineData("[plant]\nkind = 'vehicle'", 3, "did you mean \"vehicles\"?")]
    [InlineData("[plant]\ndrag = 0", 3, "it belongs to the kind vehicles, not to model")]
    [InlineData("[plant]\nkind = 'vehicles'\nengine_lag = [1, 2]", 4, "has 2 values, but needs 5")]
    [InlineData("[plant]\nkind = 'vehicles'\nlength = nan", 4, "must be a finite number")]
    [InlineData("[plant]\nkind = 'recording'\nfile = 'absent.csv'\ncolumns = ['a', 'b', 'c']", 4, "no such file")]
    [InlineData("[plant]\nkind = 'recording'\nfile = 'absent.csv'\ncolumns = 'X{i}'", 5, "needs 3 names")]
    [InlineData("[leader]\nkind = 'wave'\nspeed = 2\namplitude = 3", 5, "must be from 0 to 2")]
    [InlineData("[[fault]]\nprobability = 0.1", 2, "fault.kind is missing")]
    [InlineData("[[fault]]\nkind = 'loss'\nprobability = 20", 4, "must be from 0 to 1")]
    [InlineData("[[fault]]\nkind = 'outage'\nagents = [6]", 4, "the design has only 5")]
    [InlineData("[[fault]]\nkind = 'outage'\nfrom = 5\nto = 5", 5, "at least one step after 5 s")]
    [InlineData("[[fault]]\nkind = 'outage'\nfrom = 12", 4, "the run ends at 10 s")]
    [InlineData("[[fault]]\nkind = 'outage'\nagents = 1\nsensor = 'relative'", 5, "no such sensor")]
    [InlineData("[[fault]]\nkind = 'partition'\nagents = [1, 2, 3, 4, 5]", 4, "cuts no link")]
    [InlineData("[[fault]]\nkind = 'burst-loss'\nprobability = 0.9\nburst_time = 0.1", 4, "must be from 0 to 0.5")]
    [InlineData("[[fault]]\nkind = 'reference-loss'\nprobability = 0.1", 3, "no [controller]")]
    [InlineData("device = [{ kind = 'mqtt' }]\n[[fault]]\nkind = 'kill'\nagents = 2", 5, "your own hardware")]
    [InlineData("[[device]]\nkind = 'serial'\nport = 'COM3'", 4, "belongs to one agent")]
    [InlineData("device = [{ kind = 'node', agents = 2 }, { kind = 'qemu', agents = [2, 3] }]", 2, "has a device already")]
    [InlineData("[[expect]]\nkind = 'error'\nstate = 'sped'\nrms = 1", 4, "did you mean \"speed\"?")]
    [InlineData("[[expect]]\nkind = 'error'\nstate = 'speed'", 2, "sets no bound")]
    [InlineData("[[expect]]\nkind = 'recovery'\nstate = 'speed'\nfrom = 8\nwithin = 1\ntime = 2", 7, "could not be seen to last")]
    [InlineData("[[expect]]\nkind = 'missed-deadlines'\nat_most = 0", 3, "has no deadline")]
    [InlineData("[[expect]]\nkind = 'smallest-gap'\nat_least = 0", 3, "needs a plant of the kind vehicles")]
    public void A_mistake_is_named_with_its_line(string text, int line, string cause)
    {
        var message = Assert.Throws<InputException>(() => Bench.Platoon.Read($"duration = 10\n{text}")).Message;

        Assert.StartsWith($"test.toml:{line}: ", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_scenario_of_the_first_format_with_every_kind_of_table_still_opens()
    {
        var path = Checkout.PathOf("tests/hil/Fixtures/scenario-1.toml");
        var scenario = ScenarioFile.Parse(File.ReadAllText(path), path, Bench.Platoon.Design);

        Assert.Equal(("everything", 600L, 100L, 42), (scenario.Name, scenario.Steps, scenario.WarmUpSteps, scenario.Seed));
        Assert.Equal(
            Enum.GetValues<FaultKind>().Except([FaultKind.ReferenceLoss, FaultKind.CutIn]),
            scenario.Faults.Select(fault => fault.Kind));
        Assert.Equal(Enum.GetValues<DeviceKind>()[1..], scenario.Devices.Select(device => device.Kind));
        Assert.Equal(
            Enum.GetValues<Measure>().Where(measure => measure <= Measure.SmallestGap),
            scenario.Expectations.Select(expectation => expectation.Measure));
        Assert.Equal(new StepWindow(123, 200), scenario.Faults[0].Window);
    }

    [Fact]
    public void The_schema_has_the_keys_that_the_reader_takes()
    {
        var schema = JsonNode.Parse(File.ReadAllText(Checkout.PathOf("schemas/scenario.schema.json")))!;
        var tables = schema["properties"]!;
        static void Same(IEnumerable<string> keys, JsonNode? table) =>
            Assert.Equal(keys.Order(), table!["properties"]!.AsObject().Select(key => key.Key).Order());
        static void SameKinds<T>(Func<T, string[]> keysOf, JsonNode? table)
            where T : struct, Enum
        {
            var kinds = table!["oneOf"]!.AsArray().ToDictionary(kind => (string)kind!["properties"]!["kind"]!["const"]!);
            Assert.Equal(Enum.GetValues<T>().Length, kinds.Count);
            Assert.All(Enum.GetValues<T>(), kind => Same(["kind", .. keysOf(kind)], kinds[Entry.NameOf(kind)]));
        }

        Same(["$schema", .. ScenarioReader.Keys], schema);
        Same(ScenarioReader.SensorKeys, tables["sensors"]);
        Same(SensorReader.Keys, tables["sensor"]!["items"]);
        Same(MembershipReader.JoinKeys, tables["join"]!["items"]);
        Same(MembershipReader.LeaveKeys, tables["leave"]!["items"]);
        Same(ScenarioReader.RigKeys, tables["rig"]);
        SameKinds<PlantKind>(PlantReader.KeysOf, tables["plant"]);
        SameKinds<LeaderKind>(LeaderReader.KeysOf, tables["leader"]);
        SameKinds<DeviceKind>(DeviceReader.KeysOf, tables["device"]!["items"]);
        SameKinds<FaultKind>(FaultReader.KeysOf, tables["fault"]!["items"]);
        SameKinds<ExpectationKind>(ExpectationReader.KeysOf, tables["expect"]!["items"]);
    }
}
