using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Launch;

namespace EmbeddedObserver.Benchmarks.Nodes;

/// <summary>
/// Nodes in this process take a million steps each, as fast as they can, from serial frames and through Mosquitto: two platoon
/// cars, whose delay of 20 steps lets their messages travel in batches, or with the argument <c>trucks</c> the five trucks. Each
/// row covers the steps since the row before.
/// </summary>
internal static class MemorySuite
{
    private const int Steps = 1_000_000, Stretch = 200_000, Batch = 100;

    public static void Run(string[] arguments)
    {
        if (arguments is ["trucks"])
        {
            var trucks = NodeBench.Trucks();
            Measure(trucks, Feeders.Trucks(trucks));
        }
        else
        {
            var platoon = NodeBench.Platoon(agents: 2, delay: 20);
            Measure(platoon, Feeders.Platoon(platoon));
        }
    }

    private static void Measure(ObserverDesign design, Feeder feeder)
    {
        using var broker = NodeBench.StartBroker();
        var code = new FleetCode(design);
        var cables = Enumerable.Range(1, design.Fleet.Graph.Agents).Select(_ => PseudoTerminal.Open()).ToList();
        var nodes = cables.Select((cable, index) => code.Of(index + 1)
            .CreateNode(NodeBench.Lockstep(broker).WithFramesFrom(new SerialAddress(cable.Path))).Online()).ToList();
        var frames = new byte[300 * Batch];

        NodeBench.Header("steps", "step threads", "serial readers", "whole process, per step", "collections", "paused",
            "live heap", "resident");
        var before = Reading.Of(nodes);
        for (var taken = Batch; taken <= Steps; taken += Batch)
        {
            for (var agent = 1; agent <= cables.Count; agent++)
            {
                var length = 0;
                for (var step = taken - Batch; step < taken; step++)
                {
                    length += feeder(agent, step, frames.AsSpan(length));
                }

                cables[agent - 1].Write(frames.AsSpan(0, length), 60_000);
            }

            var awaited = taken % Stretch == 0 ? taken : taken - 2 * Batch;
            while (nodes.Exists(node => node.Loop.Statistics.Count < awaited))
            {
                Thread.Sleep(1);
            }

            if (taken % Stretch == 0)
            {
                var now = Reading.Of(nodes);
                NodeBench.Row(
                    $"{taken:N0}", $"{now.Step - before.Step} B", $"{now.Serial - before.Serial} B",
                    $"{(now.All - before.All) / ((double)nodes.Count * Stretch):F0} B", $"{now.Collections - before.Collections}",
                    $"{(now.Paused - before.Paused).TotalMilliseconds:F1} ms",
                    $"{GC.GetTotalMemory(forceFullCollection: true) / 1e6:F1} MB", $"{Environment.WorkingSet / 1e6:F0} MB");
                before = Reading.Of(nodes);
            }
        }

        NodeHost.End(nodes);
        cables.ForEach(cable => cable.Dispose());
    }

    /// <summary>
    /// The bytes allocated so far by the step threads, the serial readers and the process, and the collector's work.
    /// </summary>
    private sealed record Reading(long Step, long Serial, long All, int Collections, TimeSpan Paused)
    {
        public static Reading Of(List<Node> nodes) => new(
            nodes.Sum(node => node.Loop.Statistics.AllocatedBytes), nodes.Sum(node => node.Sensors[0].Line!.AllocatedBytes),
            GC.GetTotalAllocatedBytes(precise: true), GC.CollectionCount(0), GC.GetTotalPauseDuration());
    }
}
