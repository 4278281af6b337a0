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
    private static readonly TimeSpan KeyPeriod = TimeSpan.FromSeconds(0.05);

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
            "Show a live table of a fleet: each agent's estimate, sensors, neighbours and problems. q quits.",
            "eobs watch design.json --broker mqtt://localhost:1883",
            "eobs watch design.json --broker mqtt://localhost:1883 --once --json")
        { design, once, json };
        var flags = new NodeFlagOptions(command, NodeFlags.Connection);
        command.SetAction(parsed => Run(
            flags.Read(parsed).BrokerFor(agent: 0), ObserverDesign.Load(parsed.GetRequiredValue(design)).Fleet,
            parsed.GetValue(once), parsed.GetValue(json)));
        return command;
    }

    private static int Run(BrokerOptions broker, FleetSpec spec, bool once, bool json)
    {
        using var termination = new Termination();
        using var monitor = new FleetMonitor(broker, spec.Name, spec is KalmanSpec { IsOpen: true } ? null : spec.Graph.Agents);
        if (!once && !json && !Console.IsOutputRedirected && Terminal.IsCapable)
        {
            ShowLive(monitor.Link, broker, Table, termination);
            return ExitCode.Done;
        }

        SpinWait.SpinUntil(() => monitor.Link.IsConnected || monitor.Link.Problem is not null,
            TimeSpan.FromSeconds(MqttConnection.TimeoutSeconds));
        while (!termination.Wait(TimeSpan.FromSeconds(1)))
        {
            var problem = monitor.Link.IsConnected
                ? monitor.Link.SubscriptionProblem
                : monitor.Link.Problem ?? $"{broker}: the broker does not answer";
            if (problem is not null)
            {
                NodeFlagOptions.Log(problem);
            }
            else if (json)
            {
                Console.WriteLine(Json(monitor.Agents()));
            }
            else
            {
                var width = Console.IsOutputRedirected ? int.MaxValue : Width();
                Console.WriteLine(string.Join('\n', Table(int.MaxValue, width)) + (once ? "" : "\n"));
            }

            if (once)
            {
                return problem is null ? ExitCode.Done : ExitCode.No;
            }
        }

        return ExitCode.Done;

        IEnumerable<string> Table(int height, int width) =>
            FleetTable.Lines($"{spec.Name} at {broker}", spec.States, [.. monitor.Agents()], height, width);
    }

    private static void ShowLive(
        MqttLink link, BrokerOptions broker, Func<int, int, IEnumerable<string>> table, Termination termination)
    {
        // The alternate screen, without a cursor.
        Console.Write("\e[?1049h\e[?25l");
        try
        {
            for (var tick = 0; !QuitWasPressed() && !termination.Wait(KeyPeriod); tick++)
            {
                if (tick % 5 == 0)
                {
                    var lines = (link.Problem ?? link.SubscriptionProblem) is { } problem
                        ? FleetTable.Wrap($"{problem}; trying again", Width()).Select(Terminal.Red)
                        : link.IsConnected ? table(Console.WindowHeight > 0 ? Console.WindowHeight : 24, Width())
                        : [$"connecting to {broker}"];
                    Console.Write($"\e[H{string.Join("\e[K\n", lines)}\e[K\e[J");
                }
            }
        }
        finally
        {
            Console.Write("\e[?25h\e[?1049l");
        }
    }

    /// <summary>The last column stays free, since some terminals wrap when it is written.</summary>
    private static int Width() => Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 120;

    private static bool QuitWasPressed()
    {
        while (!Console.IsInputRedirected && Console.KeyAvailable)
        {
            if (Console.ReadKey(intercept: true).KeyChar is 'q' or 'Q')
            {
                return true;
            }
        }

        return false;
    }

    private static string Json(IEnumerable<AgentView> agents) => new JsonArray([.. agents.Select(agent =>
    {
        var status = JsonNode.Parse(((agent.Status ?? new NodeStatus()) with { Agent = agent.Agent }).ToJson())!;
        status["state"] = new JsonArray([.. agent.State.Select(value => JsonValue.Create(value))]);
        if (agent.Std.Count > 0)
        {
            status["std"] = new JsonArray([.. agent.Std.Select(value => JsonValue.Create(value))]);
        }

        return status;
    })]).ToJsonString();
}
