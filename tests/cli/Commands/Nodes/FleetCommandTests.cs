using System.Text.Json;
using EmbeddedObserver.Cli.Commands.Nodes;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Runtime.Nodes.Status;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

public class FleetCommandTests
{
    [Fact]
    public void One_process_hosts_a_fleet_and_watch_shows_it()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var drive = bench.Fleet.Drive(50);
        bench.Launch("1-5", "--sensor", "mqtt", "--clock", "sensor", "--deadline", "60");
        bench.Probe.AwaitOnline(1, 2, 3, 4, 5);
        Array.ForEach([1, 2, 3, 4, 5], agent => bench.Probe.Feed(agent, drive));
        Assert.Equal(bench.Fleet.InMemory(drive)[2], bench.Probe.States(3, 50));
        bench.Probe.AwaitStatus(3, status => status.Step == 49);

        var watched = Eobs.Run(bench.Folder, "watch", "design.json", "--broker", bench.Url, "--once", "--json");
        var third = JsonElement.Parse(watched.Output)[2];
        Assert.Equal(
            (0, true, 49), (watched.ExitCode, third.GetProperty("online").GetBoolean(), third.GetProperty("step").GetInt32()));
    }

    [Fact]
    public void An_agent_that_the_design_lacks_is_bad_input()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var result = Eobs.Run(bench.Folder, "node", bench.Fleet.Save(bench.Folder), "--agent", "6", "--broker", bench.Url);
        Assert.Equal(2, result.ExitCode);
        Assert.EndsWith("there is no agent 6; the agents are 1 to 5", result.Error.Trim(), StringComparison.Ordinal);
    }

    [Fact]
    public void The_table_puts_trouble_first_when_short_of_room_and_passes_no_control_character_on()
    {
        var well = new NodeStatus { Online = true, Valid = true, Step = 7 };
        var troubled = well with { Problems = new Dictionary<string, string> { ["x"] = "\e[2Jagent 9 is silent" } };
        AgentView[] fleet = [.. Enumerable.Range(1, 50)
            .Select(agent => new AgentView(agent, agent == 40 ? troubled : agent == 45 ? null : well, [1.5]))];
        var text = string.Join('\n', FleetTable.Lines("platoon", ["position"], fleet, height: 10, width: 200));

        Assert.Matches(
            @"49 of 50 agents online[\s\S]*40 +degraded +7 +1\.500.*\n.*45 +unseen.*\n.*1 +ok.*\n +and 47 more", text);
        Assert.EndsWith("agent 40: ?[2Jagent 9 is silent", text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("topology = \"line\"\nreach = 2", "2 3 5 6", 6)]
    [InlineData("topology = \"open\"\ncapacity = 2", "+", 9)]
    public void A_Kalman_node_may_read_the_agents_in_its_window_or_all_of_an_open_fleet(string network, string heard, int logins)
    {
        using var folder = new TempFolder();
        folder.Write("spec.toml", $"""
            name = "carts"
            [agent]
            states = ["x"]
            dynamics = ["0"]
            process_std = [1]
            [[sensor]]
            name = "tape"
            measures = ["x"]
            std = 1
            [network]
            agents = 6
            {network}
            [design]
            sample_time = 0.1
            """);
        var written = Eobs.Run(folder, ["mosquitto", "spec.toml", "-o", ".", .. heard == "+" ? new[] { "--agents", "9" } : []]);
        Assert.True(written.ExitCode == 0, written.ToString());

        var acl = File.ReadAllLines(folder.PathOf("acl"));
        Assert.Equal(
            heard.Split(' ').Select(agent => $"topic read eobs/carts/{agent}/error"),
            acl.SkipWhile(line => line != "user agent4").Skip(2).TakeWhile(line => line.Length > 0));
        Assert.Equal(logins, acl.Count(line => line.StartsWith("user agent", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_systemd_unit_finds_its_password_as_systemd_247_can()
    {
        var unit = File.ReadAllText(Checkout.Example("deploy/eobs-node@.service"));
        Assert.Contains("--password-file ${CREDENTIALS_DIRECTORY}/password", unit, StringComparison.Ordinal);
        Assert.DoesNotContain("%d", unit, StringComparison.Ordinal);
    }

    [Fact]
    public void Writing_the_brokers_files_again_keeps_the_passwords_and_never_replaces_a_users_config()
    {
        using var folder = new TempFolder();
        var (target, setup) = (new MosquittoFolder(folder.Root), new MosquittoSetup("platoon", [[2], [1]], "127.0.0.1", 1883));
        target.Write(setup);
        var password = File.ReadAllText(target.Secret("agent2"));
        target.Write(setup with { Port = 1884 });
        Assert.Equal(password, File.ReadAllText(target.Secret("agent2")));
        Assert.Contains("listener 1884 127.0.0.1", File.ReadAllLines(target.Config));

        folder.Write("mosquitto.conf", "listener 1");
        Assert.Throws<InputException>(() => target.Write(setup));
        Assert.Equal("listener 1", File.ReadAllText(target.Config));
    }
}
