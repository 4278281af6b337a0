using System.Buffers;
using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>What a recording holds of a step: the sample, the neighbours' slots and ages, and the estimate.</summary>
internal sealed class StepRecord(AgentStepper stepper) : IPlayback
{
    private readonly Sample sample = new(stepper.Shape);
    private readonly double[] slots = new double[stepper.Shape.Neighbours * stepper.Shape.SlotLength];
    private readonly long[] ages = new long[stepper.Shape.Neighbours];
    private readonly double[] recorded = new double[stepper.Shape.States];

    public StepResult Result => stepper.Result;

    public string? CorrectedRule { get; private set; }

    public static void Write(
        IBufferWriter<byte> record, Sample sample, ReadOnlySpan<double> slots, ReadOnlySpan<long> ages, StepResult result)
    {
        record.Write(MemoryMarshal.AsBytes(sample.Values));
        record.Write(MemoryMarshal.AsBytes(slots));
        record.Write(MemoryMarshal.AsBytes(ages));
        record.Write(MemoryMarshal.AsBytes(result.State.AsSpan()));
    }

    public bool Fits(ReadOnlySpan<byte> record) =>
        record.Length == 8 * (sample.Values.Length + slots.Length + ages.Length + recorded.Length);

    public bool Play(long step, bool startsAfresh, ReadOnlySpan<byte> record)
    {
        if (startsAfresh)
        {
            stepper.Reset();
        }

        Take(ref record, sample.Values);
        Take(ref record, slots.AsSpan());
        Take(ref record, ages.AsSpan());
        Take(ref record, recorded.AsSpan());

        // A command shows in the estimate of the step after it.
        var fellBack = !startsAfresh && Result is { HasCommand: true, HasEstimate: true, Status: > EstimateStatus.NotStarted };
        var hadEstimate = !startsAfresh && Result.HasEstimate;
        stepper.Begin((uint)step, sample);
        stepper.Finish(slots, ages);
        CorrectedRule = hadEstimate ? RuleThatActed(fellBack) : null;
        return recorded.AsSpan().SequenceEqual(Result.State);
    }

    private string? RuleThatActed(bool fellBack)
    {
        if (stepper.HasRestarted)
        {
            return "a sample that returns from an outage now restarts the estimate instead of kicking it";
        }

        if (fellBack)
        {
            return "the controller now falls back while the estimate is not valid";
        }

        return Result.GatedOutputs != 0 || Enumerable.Range(0, ages.Length).Any(stepper.IsGated)
            ? "a sensor that the others contradict is now left out"
            : null;
    }

    private static void Take<T>(ref ReadOnlySpan<byte> rest, scoped Span<T> values)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        rest[..bytes.Length].CopyTo(bytes);
        rest = rest[bytes.Length..];
    }
}
