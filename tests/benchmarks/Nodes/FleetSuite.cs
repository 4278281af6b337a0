using System.Diagnostics;
using System.Globalization;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Benchmarks.Nodes;

/// <summary>
/// <c>eobs node</c> processes in real time through one Mosquitto, each agent fed a frame a step on a pseudo-terminal of its own.
/// The figures are the differences between two of each node's own status messages.
/// </summary>
internal static class FleetSuite
{
    /// <param name="arguments">
    /// Which fleets: 1khz, 1khz-rt with real-time priority, 1khz-hosted in one process, trucks, trucks-rt, or a number of
    /// agents at 10 Hz.
    /// </param>
    public static void Run(string[] arguments)
    {
        NodeBench.Header("design", "nodes", "processes", "rate", "delay", "flags", "messages in time", "steps a period late",
            "CPU per step", "SIGTERM to exit");
        foreach (
            var fleet in arguments is [] ? ["1khz", "1khz-rt", "1khz-hosted", "trucks", "trucks-rt", "20", "200"] : arguments)
        {
            string[] flags = fleet.EndsWith("-rt", StringComparison.Ordinal) ? ["--real-time-priority", "10"] : [];
            if (fleet.StartsWith("trucks", StringComparison.Ordinal))
            {
                var trucks = NodeBench.Trucks();
                Measure(trucks, Feeders.Trucks(trucks), processes: 5, seconds: 60, flags);
            }
            else if (fleet.StartsWith("1khz", StringComparison.Ordinal))
            {
                var platoon = NodeBench.Platoon(agents: 5, delay: 2, sampleTime: 0.001);
                Measure(platoon, Feeders.Platoon(platoon), processes: fleet is "1khz-hosted" ? 1 : 5, seconds: 10, flags);
            }
            else
            {
                var platoon = NodeBench.Platoon(int.Parse(fleet, CultureInfo.InvariantCulture), delay: 1);
                Measure(platoon, Feeders.Platoon(platoon), processes: 1, seconds: 10, flags);
            }
        }
    }

    private static void Measure(ObserverDesign design, Feeder feeder, int processes, double seconds, string[] flags)
    {
        var agents = design.Fleet.Graph.Agents;
        var rate = Math.Round(1 / design.Fleet.SampleTime);
        using var folder = new TempFolder();
        using var broker = NodeBench.StartBroker();
        if (flags is [.., var priority])
        {
            // Nodes that outrank their broker would starve it.
            ExternalProgram.Run("chrt", ["--fifo", "--pid", priority, broker.ProcessId.ToString(CultureInfo.InvariantCulture)]);
        }

        var path = folder.Write("design.json", design.ToJson());
        var cables = Enumerable.Range(1, agents).Select(_ => PseudoTerminal.Open()).ToList();
        cables.Index().ToList()
            .ForEach(cable => File.CreateSymbolicLink(folder.PathOf($"port{cable.Index + 1}"), cable.Item.Path));
        var statuses = new NodeStatus?[agents];
        using var link = new MqttLink(
            BrokerOptions.Parse(broker.Url), "benchmark", [Topics.OfAll(design.Fleet.Name).Status],
            (topic, payload, _) => statuses[Topics.AgentOf(topic) - 1] = NodeStatus.FromJson(payload));
        link.Start();
        var nodes = Enumerable.Range(1, agents).Chunk(agents / processes).Select(hosted => Process.Start(new ProcessStartInfo(
            "dotnet",
            [
                Path.Combine(AppContext.BaseDirectory, "eobs.dll"), "node", path, "--agent", string.Join(',', hosted),
                    "--broker", broker.Url,
                "--sensor", $"serial:{folder.PathOf("port{i}")}", .. flags,
            ])
        { RedirectStandardError = true })!).ToList();
        try
        {
            nodes.ForEach(node => node.BeginErrorReadLine());
            Eventually.True(() => statuses.All(status => status is { Online: true }));

            // For some seconds after its start, each process is still optimising code in the background.
            Feed(design, feeder, cables, seconds: 3 * processes);
            var (before, cpuBefore) = (statuses.ToArray(), Cpu(nodes));
            Feed(design, feeder, cables, seconds);
            var (after, cpu) = (statuses.ToArray(), Cpu(nodes) - cpuBefore);
            var (missing, steps) = (Messages("missing"), Sum(status => status.Steps!.Count));
            var inTime = 1 - missing / (missing + Messages("used") + Messages("converging"));
            var refused = after.Any(status => status!.Problems!.ContainsKey("scheduling")) ? " (refused)" : "";
            var late = Sum(status => status.Steps!.Overruns) / steps;
            NodeBench.Row(
                $"{design.Fleet.Name}", $"{agents}", $"{processes}",
                $"{rate} Hz", $"{design.Fleet.DelaySteps}", $"{string.Join(' ', flags)}{refused}", $"{inTime:P3}",
                $"{late:P3}", $"{1e6 * cpu / (agents * rate * seconds):F0} µs", $"{1e3 * Terminate(nodes[0]):F0} ms");

            double Messages(string counter) => Sum(status => status.Neighbours!.Sum(neighbour => neighbour.Counters![counter]));
            double Sum(Func<NodeStatus, long> figure) => after.Zip(before, (last, first) => figure(last!) - figure(first!)).Sum();
        }
        finally
        {
            nodes.ForEach(node => node.Kill());
            nodes.ForEach(node => node.WaitForExit());
            cables.ForEach(cable => cable.Dispose());
        }
    }

    private static double Cpu(List<Process> nodes) => nodes.Sum(node =>
    {
        node.Refresh();
        return node.TotalProcessorTime.TotalSeconds;
    });

    private static double Terminate(Process node)
    {
        var start = Monotonic.Now;
        ExternalProgram.Run("sh", ["-c", $"kill -TERM {node.Id.ToString(CultureInfo.InvariantCulture)}"]);
        return node.WaitForExit(10_000) && node.ExitCode == 0
            ? Monotonic.Now - start
            : throw new InvalidOperationException("A node did not end cleanly.");
    }

    /// <summary>Each frame is sent half a step before its step.</summary>
    private static void Feed(ObserverDesign design, Feeder feeder, List<PseudoTerminal> cables, double seconds)
    {
        var h = design.Fleet.SampleTime;
        var pause = new Wakeup();
        var frame = new byte[1000];
        var start = Monotonic.Now;
        var utc = (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;
        for (var step = (long)(utc / h) + 2; step * h < utc + seconds; step++)
        {
            pause.Wait(start + ((step - 0.5) * h - utc));
            for (var agent = 1; agent <= cables.Count; agent++)
            {
                cables[agent - 1].Write(frame.AsSpan(0, feeder(agent, step, frame)), 0);
            }
        }
    }
}
