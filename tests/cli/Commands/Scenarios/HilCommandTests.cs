using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace EmbeddedObserver.Cli.Tests.Commands.Scenarios;

public sealed class HilCommandTests
{
    private static readonly string Drive = $"design = '{Checkout.Example("platoon.toml")}'\nplant.kind = 'vehicles'\n";

    [Fact]
    public void A_failed_expectation_gives_status_1_and_every_file_tells_of_it()
    {
        using var folder = new TempFolder();
        folder.Write("a.toml", Drive + """
            name = "<gap> & \u0001co"
            duration = 30
            expect = [{ kind = "error", state = "position", rms = 1 }, { kind = "gap-error", worst = 0.001 }]
            """);

        var result = Eobs.Run(folder, "hil", "a.toml", "-o", "out", "--runs", "3");

        Assert.True(result is { ExitCode: 1, Error: "" }, result.ToString());
        Assert.Contains("FAIL  worst gap error ≤ 0.001: failed in 3 of 3 runs", result.Output);
        var suite = XDocument.Load(folder.PathOf("out/junit.xml")).Root!.Element("testsuite")!;
        Assert.Equal(("<gap> &  co", 2, 1),
            ((string?)suite.Attribute("name"), (int?)suite.Attribute("tests"), (int?)suite.Attribute("failures")));
        Assert.Equal([false, true], suite.Elements("testcase").Select(test => test.Element("failure") is not null));
        var summary = JsonNode.Parse(File.ReadAllText(folder.PathOf("out/summary.json")))!;
        Assert.Equal(
            ("eobs-hil-summary/1", false, 3), ((string?)summary["format"], (bool?)summary["passed"], (int?)summary["runs"]));
        Assert.InRange((double)summary["percentiles"]![0]!["p50"]!, 0.2, 0.5);
        Assert.Equal([1501, 301, 4], ((string[])["estimates", "samples", "runs"])
            .Select(name => File.ReadAllLines(folder.PathOf($"out/{name}.csv")).Length));
        Assert.Contains("&lt;gap&gt;", File.ReadAllText(folder.PathOf("out/report.html")));
    }

    [Fact]
    public void A_node_process_that_is_killed_and_restarted_gives_the_errors_of_the_code_in_memory()
    {
        using var folder = new TempFolder();
        folder.Write("a.toml", Drive + """
            duration = 10
            rig.timeout = 120
            device = [{ kind = "process", agents = 2 }]
            fault = [{ kind = "kill", agents = 2, from = 3, to = 4 }, { kind = "loss", probability = 0.2 }]
            """);

        var (wired, memory) =
            (Eobs.Run(folder, "hil", "a.toml", "--json"), Eobs.Run(folder, "hil", "a.toml", "--json", "--device", "memory"));

        Assert.True(wired.ExitCode == 0, wired.ToString());
        Assert.Equal(
            JsonNode.Parse(memory.Output)!["errors"]!.ToJsonString(), JsonNode.Parse(wired.Output)!["errors"]!.ToJsonString());
    }

    [Fact]
    public void A_device_that_never_comes_gives_status_1_a_report_and_its_name()
    {
        using var folder = new TempFolder();
        folder.Write("a.toml", Drive + "duration = 10\nrig.timeout = 2\ndevice = [{ kind = 'mqtt', agents = 4 }]");

        var result = Eobs.Run(folder, "hil", "a.toml", "-o", "out");

        Assert.True(result.ExitCode == 1, result.ToString());
        Assert.StartsWith("waiting up to 2 s for agent 4 at mqtt://127.0.0.1:", result.Error);
        Assert.Matches(@"agent 4 \(hardware on the broker\).* did not come online within 2 s", result.Output);
        Assert.Contains("did not come online", File.ReadAllText(folder.PathOf("out/report.html")));
    }

    [Fact]
    public void An_interrupt_leaves_no_process_no_temporary_file_and_no_half_written_result()
    {
        Require.Linux();
        using var folder = new TempFolder();
        folder.Write("a.toml", Drive + "duration = 100000\nrig.timeout = 120\ndevice = [{ kind = 'process', agents = 1 }]");
        var temporary = Directory.CreateDirectory(folder.PathOf("tmp")).FullName;
        using var rig = Process.Start(new ProcessStartInfo("dotnet", [Eobs.Assembly, "hil", "a.toml", "-o", "out"])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardError = true,
            Environment = { ["TMPDIR"] = temporary },
        })!;
        try
        {
            bool IsStepping() => Directory.Exists(folder.PathOf("out"))
                && new DirectoryInfo(folder.PathOf("out")).GetFiles().Any(file => file.Length > 10_000);
            Assert.True(SpinWait.SpinUntil(IsStepping, 180_000));
            var node = Assert.Single(Directory.GetDirectories($"/proc/{rig.Id}/task").SelectMany(ChildrenOf));

            // A job that a shell has started in the background ignores SIGINT, so the test sends SIGTERM.
            ExternalProgram.Run("sh", ["-c", $"kill -TERM {rig.Id}"]);

            Assert.True(rig.WaitForExit(60_000));
            Assert.Equal((130, "eobs: interrupted\n"), (rig.ExitCode, rig.StandardError.ReadToEnd()));
            Assert.False(Directory.Exists($"/proc/{node}"));
            Assert.Empty(Directory.GetFileSystemEntries(folder.PathOf("out")));
            Assert.Empty(Directory.GetDirectories(temporary, "eobs*"));
        }
        finally
        {
            rig.Kill(entireProcessTree: true);
        }
    }

    [Theory]
    [InlineData("absent.toml: no such file", "absent.toml")]
    [InlineData("--runs must be from 1", "summary.json", "--runs", "0")]
    [InlineData("--listen takes an IPv4 address and a port", "summary.json", "--listen", "1883")]
    [InlineData("is also an input", "summary.json", "-o", ".")]
    public void Bad_input_gives_status_2_and_one_line(string cause, params string[] arguments)
    {
        using var folder = new TempFolder();
        folder.Write("summary.json", Drive + "duration = 1");

        var result = Eobs.Run(folder, ["hil", .. arguments]);

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, Assert.Single(result.Error.TrimEnd().Split('\n')));
    }

    private static string[] ChildrenOf(string thread)
    {
        try
        {
            return File.ReadAllText($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }
        catch (IOException)
        {
            // The thread has ended meanwhile.
            return [];
        }
    }
}
