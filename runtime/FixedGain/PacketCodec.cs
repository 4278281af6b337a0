using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>
/// The packets of docs/wire-protocol.md, for one agent. Nothing allocates. A packet that is returned is valid until the next one
/// is written, so each writing thread needs a codec of its own.
/// </summary>
internal sealed class PacketCodec
{
    private readonly AgentDefinition agent;
    private readonly ObserverShape shape;
    private readonly int[] neighbours;
    private readonly int[] self;
    private readonly int width;
    private readonly byte[] buffer;

    /// <param name="agent">Whose packets these are.</param>
    /// <param name="shape">The sizes of its observer.</param>
    /// <param name="width">The bytes in each value that is written, 4 or 8. Both are read.</param>
    public PacketCodec(AgentDefinition agent, ObserverShape shape, int width = 8)
    {
        (this.agent, this.shape, this.width, neighbours, self) = (agent, shape, width, [.. agent.Neighbours], [agent.Agent]);
        buffer = new byte[MaxLength(shape)];
    }

    /// <summary>A bound on every packet that is written for this shape.</summary>
    public static int MaxLength(ObserverShape shape) => 40 + 8 * (Sample.LengthOf(shape) + shape.Outputs) + 4 * shape.Neighbours;

    public ReadOnlySpan<byte> WriteSample(uint step, Sample sample)
    {
        var u = Present(sample.U);
        var r = Present(sample.R);
        var uRef = Present(sample.URef);
        var writer = Start(PacketKind.Sample, step);
        writer.Time(sample.Time);
        writer.Byte(shape.Outputs);
        writer.Byte(u.Length);
        writer.Byte(r.Length);
        writer.Byte(uRef.Length);
        writer.UInt16(PacketWriter.CountEntries(sample.Z, shape.Outputs));
        writer.UInt16(0);
        writer.Values(sample.Y);
        writer.Values(u);
        writer.Values(r);
        writer.Values(uRef);
        writer.Entries(neighbours, sample.Z, shape.Outputs);
        return writer.Seal();
    }

    /// <summary>This agent's own message; <paramref name="z"/> has one value per slot and output.</summary>
    public ReadOnlySpan<byte> WriteMessage(
        uint step, uint age, ReadOnlySpan<double> prediction, ReadOnlySpan<double> error, ReadOnlySpan<double> z,
        bool repeat = false) =>
        WriteMessage(Start(PacketKind.Message, step, repeat), age, prediction, error, neighbours, z);

    /// <summary>A neighbour's message on its way to this agent, without the entries that concern other agents.</summary>
    public ReadOnlySpan<byte> WriteMessage(scoped in NeighbourMessage message)
    {
        var header = new PacketHeader(PacketKind.Message, agent.Fingerprint, message.Sender, message.Step, Width: width);
        return WriteMessage(
            new PacketWriter(buffer, header), message.Age, message.Prediction, message.Error, self, message.Relative);
    }

    public ReadOnlySpan<byte> WriteEstimate(uint step, StepResult result)
    {
        var header = new PacketHeader(PacketKind.Estimate, agent.Fingerprint, agent.Agent, step, result.HasEstimate, width);
        var writer = new PacketWriter(buffer, header with { Status = result.HasEstimate ? (int)result.Status : 0 });
        writer.UInt32(result.GatedOutputs);
        writer.Byte(shape.States);
        writer.Byte(shape.Outputs);
        writer.UInt16(result.NeighboursUsed);
        writer.Values(result.State);
        writer.Values(result.Innovation);
        return writer.Seal();
    }

    public ReadOnlySpan<byte> WriteCommand(uint step, StepResult result) =>
        CommandPacket.Write(buffer, agent, step, result, width);

    public ReadOnlySpan<byte> WriteFinish(uint step) => Start(PacketKind.Finish, step).Seal();

    public ReadOnlySpan<byte> WriteHello(bool reset) => Start(PacketKind.Hello, 0, reset).Seal();

    /// <summary>Fills <paramref name="sample"/>, which is of use when the outcome is Accepted.</summary>
    public Outcome ReadSample(ref PacketReader reader, Sample sample)
    {
        var outcome = reader.CheckAddress(agent.Fingerprint, agent.Agent);
        if (outcome != Outcome.Accepted)
        {
            return outcome;
        }

        if (reader.Header.Kind != PacketKind.Sample || reader.Remaining < 16)
        {
            return Outcome.Malformed;
        }

        var (time, m, p, n, pRef) = (reader.Time(), reader.Byte(), reader.Byte(), reader.Byte(), reader.Byte());
        var entries = reader.UInt16();
        reader.UInt16();
        if (m != shape.Outputs || (p != 0 && p != shape.Inputs) || (n != 0 && n != shape.States)
            || (pRef != 0 && pRef != shape.Inputs)
            || !reader.Holds(m + p + n + pRef, entries, m))
        {
            return Outcome.Malformed;
        }

        sample.Clear();
        sample.Time = time;
        reader.Values(sample.Y);
        reader.Values(sample.U[..p]);
        reader.Values(sample.R[..n]);
        reader.Values(sample.URef[..pRef]);
        for (; entries > 0; entries--)
        {
            var slot = neighbours.AsSpan().BinarySearch((int)reader.UInt32());
            if (slot >= 0)
            {
                reader.Values(sample.ZOf(slot));
            }
            else
            {
                reader.SkipValues(m);
            }
        }

        return Outcome.Accepted;
    }

    /// <summary>Reads anybody's message as this agent sees it, into <paramref name="slot"/> of n + 2m values.</summary>
    public Outcome ReadMessage(scoped ref PacketReader reader, Span<double> slot, out NeighbourMessage message)
    {
        message = default;
        var header = reader.Header;
        if (Check(reader, PacketKind.Message, header.Agent, 8) is var outcome and not Outcome.Accepted)
        {
            return outcome;
        }

        var (age, n, m, entries) = (reader.UInt32(), reader.Byte(), reader.Byte(), reader.UInt16());
        if (n != shape.States || m != shape.Outputs || !reader.Holds(n + m, entries, m))
        {
            return Outcome.Malformed;
        }

        var relative = slot.Slice(n + m, m);
        reader.Values(slot[..(n + m)]);
        relative.Fill(double.NaN);
        for (; entries > 0; entries--)
        {
            if (reader.UInt32() == agent.Agent)
            {
                reader.Values(relative);
            }
            else
            {
                reader.SkipValues(m);
            }
        }

        message = new NeighbourMessage
        {
            Sender = header.Agent,
            Step = header.Step,
            Age = age,
            Prediction = slot[..n],
            Error = slot.Slice(n, m),
            Relative = relative,
            IsRepeat = header.Flag,
        };
        return Outcome.Accepted;
    }

    /// <summary>Reads a message that only one sender may have written.</summary>
    public Outcome ReadMessageOf(int sender, scoped ref PacketReader reader, Span<double> slot, out NeighbourMessage message) =>
        ReadMessage(ref reader, slot, out message) is var outcome && outcome == Outcome.Accepted && message.Sender != sender
            ? Outcome.Stranger
            : outcome;

    public Outcome ReadEstimate(ref PacketReader reader, StepResult result)
    {
        if (Check(reader, PacketKind.Estimate, agent.Agent, 8) is var outcome and not Outcome.Accepted)
        {
            return outcome;
        }

        var (gated, n, m, used) = (reader.UInt32(), reader.Byte(), reader.Byte(), reader.UInt16());
        if (n != shape.States || m != shape.Outputs || !reader.Holds(n + m))
        {
            return Outcome.Malformed;
        }

        (result.HasEstimate, result.GatedOutputs, result.NeighboursUsed) = (reader.Header.Flag, gated, used);
        result.Status = (EstimateStatus)reader.Header.Status;
        reader.Values(result.State);
        reader.Values(result.Innovation);
        return Outcome.Accepted;
    }

    public Outcome ReadCommand(ref PacketReader reader, StepResult result) => CommandPacket.Read(ref reader, agent, result);

    private static ReadOnlySpan<double> Present(ReadOnlySpan<double> values) => PacketWriter.AnyFinite(values) ? values : [];

    private ReadOnlySpan<byte> WriteMessage(
        PacketWriter writer, uint age, scoped ReadOnlySpan<double> prediction, scoped ReadOnlySpan<double> error,
        ReadOnlySpan<int> of, scoped ReadOnlySpan<double> z)
    {
        writer.UInt32(age);
        writer.Byte(shape.States);
        writer.Byte(shape.Outputs);
        writer.UInt16(PacketWriter.CountEntries(z, shape.Outputs));
        writer.Values(prediction);
        writer.Values(error);
        writer.Entries(of, z, shape.Outputs);
        return writer.Seal();
    }

    private PacketWriter Start(PacketKind kind, uint step, bool flag = false) =>
        new(buffer, new PacketHeader(kind, agent.Fingerprint, agent.Agent, step, flag, width));

    private Outcome Check(in PacketReader reader, PacketKind kind, int sender, int fixedLength) =>
        reader.Check(kind, agent.Fingerprint, sender, fixedLength);
}
