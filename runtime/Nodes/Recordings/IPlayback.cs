using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Nodes.Recordings;

/// <summary>Takes an observer again through the steps that it recorded.</summary>
internal interface IPlayback
{
    StepResult Result { get; }

    /// <summary>The rule that release 0.1.0 lacked and that acted in the step just played, in words; null for none.</summary>
    string? CorrectedRule => null;

    /// <summary>Whether this is what the observer records of a step.</summary>
    bool Fits(ReadOnlySpan<byte> record);

    /// <returns>Whether the estimate equals the recorded one in every bit.</returns>
    bool Play(long step, bool startsAfresh, ReadOnlySpan<byte> record);
}
