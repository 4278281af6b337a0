using System.CommandLine;
using System.Text.Json.Nodes;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes.Launch;
using EmbeddedObserver.Runtime.Nodes.Status;

namespace EmbeddedObserver.Cli.Commands.Nodes;

internal static class WatchCommand
{
    public static Command Create()
    {
        var design = new Argument<string>("DESIGN") { Description = "A design file, or a spec." };
        var once = new Option<bool>("--once")
        {
            Description = "Listen for a second, print once and end; exit 1 if the broker cannot be reached.",
        };
        var json = new Option<bool>("--json")
        {
            Description = "Print each agent's status and last estimate as one line of JSON for the fleet.",
        };
        var command = new CommandWithExample(
            "watch",
            "Show a live table of a fleet: each agent's estimate, sensors, neighbours and problems.",
            "eobs watch design.json --broker mqtt://localhost:1883",
            "eobs watch design.json --broker mqtt://localhost:1883 --once --json")
        { design, once, json };
        var flags = new NodeFlagOptions(command, NodeFlags.Connection);
        command.SetAction(parsed => Run(
            flags.Read(parsed).BrokerFor(agent: 0), DesignFile.Load(parsed.GetRequiredValue(design)).Spec, parsed.GetValue(once),
            parsed.GetValue(json)));
        return command;
    }

    private static int Run(BrokerOptions broker, Spec spec, bool once, bool json)
    {
        var isLive = !once && !json && !Console.IsOutputRedirected && Terminal.IsCapable;
        using var termination = new Termination();
        using var monitor = new FleetMonitor(broker, spec.Name, spec.Graph.Agents);
        SpinWait.SpinUntil(() => monitor.Link.IsConnected || monitor.Link.Problem is not null,
            TimeSpan.FromSeconds(MqttConnection.TimeoutSeconds));
        Console.Write(isLive ? "\e[?1049h\e[?25l" : "");
        try
        {
            while (!termination.Wait(TimeSpan.FromSeconds(isLive ? 0.25 : 1)))
            {
                var problem = monitor.Link.IsConnected ? null : monitor.Link.Problem ?? $"{broker}: the broker does not answer";
                if (isLive)
                {
                    var lines = problem is null
                        ? Table(Console.WindowHeight, Console.WindowWidth - 1)
                        : [Terminal.Red($"{problem}; trying again")];
                    Console.Write($"\e[H{string.Join("\e[K\n", lines)}\e[K\e[J");
                }
                else if (problem is not null)
                {
                    NodeFlagOptions.Log(problem);
                }
                else
                {
                    Console.WriteLine(json
                        ? Json(monitor.Agents())
                        : string.Join('\n', Table(int.MaxValue, int.MaxValue)) + (once ? "" : "\n"));
                }

                if (once)
                {
                    return problem is null ? ExitCode.Done : ExitCode.No;
                }
            }
        }
        finally
        {
            Console.Write(isLive ? "\e[?25h\e[?1049l" : "");
        }

        return ExitCode.Done;

        IEnumerable<string> Table(int height, int width) =>
            FleetTable.Lines($"{spec.Name} at {broker}", spec.Agent.States, [.. monitor.Agents()], height > 0 ? height : 24,
                width > 0 ? width : 120);
    }

    private static string Json(IEnumerable<AgentView> agents) => new JsonArray([.. agents.Select(agent =>
    {
        var status = JsonNode.Parse(((agent.Status ?? new NodeStatus()) with { Agent = agent.Agent }).ToJson())!;
        status["state"] = new JsonArray([.. agent.State.Select(value => JsonValue.Create(value))]);
        return status;
    })]).ToJsonString();
}
