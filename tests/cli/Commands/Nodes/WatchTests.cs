using System.Text;
using EmbeddedObserver.Cli.Commands.Nodes;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Status;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

public class WatchTests
{
    private static readonly string[] States = ["position", "speed", "acceleration"];

    private static readonly NodeStatus Busy = new()
    {
        Online = true,
        Valid = false,
        Step = 179_876_160_000,
        Sensors = [new SourceStatus { Age = 1234.5, TestRatio = 4321.5 }],
        Counters = new Dictionary<string, long> { ["gated"] = 123_456, ["stale"] = 98_765_432 },
        Steps = new StepStatus(1, 0.4567, 1, 0, 0, null),
    };

    [Theory]
    [InlineData(5)]
    [InlineData(500)]
    public void On_80_columns_every_health_column_and_the_whole_of_a_problem_are_shown(int agents)
    {
        var problem = string.Join(' ', Enumerable.Repeat("word", 30)) + " advice";
        var troubled = Busy with { Problems = new Dictionary<string, string> { ["x"] = problem } };
        AgentView[] fleet =
            [.. Enumerable.Range(1, agents).Select(agent => new AgentView(agent, agent == 1 ? troubled : Busy, []))];
        var lines = FleetTable.Lines("platoon", States, fleet, height: 24, width: 79).ToList();

        Assert.InRange(lines.Count, 1, 23);
        Assert.Matches("agent +status +sample age +neighbours +test ratio +gated +dropped +late$", lines[2]);
        Assert.Matches(@"1 +no estimate +1234\.50 s +0/0 +4321\.50 +123k +99M +456\.7 ms$", lines[3]);
        Assert.EndsWith("advice", lines[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void Estimates_that_do_not_fit_beside_the_health_stand_below_it_with_their_standard_deviations()
    {
        AgentView[] fleet = [new(1, Busy, [1234.5, 25, 0]) { Std = [0.05, 0.01, 0.5] }];
        Assert.Matches(
            @"not valid.*\n\n +agent +step +position +speed +acceleration\n +1 +179876160000 +1234\.500 ±0\.050 +25\.000 ±0\.010",
            string.Join('\n', FleetTable.Lines("trucks", States, fleet, height: 24, width: 79)));
    }

    [Theory]
    [InlineData(100, 100)]
    [InlineData(600, 32)]
    [InlineData(5000, 32)]
    public void A_hubs_status_stays_small_lists_trouble_first_and_still_counts_every_neighbour(int neighbours, int listed)
    {
        // The last 40 are silent.
        var counters = NodeSurvey.Named(new Counters());
        var status = Busy with
        {
            Neighbours = [.. Enumerable.Range(1, neighbours)
                .Select(agent => new SourceStatus { Agent = agent, Age = 0.1, Counters = counters })],
            Problems = Enumerable.Range(neighbours - 39, 40).ToDictionary(agent => $"neighbour {agent}", _ => "silent"),
        };
        var payload = StatusLimit.ToJson(status);
        var heard = NodeStatus.FromJson(payload)!;

        Assert.InRange(payload.Length, 0, 60_000);
        Assert.Equal((listed, Math.Min(listed, 40)), (heard.Neighbours!.Count, heard.Neighbours.Count(heard.HasProblemWith)));
        Assert.Equal(
            listed < neighbours ? "8 more neighbours have a problem" : null, heard.Problems!.GetValueOrDefault("neighbours"));
        var row = FleetTable.Lines("star", [], [new AgentView(1, heard, [])], 24, 200).ElementAt(3);
        Assert.Contains($" {neighbours - 40}/{neighbours} ", row, StringComparison.Ordinal);
    }

    [Fact]
    public void An_open_fleet_is_whoever_appears()
    {
        using var bench = new Bench(TestFleet.Platoon);
        using var monitor = new FleetMonitor(BrokerOptions.Parse(bench.Url), "open", agents: null);
        Eventually.True(() => monitor.Link.IsConnected);
        Assert.Empty(monitor.Agents());

        bench.Probe.Send("eobs/open/1234/status", Busy.ToJson());
        bench.Probe.Send("eobs/open/7/status", Busy.ToJson());
        bench.Probe.Send("eobs/open/7/estimate", """{"state": [1.5], "std": [0.25]}"""u8);
        Eventually.True(() => monitor.Agents().Any(agent => agent.Std is [0.25]));
        Assert.Equal([7, 1234], monitor.Agents().Select(agent => agent.Agent));
    }

    [Fact]
    public void On_a_terminal_q_quits_and_gives_the_screen_back()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var terminal = bench.Cable();
        var command = $"TERM=xterm exec dotnet \"$0\" watch \"$1\" --broker {bench.Url} <{terminal.Path} >{terminal.Path}";
        using var watch = System.Diagnostics.Process.Start("sh", ["-c", command, Eobs.Assembly, bench.Fleet.Save(bench.Folder)]);
        try
        {
            Await(terminal, "0 of 5 agents online");
            terminal.Print("q");
            Await(terminal, "\e[?25h\e[?1049l");
            Eventually.True(() => watch.HasExited);
            Assert.Equal(0, watch.ExitCode);
        }
        finally
        {
            watch.Kill();
        }

        static void Await(PseudoTerminal terminal, string text) =>
            terminal.ReadUntil(bytes => Encoding.UTF8.GetString([.. bytes]).Contains(text, StringComparison.Ordinal));
    }
}
