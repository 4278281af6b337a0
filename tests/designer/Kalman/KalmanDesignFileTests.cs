using System.Text.Json.Nodes;
using EmbeddedObserver.Designer.Kalman;
using static EmbeddedObserver.Designer.Tests.Kalman.KalmanSpecs;

namespace EmbeddedObserver.Designer.Tests.Kalman;

public class KalmanDesignFileTests
{
    private static readonly string Stored = File.ReadAllText(Checkout.PathOf("tests/designer/Fixtures/design-2.json"));

    [Theory]
    [InlineData("design-2", 0x26197d57u)]
    [InlineData("design-2-open", 0xaaa6a6acu)]
    public void A_stored_design_opens_whole_with_its_fingerprint_and_its_claims_hold(string name, uint fingerprint)
    {
        var path = Checkout.PathOf($"tests/designer/Fixtures/{name}.json");
        var design = Design.Load(path);

        Assert.Equal(File.ReadAllText(path), design.ToJson());
        Assert.Equal(fingerprint, design.Observer.Fingerprint);
        Assert.Empty(design.Verify());
    }

    [Fact]
    public void The_same_spec_gives_the_same_bytes_and_an_unbounded_error_survives_the_file()
    {
        var text = Edited(Platoon, "sensor_std = 1.5 => ");
        var json = Design.Parse(text).ToJson();

        Assert.Equal(json, Design.Parse(text).ToJson());
        Assert.Equal(double.PositiveInfinity, Design.Parse(json).Cost);
    }

    [Theory]
    [InlineData("prediction/nodes/cost", "1", "prediction.nodes")]
    [InlineData("spec/sensor/0/std", "[1]", "filter.fingerprint")]
    [InlineData("controller/sampled/K_relative", "[[0, 0, 0]]", "filter.gains_checksum")]
    [InlineData("controller/sampled/K_absolute", "[[1, 0, 0]]", "controller.certificate: the closed loop is unstable")]
    public void An_edit_fails_the_check(string path, string value, string claim) =>
        Assert.Contains(Design.Parse(With(path, value)).Verify(), fault => fault.StartsWith(claim, StringComparison.Ordinal));

    [Theory]
    [InlineData("format", "\"eobs-design/3\"", "needs a newer eobs")]
    [InlineData("prediction/nodes/std", "[1]", "prediction does not fit")]
    [InlineData("prediction/nodes/agents/0/ranges", "[[1, 2000000000]]", "prediction does not fit")]
    [InlineData("prediction/windows", "[null]", "prediction does not fit")]
    [InlineData("prediction", "null", "design it again")]
    [InlineData("controller", "null", "controller does not fit")]
    public void A_damaged_file_is_refused(string path, string value, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => Design.Parse(With(path, value))).Message, StringComparison.Ordinal);

    [Fact]
    public void Work_for_fixed_gains_refuses_a_Kalman_design_by_name() => Assert.Contains(
        "its method is \"kalman\"", Assert.Throws<InputException>(() => new KalmanDesign(Read(Trucks)).AsFixedGain()).Message,
        StringComparison.Ordinal);

    private static string With(string path, string value)
    {
        var root = JsonNode.Parse(Stored)!;
        var keys = path.Split('/');
        var parent = keys[..^1].Aggregate(root, (node, key) => int.TryParse(key, out var index) ? node[index]! : node[key]!);
        parent[keys[^1]] = JsonNode.Parse(value);
        return root.ToJsonString();
    }
}
