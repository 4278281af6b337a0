namespace EmbeddedObserver.Runtime.Kalman;

/// <summary>Whatever runs a node's Kalman observer: this process, or a device on a serial port.</summary>
internal interface IKalmanStepper
{
    /// <summary>Filled by <see cref="Finish"/>.</summary>
    KalmanResult Result { get; }

    /// <summary>Why steps give no result, if they do not.</summary>
    string? Problem { get; }

    /// <summary>Makes this step the first.</summary>
    void Reset(long firstStep);

    /// <summary>Takes in the step's own samples. Without a link delay, it forms the message too.</summary>
    void Begin(long step, SampleList samples);

    /// <summary>This step's packet once it is formed, or as a repeat the latest of any step; empty when there is none.</summary>
    ReadOnlySpan<byte> Message(bool repeat);

    /// <summary>Reads the messages that are due, forms its own if there is a link delay, and ends the step.</summary>
    void Finish(ReadOnlySpan<HeldMessage> messages);
}
