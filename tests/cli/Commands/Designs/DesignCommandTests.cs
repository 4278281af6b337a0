using System.Text.Json.Nodes;

namespace EmbeddedObserver.Cli.Tests.Commands.Designs;

public sealed class DesignCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_papers_example_gives_its_reference_figures_and_the_same_bytes_each_time()
    {
        var spec = Checkout.Example("paper-q5.toml");
        var result = Eobs.Run(folder, "design", spec, "-o", "out/design.json", "--export-sdpa", "problem.dat-s");
        var text = File.ReadAllText(folder.PathOf("out/design.json"));
        var continuous = JsonNode.Parse(text)!["continuous"]!;

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Matches(@"continuous L +\[2.05482; 2.111143\]", result.Output);
        Assert.Matches(@"observer, continuous +3.681295 +3.764171 +3.618566", result.Output);
        Assert.DoesNotContain('\e', result.Output);
        Assert.Equal(0.15826, (double)continuous["Phi"]![0]![0]!, 5);
        Assert.Equal(3.244882, (double)continuous["bound"]!, 6);
        Assert.NotEmpty(File.ReadAllText(folder.PathOf("problem.dat-s")));
        Assert.Equal(text, Eobs.Run(folder, "design", spec, "--json").Output);
    }

    [Fact]
    public void The_trucks_are_predicted_reported_and_verified()
    {
        var result = Eobs.Run(folder, "design", Checkout.Example("trucks.toml"), "-o", "design.json", "--report", "design.html");
        var page = File.ReadAllText(folder.PathOf("design.html"));

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Matches(@"this design +0.0458 .* 0.0177 ", result.Output);
        Assert.Matches(@"centralized, no latency +0.0456 .* 0.0174 ", result.Output);
        Assert.Contains("(demand - acceleration) / lag", page, StringComparison.Ordinal);
        Assert.Contains("position (m)", page, StringComparison.Ordinal);
        Assert.Equal(0, Eobs.Run(folder, "verify", "design.json").ExitCode);
    }

    [Fact]
    public void A_specs_warning_is_shown_once_by_any_command_that_designs_it()
    {
        folder.Write("spec.toml", File.ReadAllText(Checkout.Example("paper-q5.toml"))
            .Replace("topology = \"ring\"", "edges = [[1, 2], [2, 3], [3, 4]]", StringComparison.Ordinal));

        var result = Eobs.Run(folder, "codegen", "spec.toml", "-o", "code", "--target", "c");

        Assert.Equal(0, result.ExitCode);
        Assert.Matches(@"^eobs: warning: spec.toml:\d+: network.edges leaves agent 5 isolated[^\n]*\n$", result.Error);
    }

    [Theory]
    [InlineData("C  = [[1, 0]]", "C = [[1, 0, 0]]", 2, "spec.toml:7: agent.C is 1 × 3")]
    [InlineData("A  = [[0, 1], [-1, -0.1]]", "A = [[-1, 0], [0, 0.3]]", 1, "not detectable")]
    [InlineData("method = \"lmi\"", "[gains]\nL = [400, 1]\nPhi = 0\n", 1, "sample_time")]
    public void A_refused_spec_gives_one_message_and_leaves_the_old_design(
        string line, string replacement, int exitCode, string message)
    {
        folder.Write("spec.toml", File.ReadAllText(Checkout.Example("paper-q5.toml"))
            .Replace(line, replacement, StringComparison.Ordinal));
        var old = folder.Write("design.json", "old");

        var result = Eobs.Run(folder, "design", "spec.toml", "-o", "design.json", "--report", "design.html");

        Assert.Equal((exitCode, ""), (result.ExitCode, result.Output));
        Assert.Contains(message, Assert.Single(result.Error.TrimEnd().Split('\n')), StringComparison.Ordinal);
        Assert.Equal("old", File.ReadAllText(old));
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    [Theory]
    [InlineData("spec.toml -o ./spec.toml", "is also an input")]
    [InlineData("spec.toml -o a --report a", "is also another output")]
    [InlineData("spec.toml -o out.html", "a page is written by --report")]
    [InlineData("absent.toml", "absent.toml: no such file")]
    [InlineData("spec.toml --reprot a", "--reprot")]
    public void A_wrong_command_line_is_bad_input(string arguments, string message)
    {
        var text = File.ReadAllText(Checkout.Example("paper-q5.toml"));
        var spec = folder.Write("spec.toml", text);

        var result = Eobs.Run(folder, ["design", .. arguments.Split(' ')]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.Equal(text, File.ReadAllText(spec));
    }
}
