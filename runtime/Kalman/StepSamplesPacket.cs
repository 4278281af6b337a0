using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>The packets in which a host brings a step's samples to a device; see docs/wire-protocol.md.</summary>
internal sealed class StepSamplesPacket(KalmanAgentDefinition agent)
{
    /// <summary>A packet is longer only if it has a single sample, so that a device needs little room.</summary>
    private const int UsualLength = 256;

    private const int EmptyLength = PacketHeader.Length + 8 + PacketHeader.CrcLength;
    private const int SampleHeadLength = SampleWriter.SampleHeadLength;

    /// <summary>A packet has the low 32 bits of a step, so a time that is further off than this is brought in to it.</summary>
    private const long FarthestSteps = 1 << 30;

    private readonly byte[] buffer = new byte[MaxLength(MaxValues(agent))];

    /// <summary>The most values in a sample of a sensor, of the inputs or of a reference.</summary>
    public static int MaxValues(KalmanAgentDefinition agent) =>
        agent.Sensors.Select(sensor => sensor.Outputs.Count).Append(agent.States.Count + agent.Inputs.Count).Max();

    public static int MaxLength(int maxValues) => Math.Max(UsualLength, EmptyLength + SampleHeadLength + 2 * 8 * maxValues);

    /// <summary>Writes one packet, which is valid until the next call. A step has at least one.</summary>
    /// <param name="step">The step that takes the samples.</param>
    /// <param name="samples">All of that step.</param>
    /// <param name="next">The first that has not been written; moved past those in this packet.</param>
    /// <param name="width">The bytes in a value.</param>
    public ReadOnlySpan<byte> Write(long step, SampleList samples, scoped ref int next, int width)
    {
        var end = EndOfPacket(samples, next, width);
        var hasMore = end < samples.Count;
        var writer = new PacketWriter(
            buffer, new PacketHeader(PacketKind.StepSamples, agent.Fingerprint, agent.Agent, (uint)step, hasMore, width));
        writer.UInt32((uint)(step >> 32));
        writer.UInt16(end - next);
        writer.UInt16(0);
        for (; next < end; next++)
        {
            var sample = samples[next];
            var time = StepTime.FromSeconds(sample.Time, agent.SampleTime);
            writer.UInt32((uint)Math.Clamp(time.Step, step - FarthestSteps, step + FarthestSteps));
            writer.UInt32(time.Fraction);
            SampleWriter.WriteAfterTime(ref writer, sample);
        }

        return writer.Seal();
    }

    private static int EndOfPacket(SampleList samples, int first, int width)
    {
        var length = EmptyLength;
        for (var index = first; index < samples.Count; index++)
        {
            length += SampleHeadLength + width * (samples[index].Values.Length + samples[index].Std.Length);
            if (length > UsualLength && index > first)
            {
                return index;
            }
        }

        return samples.Count;
    }
}
