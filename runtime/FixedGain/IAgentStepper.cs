using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>Whatever runs a node's observer: this process, or a device on a serial port.</summary>
internal interface IAgentStepper
{
    AgentDefinition Agent { get; }

    ObserverShape Shape { get; }

    /// <summary>The steps since the estimate was started or restarted.</summary>
    uint Age { get; }

    /// <summary>Filled by <see cref="Finish"/>.</summary>
    StepResult Result { get; }

    /// <summary>Why steps give no result, if they do not.</summary>
    string? Problem { get; }

    void Reset();

    void Begin(uint step, Sample measured);

    /// <summary>This step's message; empty when there is none.</summary>
    ReadOnlySpan<byte> WriteMessage(PacketCodec codec, bool repeat = false);

    void Finish(ReadOnlySpan<double> slots, ReadOnlySpan<long> senderAges);

    bool IsGated(int slot);
}
