using System.Text.Json;

namespace EmbeddedObserver.Cli.Tests.Commands.Replay;

public sealed class ReplayCommandTests : IDisposable
{
    private static readonly string[] Replay = ["replay", Checkout.Example("platoon.toml"), "drive.csv", "--output", "X{i}"];

    private readonly TempFolder folder = new();

    [Fact]
    public void A_page_named_by_o_is_refused_with_the_flag_that_writes_one()
    {
        var result = Eobs.Run(folder, [.. Replay, "-o", "out.html"]);
        Assert.Equal((2, "eobs: out.html: -o does not write a page; --report does"), (result.ExitCode, result.Error.Trim()));
    }

    [Fact]
    public void A_replay_writes_estimates_a_summary_and_a_page_and_counts_what_it_skipped()
    {
        var lines = new PlatoonLog(600) { SensorStd = 3 }.Lines().ToList();
        folder.Write("drive.csv", string.Join("\r\n", ["A title", lines[0], lines[2], lines[1], .. lines[3..]]));
        var result = Eobs.Run(
            folder, [.. Replay, "--ahead", "Gap{i}", "--ahead-offset", "4.5", "--truth", "True{i}", "-o", "out.csv", "--report",
                "out.html"]);
        Assert.Equal(
            (0, "eobs: drive.csv: 1 row above the header skipped (line 1)\n" +
                "eobs: drive.csv: 1 jump back in time; the rows were sorted (line 4)\n"),
            (result.ExitCode, result.Error.ReplaceLineEndings("\n")));
        Assert.Matches(@"position gap( +0\.\d+ \(0\.\d+\))( +[\d.]+ \([\d.]+\)){2}", result.Output);
        Assert.Contains("times as noisy as sensor_std = 1.5 says", result.Output);
        Assert.Equal(1 + 5 * 600, File.ReadLines(folder.PathOf("out.csv")).Count());

        var page = Browser.Show(File.ReadAllText(folder.PathOf("out.html")));
        Assert.Empty(page.Faults);
        Assert.Equal(["Replay of drive.csv", "The log", "The vehicle line", "Estimation errors"], page.Headings[..4]);
        Assert.Contains("1 jump back in time", page.Text);
    }

    [Fact]
    public void With_the_estimates_on_standard_output_the_summary_is_JSON_on_standard_error()
    {
        new PlatoonLog(400).WriteTo(folder);
        var result = Eobs.Run(folder, [.. Replay, "--ahead", "Gap{i}", "--ahead-offset", "4.5,4.5,4.5,4.5", "-o", "-", "--json"]);
        var summary = JsonElement.Parse(result.Error);
        Assert.Equal(2001, result.Output.Count(letter => letter == '\n'));
        Assert.Equal(
            ("eobs-replay/1", 400), (summary.GetProperty("format").GetString(), summary.GetProperty("steps").GetInt32()));
        Assert.Equal(
            [true, true], summary.GetProperty("noise").EnumerateArray().Select(fit => fit.GetProperty("fits").GetBoolean()));
    }

    [Fact]
    public void A_fault_late_in_the_log_leaves_the_earlier_result_alone()
    {
        folder.Write("drive.csv", string.Join('\n', new PlatoonLog(400).Lines()) + "\n40,oops" + new string(',', 19));
        folder.Write("out.csv", "earlier");
        var result = Eobs.Run(folder, [.. Replay, "-o", "out.csv"]);
        Assert.Equal(2, result.ExitCode);
        Assert.StartsWith("eobs: drive.csv:402: 'oops' in column 'X1' is not a number", result.Error);
        Assert.Equal(["earlier"], Directory.GetFiles(folder.Root)
            .Where(file => !file.EndsWith("drive.csv", StringComparison.Ordinal)).Select(File.ReadAllText));
    }

    [Theory]
    [InlineData("-o", "drive.csv", "drive.csv: is also an input")]
    [InlineData("--ahead-offset", "4;5", "--ahead-offset: '4;5' is not a number")]
    public void A_wrong_argument_is_refused(string flag, string value, string expected)
    {
        var result = Eobs.Run(folder, [.. Replay, flag, value]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(expected, result.Error);
    }

    public void Dispose() => folder.Dispose();
}
