using System.Text.Json.Nodes;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Designer.Tests.FixedGain.Sampled;

namespace EmbeddedObserver.Designer.Tests.FixedGain.Certificates;

public class VerifierTests
{
    private static readonly FixedGainDesign Platoon =
        ObserverDesigner.Design(Fleets.Platoon(delay: 1) with { RequireSwitching = true });

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Checkout.PathOf("examples"), "*.toml").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_verifies_after_a_trip_through_its_file(string example) =>
        Assert.Empty(Design.Parse(Design.Load(Checkout.Example(example)).ToJson()).Verify());

    [Fact]
    public void An_edit_of_the_last_digit_of_any_gain_fails()
    {
        var file = JsonNode.Parse(DesignFile.ToJson(Platoon))!;
        string[] gains =
            ["continuous.L", "continuous.K", "continuous.Phi", "sampled.F", "sampled.G", "sampled.L", "sampled.K", "sampled.M"];
        Assert.Empty(Failed(file));
        Assert.All(
            gains, gain => Assert.Contains("certificate.gains_checksum", Failed(Edited(file, $"{gain}.0.0", Math.BitIncrement))));
    }

    [Fact]
    public void An_edited_gain_fails_on_the_mathematics_even_with_a_fresh_checksum()
    {
        var edited = Platoon with { Sampled = Platoon.Sampled with { M = 0.999 * Platoon.Sampled.M } };
        edited = edited with { Certificate = edited.Certificate with { GainsChecksum = DesignFingerprint.OfGains(edited) } };
        var failed = Failed(JsonNode.Parse(DesignFile.ToJson(edited))!);
        Assert.DoesNotContain("certificate.gains_checksum", failed);
        Assert.Contains("certificate.error_std", failed);
    }

    [Theory]
    [InlineData("sampled.cost", "sampled.cost")]
    [InlineData("sampled.cost_centralized", "sampled.cost_centralized")]
    [InlineData("sampled.residual_std.own.0", "sampled.residual_std")]
    [InlineData("continuous.cost", "continuous.cost")]
    [InlineData("certificate.spectral_radius", "certificate.spectral_radius")]
    [InlineData("certificate.delay_margin_steps", "certificate.delay_margin_steps")]
    [InlineData("certificate.loss.2.cost", "certificate.loss")]
    [InlineData("certificate.switching.lyapunov.0.0", "certificate.switching")]
    [InlineData("certificate.error_std.rows.3.1", "certificate.error_std")]
    public void An_edited_claim_is_the_one_that_fails(string path, string claim) =>
        Assert.Equal([claim], Failed(Edited(JsonNode.Parse(DesignFile.ToJson(Platoon))!, path, value => 2 * value)));

    [Theory]
    [InlineData("sampled.M.0.0", "certificate.stable")]
    [InlineData("spec.network.delay_steps", "certificate.stable")]
    [InlineData("spec.agent.A.2.2", "sampled.F")]
    public void A_design_that_no_longer_fits_its_spec_fails(string path, string claim) =>
        Assert.Contains(claim, Failed(Edited(JsonNode.Parse(DesignFile.ToJson(Platoon))!, path, value => 9 * value)));

    [Theory]
    [InlineData("controller.sampled.K_relative.0.0", 1.01, "controller.certificate")]
    [InlineData("controller.sampled.K_absolute.0.0", -1, "controller.certificate")]
    [InlineData("controller.cost", 1.01, "controller.cost")]
    public void An_edited_regulator_fails(string path, double factor, string claim)
    {
        var file = JsonNode.Parse(DesignFile.ToJson(DesignFile.Load(Checkout.Example("platoon-control.toml"))))!;
        Assert.Contains(claim, Failed(Edited(file, path, value => factor * value)));
    }

    [Theory]
    [InlineData("sampled.K.0.0", "method")]
    [InlineData("continuous.bound", "continuous.bound")]
    public void The_sampled_gains_and_the_bound_of_the_lmi_method_must_follow_from_its_continuous_gains(string path, string claim)
    {
        var design = ObserverDesigner.Design(Fleets.Example("paper-q5", delay: 0) with { Method = ObserverMethod.Lmi });
        Assert.Contains(claim, Failed(Edited(JsonNode.Parse(DesignFile.ToJson(design))!, path, value => 1.01 * value)));
    }

    [Fact]
    public void Deviations_for_too_few_agents_are_refused_as_the_file_is_read()
    {
        var file = JsonNode.Parse(DesignFile.ToJson(Platoon))!;
        file["certificate"]!["error_std"]!["rows"]!.AsArray().RemoveAt(4);
        Assert.Contains("error_std", Assert.Throws<InputException>(() => Failed(file)).Message);
    }

    private static JsonNode Edited(JsonNode file, string path, Func<double, double> edit)
    {
        var copy = file.DeepClone();
        var node =
            path.Split('.').Aggregate(copy, (parent, key) => (int.TryParse(key, out var index) ? parent[index] : parent[key])!);
        node.ReplaceWith(edit(node.GetValue<double>()));
        return copy;
    }

    private static string[] Failed(JsonNode file) =>
    [
        .. Verifier.Check(DesignFile.Parse(file.ToJsonString(), "design.json"))
            .Where(finding => finding.Fault is not null).Select(finding => finding.Claim),
    ];
}
