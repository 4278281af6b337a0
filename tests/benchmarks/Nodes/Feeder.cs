using EmbeddedObserver.Codegen;
using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Benchmarks.Nodes;

/// <summary>Writes the frame that an agent's sensors send in a step, and returns its length; 0 for none.</summary>
/// <param name="agent">From 1.</param>
/// <param name="step">Its number on the node's clock.</param>
/// <param name="frame">Receives the frame.</param>
internal delegate int Feeder(int agent, long step, Span<byte> frame);

internal static class Feeders
{
    /// <summary>Cars 10 m apart that stand still.</summary>
    public static Feeder Platoon(FixedGainDesign design)
    {
        var cars = Enumerable.Range(1, design.Spec.Graph.Agents).Select(number =>
        {
            var agent = design.Describe(number, design.Fingerprint);
            var shape = new ObserverShape(3, 1, 1, agent.Neighbours.Count, design.Spec.DelaySteps);
            var sample = new Sample(shape);
            sample.Y[0] = -10 * (number - 1);
            sample.Z[0] = number > 1 ? -10 : double.NaN;
            return (Codec: new PacketCodec(agent, shape), Sample: sample);
        }).ToList();
        return (agent, step, frame) =>
        {
            var (codec, sample) = cars[agent - 1];
            sample.Time = step * design.Spec.SampleTime;
            return Frame.Encode(codec.WriteSample(0, sample), frame).Length;
        };
    }

    /// <summary>The simulated drive of the trucks, which begins with the first step that is asked for.</summary>
    public static Feeder Trucks(KalmanDesign design)
    {
        var writer = new SampleWriter(CompiledDesign.Compile(design).DescribeKalman(1) with { Agent = 0 });
        var samples = new SampleList();
        long? first = null;
        return (agent, step, frame) =>
        {
            first ??= step;
            samples.Clear();
            foreach (var sample in TruckDrive.Samples(agent, step - first.Value, first.Value))
            {
                samples.Add(sample.Sensor, sample.Other, sample.Time, sample.Values, []);
            }

            return Frame.Encode(writer.Packet(step / 100.0, samples), frame).Length;
        };
    }
}
