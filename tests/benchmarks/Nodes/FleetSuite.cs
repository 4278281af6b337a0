using System.Diagnostics;
using System.Globalization;
using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Platform;

namespace EmbeddedObserver.Benchmarks.Nodes;

/// <summary>
/// <c>eobs node</c> processes in real time through one Mosquitto, each agent fed a frame a step on a pseudo-terminal of its own.
/// The figures are the differences between two of each node's own status messages.
/// </summary>
internal static class FleetSuite
{
    private const double Seconds = 10;

    /// <param name="arguments">
    /// Which fleets: 1khz, 1khz-rt with real-time priority, 1khz-hosted in one process, or a number of agents at 10 Hz.
    /// </param>
    public static void Run(string[] arguments)
    {
        NodeBench.Header("nodes", "processes", "rate", "delay", "flags", "messages in time", "steps a period late",
            "CPU per step", "SIGTERM to exit");
        foreach (var fleet in arguments is [] ? ["1khz", "1khz-rt", "1khz-hosted", "20", "200"] : arguments)
        {
            if (fleet is "1khz" or "1khz-rt" or "1khz-hosted")
            {
                string[] flags = fleet is "1khz-rt" ? ["--real-time-priority", "10"] : [];
                Measure(agents: 5, processes: fleet is "1khz-hosted" ? 1 : 5, rate: 1000, delay: 2, flags);
            }
            else
            {
                Measure(int.Parse(fleet, CultureInfo.InvariantCulture), processes: 1, rate: 10, delay: 1);
            }
        }
    }

    private static void Measure(int agents, int processes, int rate, int delay, params string[] flags)
    {
        using var folder = new TempFolder();
        using var broker = NodeBench.StartBroker();
        if (flags is [.., var priority])
        {
            // Nodes that outrank their broker would starve it.
            ExternalProgram.Run("chrt", ["--fifo", "--pid", priority, broker.ProcessId.ToString(CultureInfo.InvariantCulture)]);
        }

        var design = NodeBench.Platoon(agents, delay, 1.0 / rate);
        var path = folder.Write("design.json", DesignFile.ToJson(design));
        var cables = Enumerable.Range(1, agents).Select(_ => PseudoTerminal.Open()).ToList();
        cables.Index().ToList()
            .ForEach(cable => File.CreateSymbolicLink(folder.PathOf($"port{cable.Index + 1}"), cable.Item.Path));
        var statuses = new NodeStatus?[agents];
        using var link = new MqttLink(
            BrokerOptions.Parse(broker.Url), "benchmark", [Topics.OfAll("platoon").Status],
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
            Feed(design, cables, seconds: 3 * processes);
            var (before, cpuBefore) = (statuses.ToArray(), Cpu(nodes));
            Feed(design, cables, Seconds);
            var (after, cpu) = (statuses.ToArray(), Cpu(nodes) - cpuBefore);
            var (missing, steps) = (Sum(status => status.Counters!["missing"]), Sum(status => status.Steps!.Count));
            var inTime = 1 - missing / (missing + Sum(status => status.Counters!["used"] + status.Counters["converging"]));
            var refused = after.Any(status => status!.Problems!.ContainsKey("scheduling")) ? " (refused)" : "";
            var late = Sum(status => status.Steps!.Overruns) / steps;
            NodeBench.Row(
                $"{agents}", $"{processes}", $"{rate} Hz", $"{delay}", $"{string.Join(' ', flags)}{refused}", $"{inTime:P3}",
                $"{late:P2}", $"{1e6 * cpu / (agents * rate * Seconds):F0} µs", $"{1e3 * Terminate(nodes[0]):F0} ms");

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

    /// <summary>Standing cars, each sampled half a step before its step.</summary>
    private static void Feed(FixedGainDesign design, List<PseudoTerminal> cables, double seconds)
    {
        var frames = cables.Select((_, index) =>
        {
            var agent = design.Describe(index + 1, DesignFile.Fingerprint(design));
            var shape = new ObserverShape(3, 1, 1, agent.Neighbours.Count, design.Spec.DelaySteps);
            var sample = new Sample(shape);
            (sample.Y[0], sample.Z[0]) = (-10 * index, index > 0 ? -10 : double.NaN);
            return Frame.Encode(new PacketCodec(agent, shape).WriteSample(0, sample), new byte[200]).ToArray();
        }).ToList();
        var (h, pause, start) = (design.Spec.SampleTime, new Wakeup(), Monotonic.Now);
        for (var next = start + 1.5 * h - (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds % h;
            next < start + seconds; next += h)
        {
            pause.Wait(next);
            for (var index = 0; index < cables.Count; index++)
            {
                cables[index].Write(frames[index], 0);
            }
        }
    }
}
