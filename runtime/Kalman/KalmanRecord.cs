using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>What a recording holds of a Kalman step: the samples and messages that it was given, and the estimate.</summary>
internal sealed class KalmanRecord(LocalStepper stepper) : IPlayback
{
    private const int SampleHeadLength = 20, MessageHeadLength = 12;

    private readonly SampleList samples = new();
    private readonly List<HeldMessage> messages = [];

    public StepResult Result => stepper.Result;

    public static void Write(
        IBufferWriter<byte> record, SampleList samples, ReadOnlySpan<HeldMessage> messages, StepResult result)
    {
        Put(record, samples.Count);
        Put(record, messages.Length);
        for (var index = 0; index < samples.Count; index++)
        {
            var sample = samples[index];
            Put(record, sample.Time);
            Put(record, sample.Sensor);
            Put(record, sample.Other);
            Put(record, (ushort)sample.Values.Length);
            Put(record, (ushort)sample.Std.Length);
            record.Write(MemoryMarshal.AsBytes(sample.Values));
            record.Write(MemoryMarshal.AsBytes(sample.Std));
        }

        foreach (var message in messages)
        {
            Put(record, message.Sender);
            Put(record, message.Step);
            Put(record, message.Body.Length);
            record.Write(message.Body);
        }

        record.Write(MemoryMarshal.AsBytes(result.State.AsSpan()));
    }

    public bool Fits(ReadOnlySpan<byte> record) => Read(ref record) && record.Length == 8 * Result.State.Length;

    public bool Play(long step, bool startsAfresh, ReadOnlySpan<byte> record)
    {
        if (startsAfresh)
        {
            stepper.Reset(step);
        }

        Read(ref record);
        stepper.Begin(step, samples);
        stepper.Finish(CollectionsMarshal.AsSpan(messages));
        return Doubles(ref record, Result.State.Length).AsSpan().SequenceEqual(Result.State);
    }

    private static void Put<T>(IBufferWriter<byte> record, T value)
        where T : unmanaged => record.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    private static T Take<T>(ref ReadOnlySpan<byte> rest)
        where T : unmanaged
    {
        var value = MemoryMarshal.Read<T>(rest);
        rest = rest[Unsafe.SizeOf<T>()..];
        return value;
    }

    private static double[] Doubles(ref ReadOnlySpan<byte> rest, int count)
    {
        var values = new double[count];
        rest[..(8 * count)].CopyTo(MemoryMarshal.AsBytes(values.AsSpan()));
        rest = rest[(8 * count)..];
        return values;
    }

    /// <summary>Reads the samples and messages, and leaves the estimate. False for a record that breaks off.</summary>
    private bool Read(ref ReadOnlySpan<byte> rest)
    {
        if (rest.Length < 8)
        {
            return false;
        }

        var sampleCount = Take<int>(ref rest);
        var messageCount = Take<int>(ref rest);
        samples.Clear();
        messages.Clear();
        while (samples.Count < sampleCount)
        {
            if (!ReadSample(ref rest))
            {
                return false;
            }
        }

        while (messages.Count < messageCount)
        {
            if (!ReadMessage(ref rest))
            {
                return false;
            }
        }

        return true;
    }

    private bool ReadSample(ref ReadOnlySpan<byte> rest)
    {
        if (rest.Length < SampleHeadLength)
        {
            return false;
        }

        var time = Take<double>(ref rest);
        var sensor = Take<int>(ref rest);
        var other = Take<int>(ref rest);
        int values = Take<ushort>(ref rest);
        int stds = Take<ushort>(ref rest);
        if (rest.Length < 8 * (values + stds) || (stds != 0 && stds != values))
        {
            return false;
        }

        samples.Add(sensor, other, time, Doubles(ref rest, values), Doubles(ref rest, stds));
        return true;
    }

    private bool ReadMessage(ref ReadOnlySpan<byte> rest)
    {
        if (rest.Length < MessageHeadLength)
        {
            return false;
        }

        var sender = Take<int>(ref rest);
        var step = Take<uint>(ref rest);
        var length = Take<int>(ref rest);
        if (length < 0 || length > rest.Length)
        {
            return false;
        }

        var message = new HeldMessage();
        message.Set(sender, step, rest[..length]);
        messages.Add(message);
        rest = rest[length..];
        return true;
    }
}
