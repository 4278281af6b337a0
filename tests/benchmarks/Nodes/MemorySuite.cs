using EmbeddedObserver.Codegen;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Benchmarks.Nodes;

/// <summary>
/// Two neighbouring nodes in this process take a million steps each, as fast as they can, from serial frames and through
/// Mosquitto. A delay of 20 steps lets their messages travel in batches. Each row covers the steps since the row before.
/// </summary>
internal static class MemorySuite
{
    private const int Steps = 1_000_000, Stretch = 200_000, Batch = 100;

    public static void Run(string[] arguments)
    {
        using var broker = NodeBench.StartBroker();
        var design = CompiledDesign.Compile(NodeBench.Platoon(agents: 2, delay: 20));
        using var firstCable = PseudoTerminal.Open();
        using var secondCable = PseudoTerminal.Open();
        using var first = Start(1, firstCable);
        using var second = Start(2, secondCable);
        var codec = new PacketCodec(design.Describe(1) with { Agent = 0 }, design.Stepper(1).Shape);
        var (sample, frames) = (new Sample(design.Stepper(1).Shape), new byte[100 * Batch]);
        NodeBench.Header("steps", "step threads", "serial readers", "whole process, per step", "collections", "paused",
            "live heap", "resident");
        var before = Reading();
        for (var step = 0; step < Steps;)
        {
            var length = 0;
            for (var end = step + Batch; step < end; step++)
            {
                (sample.Time, sample.Y[0]) = (step / 10.0, 2.0 * step);
                length += Frame.Encode(codec.WriteSample(0, sample), frames.AsSpan(length)).Length;
            }

            firstCable.Write(frames.AsSpan(0, length), 60_000);
            secondCable.Write(frames.AsSpan(0, length), 60_000);
            while (Math.Min(
                first.Loop.Statistics.Count, second.Loop.Statistics.Count) < step - (step % Stretch == 0 ? 0 : 2 * Batch))
            {
                Thread.Sleep(1);
            }

            if (step % Stretch == 0)
            {
                var now = Reading();
                NodeBench.Row(
                    $"{step:N0}", $"{now.Step - before.Step} B", $"{now.Serial - before.Serial} B",
                    $"{(now.All - before.All) / (2.0 * Stretch):F0} B", $"{now.Collections - before.Collections}",
                    $"{(now.Paused - before.Paused).TotalMilliseconds:F1} ms",
                    $"{GC.GetTotalMemory(forceFullCollection: true) / 1e6:F1} MB", $"{Environment.WorkingSet / 1e6:F0} MB");
                before = Reading();
            }
        }

        Node Start(int agent, PseudoTerminal cable) =>
            FixedGainCode.CreateNode(design.Stepper(agent),
                NodeBench.Lockstep(broker) with { Sensors = [SensorOptions.Frames(new SerialAddress(cable.Path))] }).Online();

        (long Step, long Serial, long All, int Collections, TimeSpan Paused) Reading() => (
            first.Loop.Statistics.AllocatedBytes + second.Loop.Statistics.AllocatedBytes,
            first.Sensors[0].Line!.AllocatedBytes + second.Sensors[0].Line!.AllocatedBytes,
            GC.GetTotalAllocatedBytes(precise: true), GC.CollectionCount(0), GC.GetTotalPauseDuration());
    }
}
