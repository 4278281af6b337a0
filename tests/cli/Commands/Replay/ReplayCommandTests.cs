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
        folder.Write("ungated.toml", File.ReadAllText(Replay[1]).Replace("gate_sigma = 5", "gate_sigma = inf"));
        var result = Eobs.Run(folder, [
            "replay", "ungated.toml", .. Replay[2..], "--ahead", "Gap{i}", "--ahead-offset", "4.5", "--truth", "True{i}",
            "-o", "out.csv", "--report", "out.html"]);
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
    public void Gains_that_fail_on_a_log_exit_with_1_and_give_no_advice_on_noise()
    {
        var lines = new PlatoonLog(600).Lines().Where((_, row) => row == 0 || row % 30 == 1);
        folder.Write("drive.csv", string.Join('\n', lines));
        var result = Eobs.Run(folder, [.. Replay, "--no-interpolation", "--time-unit", "s"]);
        Assert.True(result.ExitCode == 1, result.ToString());
        Assert.Matches("FAIL .* not valid: the sensor of position is slower than the certificate allows.*kalman", result.Output);
        Assert.DoesNotContain("noise figures", result.Output);
    }

    [Fact]
    public void A_recording_of_release_0_1_0_replays_to_the_bit_until_a_corrected_rule_acts()
    {
        // It holds an outlier and missing samples. From step 70 its sensor is 60 m off, and that release followed at step 80.
        var stem = Checkout.PathOf("tests/cli/Fixtures/pair-0.1.0");
        var result = Eobs.Run(folder, "replay", stem + ".json", stem + ".rec");
        Assert.Contains("90 steps of agent 2; 10 estimates differ", result.Output);
        Assert.Matches("10 of them come from a corrected rule.* from step 80 on, a sensor that the others", result.Output);
    }

    [Fact]
    public void A_Kalman_recording_of_release_0_2_0_replays_to_the_bit()
    {
        var stem = Checkout.PathOf("tests/cli/Fixtures/kalman-pair-0.2.0");
        var result = Eobs.Run(folder, "replay", stem + ".json", stem + ".rec");
        Assert.Contains("12 steps of agent 2; every estimate equals the node's, bit for bit", result.Output);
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
