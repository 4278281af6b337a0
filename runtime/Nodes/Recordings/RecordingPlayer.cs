using System.Buffers.Binary;
using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Nodes.Recordings;

/// <summary>How a replay compares with the node that made the recording.</summary>
/// <param name="Steps">That were replayed.</param>
/// <param name="Compared">Those before the first hole, and after a restart; the others cannot be reproduced.</param>
/// <param name="Different">Of the compared ones, those whose estimate differs in any bit.</param>
/// <param name="Holes">Places where the node lost records to a slow disk. The observer starts afresh after each.</param>
/// <param name="IsCut">Whether the file ends in a record that is cut short or damaged.</param>
internal readonly record struct PlaybackSummary(long Steps, long Compared, long Different, long Holes, bool IsCut);

/// <summary>Runs an observer again on the samples and messages that each recorded step used.</summary>
internal static class RecordingPlayer
{
    private const int StepOffset = 8, FlagsOffset = 16, ValuesOffset = 17;

    /// <summary>The stepper must be that of the recording's design and agent.</summary>
    public static PlaybackSummary Play(RecordingReader reader, AgentStepper stepper, Action<long, StepResult> onStep)
    {
        var shape = stepper.Shape;
        var sample = new Sample(shape);
        var (slots, ages, recorded) =
            (new double[shape.Neighbours * shape.SlotLength], new long[shape.Neighbours], new double[shape.States]);
        var length = ValuesOffset + 8 * (sample.Values.Length + slots.Length + ages.Length + recorded.Length);
        var (steps, compared, different, holes, previous, isExact) = (0L, 0L, 0L, 0L, 0L, true);
        while (reader.Next(out var kind, out var body))
        {
            if (kind != RecordKind.Step || body.Length != length)
            {
                continue;
            }

            var step = BinaryPrimitives.ReadInt64LittleEndian(body[StepOffset..]);
            var restarted = (body[FlagsOffset] & Recording.Restarted) != 0;
            if (restarted || step != previous + 1)
            {
                stepper.Reset();
                (isExact, holes) = (restarted, holes + (restarted ? 0 : 1));
            }

            var rest = body[ValuesOffset..];
            Take(ref rest, sample.Values);
            Take(ref rest, slots.AsSpan());
            Take(ref rest, ages.AsSpan());
            Take(ref rest, recorded.AsSpan());
            stepper.Begin((uint)step, sample);
            stepper.Finish(slots, ages);
            compared += isExact ? 1 : 0;
            different += isExact && !recorded.AsSpan().SequenceEqual(stepper.Result.State) ? 1 : 0;
            (steps, previous) = (steps + 1, step);
            onStep(step, stepper.Result);
        }

        return new PlaybackSummary(steps, compared, different, holes, reader.IsCut);
    }

    private static void Take<T>(ref ReadOnlySpan<byte> rest, scoped Span<T> values)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        rest[..bytes.Length].CopyTo(bytes);
        rest = rest[bytes.Length..];
    }
}
