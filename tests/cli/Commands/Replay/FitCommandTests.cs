using System.Text.Json;

namespace EmbeddedObserver.Cli.Tests.Commands.Replay;

public sealed class FitCommandTests : IDisposable
{
    private const string Spec =
        "[agent]\r\ndynamics = [\"0\"]\r\nprocess_std = 1\r\n[[sensor]]\r\nname = \"gauge\"\r\nmeasures = [\"x1\"]\r\n" +
        "std = 10        # a guess\r\n[network]\r\nagents = 1\r\ntopology = \"line\"\r\n[design]\r\nsample_time = 1\r\n";

    private readonly TempFolder folder = new();

    public FitCommandTests()
    {
        // A random walk in steps of ±1, seen through noise of ±2.
        var (random, level) = (new Random(2), 0);
        int Sign() => 2 * random.Next(2) - 1;
        var rows = Enumerable.Range(0, 2000).Select(time => $"{time},1,gauge,{(level += Sign()) + 2 * Sign()}");
        folder.Write("samples.csv", string.Join('\n', rows.Prepend("time,agent,sensor,value1")));
        folder.Write("spec.toml", Spec);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_fit_writes_a_spec_in_its_own_layout_that_replay_then_finds_to_fit()
    {
        var fit = Eobs.Run(folder, "fit", "spec.toml", "samples.csv", "-o", "fitted.toml", "--keep", "process_std");
        Assert.Equal(0, fit.ExitCode);
        Assert.Matches(@"process_std +1 +1 +kept", fit.Output);
        var fitted = File.ReadAllText(folder.PathOf("fitted.toml"));
        var figure = fitted.Substring(Spec.IndexOf("10 ", StringComparison.Ordinal), 4);
        Assert.Equal(2, double.Parse(figure, System.Globalization.CultureInfo.InvariantCulture), 0.15);
        Assert.Equal(Spec.Replace("10  ", figure, StringComparison.Ordinal), fitted);

        var replay = Eobs.Run(folder, "replay", "fitted.toml", "samples.csv", "--json", "-o", "out.csv", "--report", "out.html");
        var summary = JsonElement.Parse(replay.Output);
        Assert.True(summary.GetProperty("noise")[0].GetProperty("fits").GetBoolean());
        Assert.Equal(2000, summary.GetProperty("samples")[0].GetProperty("used").GetInt32());
        Assert.Contains("unknown id", File.ReadAllText(folder.PathOf("out.html")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("-o", "spec.toml", "spec.toml: is also an input")]
    [InlineData("--parameter", "lag", "--parameter 'lag' is none of spec.toml")]
    public void A_wrong_argument_is_refused_before_any_work(string flag, string value, string expected)
    {
        var result = Eobs.Run(folder, "fit", "spec.toml", "samples.csv", flag, value);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(expected, result.Error, StringComparison.Ordinal);
        Assert.Equal(Spec, File.ReadAllText(folder.PathOf("spec.toml")));
    }
}
