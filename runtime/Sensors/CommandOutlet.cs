using System.Globalization;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Sensors;

/// <summary>The way back to a serial source, in the port's own format: a frame, or the line <c>time,u…,valid</c>.</summary>
internal sealed class CommandOutlet : IDisposable
{
    /// <summary>A double in full takes 17 digits, a sign, a point and a comma; a time of UTC fewer.</summary>
    private const int UsualValueLength = 20, UsualTimeLength = 14;

    private const int MaxValueLength = 32;

    private readonly AgentDefinition agent;
    private readonly CommandWriter writer;
    private readonly byte[]? packet;
    private readonly byte[] bytes;
    private readonly string? shortfall;
    private bool isUsed;

    public CommandOutlet(SerialLine line, bool isFramed, AgentDefinition agent, bool isLockstep, int realTimePriority)
    {
        this.agent = agent;
        writer = new CommandWriter(line, agent.SampleTime, isLockstep, realTimePriority);
        var inputs = agent.Inputs.Count;
        packet = isFramed ? new byte[CommandPacket.MaxLength(inputs)] : null;
        bytes = new byte[packet is null ? MaxValueLength * (inputs + 2) : Frame.MaxLength(packet.Length)];
        var usualLength = isFramed ? bytes.Length : UsualTimeLength + UsualValueLength * inputs + 2;
        shortfall = line.Address.Shortfall("commands", usualLength, agent.SampleTime);
    }

    public long Skipped => writer.Skipped;

    /// <param name="hasController">Whether commands are known to be coming, before the first has.</param>
    public string? Problem(bool hasController) => shortfall is not null && (hasController || isUsed)
        ? FormattableString.Invariant($"{shortfall} ({Skipped} skipped so far)")
        : writer.Problem;

    /// <summary>Does not wait.</summary>
    public void Send(long step, StepResult result)
    {
        isUsed = true;
        if (packet is not null)
        {
            writer.Send(Frame.Encode(CommandPacket.Write(packet, agent, (uint)step, result), bytes));
            return;
        }

        var length = Append(JsonPayloads.TimeOf(step, agent.SampleTime), 0);
        foreach (var value in result.Command)
        {
            length = Append(value, length);
        }

        (result.CommandIsValid ? "1\n"u8 : "0\n"u8).CopyTo(bytes.AsSpan(length));
        writer.Send(bytes.AsSpan(0, length + 2));
    }

    public void Dispose() => writer.Dispose();

    private int Append(double value, int length)
    {
        value.TryFormat(bytes.AsSpan(length), out var written, provider: CultureInfo.InvariantCulture);
        bytes[length + written] = (byte)',';
        return length + written + 1;
    }
}
