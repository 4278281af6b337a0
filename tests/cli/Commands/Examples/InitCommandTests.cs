using EmbeddedObserver.Cli.Commands.Examples;

namespace EmbeddedObserver.Cli.Tests.Commands.Examples;

public sealed class InitCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Without_a_name_it_lists_every_example_and_writes_a_pair_that_runs_as_it_is()
    {
        var result = Eobs.Run(folder, "init");

        Assert.All(
            Directory.GetFiles(Checkout.PathOf("examples"), "*.toml", SearchOption.AllDirectories)
                .Where(file => !file.EndsWith("-map.toml", StringComparison.Ordinal)),
            file => Assert.Contains($"  {Path.GetFileNameWithoutExtension(file)} ", result.Output, StringComparison.Ordinal));
        Assert.StartsWith(
            "#:schema ./schemas/spec.schema.json\n", File.ReadAllText(folder.PathOf("platoon.toml")), StringComparison.Ordinal);
        Assert.True(File.Exists(folder.PathOf("schemas/spec.schema.json")));
        Assert.Equal(0, Eobs.Run(folder, "hil", "nominal.toml").ExitCode);
    }

    [Fact]
    public void Every_example_has_a_description_and_no_partner_of_its_own_kind_or_name() => Assert.All(Example.All, example =>
    {
        Assert.StartsWith("# ", example.Text, StringComparison.Ordinal);
        Assert.NotEqual(example.IsScenario, example.Partner?.IsScenario);
        Assert.Single(Example.All, other => other.Name == example.Name);
    });

    [Fact]
    public void A_spec_for_recorded_data_comes_with_its_log_map()
    {
        Assert.Contains("--map mrclam-map.toml", Eobs.Run(folder, "init", "mrclam").Output, StringComparison.Ordinal);
        Assert.Contains("[lookup.barcodes]", File.ReadAllText(folder.PathOf("mrclam-map.toml")), StringComparison.Ordinal);
        Assert.True(File.Exists(folder.PathOf("schemas/log-map.schema.json")));
    }

    [Fact]
    public void An_edited_file_is_never_replaced()
    {
        var spec = folder.Write("platoon.toml", "mine");

        Assert.Equal(2, Eobs.Run(folder, "init", "platoon").ExitCode);
        Assert.Contains("Kept platoon.toml", Eobs.Run(folder, "init", "braking").Output, StringComparison.Ordinal);
        Assert.Equal("mine", File.ReadAllText(spec));
    }

    [Fact]
    public void A_misspelt_example_gets_the_near_name() =>
        Assert.Contains("did you mean tunnel?", Eobs.Run(folder, "init", "tunel").Error, StringComparison.Ordinal);
}
