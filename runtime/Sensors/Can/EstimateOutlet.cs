using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Sensors.Can;

/// <summary>
/// Sends each step's <see cref="EstimateFrames"/> without waiting. While the bus is busy, a newer step replaces one.
/// </summary>
internal sealed class EstimateOutlet : IDisposable
{
    /// <summary>The line of a classic frame with a 29-bit identifier.</summary>
    private const int LineLength = 1 + 8 + 1 + 2 * Slcan.ClassicLength + 1;

    private readonly EstimateFrames frames;
    private readonly CommandWriter writer;
    private readonly byte[] lines;
    private readonly string? shortfall;

    public EstimateOutlet(SerialLine line, EstimateFrames frames, AgentDefinition agent, bool isLockstep, int realTimePriority)
    {
        this.frames = frames;
        writer = new CommandWriter(line, agent.SampleTime, isLockstep, realTimePriority) { Traffic = "estimates" };
        lines = new byte[LineLength * (agent.States.Count + 1)];
        shortfall = line.Address.Shortfall("estimates", lines.Length, agent.SampleTime);
    }

    public string? Problem => shortfall ?? writer.Problem;

    public void Send(long step, StepResult result)
    {
        Span<byte> data = stackalloc byte[Slcan.ClassicLength];
        var length = 0;
        for (var state = 0; result.HasEstimate && state < result.State.Length; state++)
        {
            EstimateFrames.Value.Encode(result.State[state], data);
            length += Slcan.Write(frames.OfState(state), data, lines.AsSpan(length));
        }

        data.Clear();
        EstimateFrames.Step.Encode((uint)step, data);
        EstimateFrames.HasEstimate.Encode(result.HasEstimate ? 1 : 0, data);
        EstimateFrames.Valid.Encode(result.IsValid ? 1 : 0, data);
        length += Slcan.Write(frames.Status, data, lines.AsSpan(length));
        writer.Send(lines.AsSpan(0, length));
    }

    public void Dispose() => writer.Dispose();
}
