using System.Text.Json.Nodes;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Cli.Tests.Commands.Designs;

public class VerifyCommandTests
{
    private static readonly string Platoon = DesignFile.ToJson(DesignFile.Load(Checkout.Example("platoon.toml")));

    [Fact]
    public void An_untouched_design_exits_with_0()
    {
        using var folder = new TempFolder();
        var result = Eobs.Run(folder, "verify", folder.Write("design.json", Platoon));
        Assert.True(result.ExitCode == 0, result.ToString());
        Assert.Contains("claims hold.", result.Output);
    }

    [Fact]
    public void An_edited_gain_exits_with_1_and_the_failed_claims_are_named()
    {
        using var folder = new TempFolder();
        var file = JsonNode.Parse(Platoon)!;
        file["sampled"]!["L"]![0]![0] = 0.12;
        var result = Eobs.Run(folder, "verify", folder.Write("design.json", file.ToJsonString()), "--json");
        Assert.True(result.ExitCode == 1, result.ToString());
        var failed = JsonNode.Parse(result.Output)!["claims"]!.AsArray().Where(claim => !(bool)claim!["holds"]!);
        Assert.Contains("sampled.cost", failed.Select(claim => (string?)claim!["claim"]));
    }
}
