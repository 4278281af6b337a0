using EmbeddedObserver.Logs;

namespace EmbeddedObserver.Hil.Replay;

internal enum FitOutcome
{
    Fitted,

    /// <summary>The log does not rule out the spec's own figures.</summary>
    Unchanged,

    /// <summary>The figures that were found are worse on the held-out part, or do not design.</summary>
    Refused,
}

/// <summary>What a log says of one figure.</summary>
internal enum FitFinding
{
    Fitted,

    /// <summary>Its value in the spec is as likely as any.</summary>
    Undetermined,

    /// <summary>Any smaller value is as likely.</summary>
    AtMost,

    /// <summary>Any larger value is as likely.</summary>
    AtLeast,

    /// <summary>Its column was filtered before it was logged.</summary>
    Filtered,

    /// <summary>The user wants it left alone.</summary>
    Kept,
}

/// <param name="Name">As <c>--keep</c> has it.</param>
/// <param name="Before">In the spec.</param>
/// <param name="After">In the fitted spec.</param>
/// <param name="Error">Its standard error; NaN where it has none.</param>
/// <param name="Finding">What the log says of it.</param>
internal sealed record FittedFigure(string Name, double Before, double After, double Error, FitFinding Finding);

/// <summary>One measure of the spec and of the fitted spec; NaN for one that does not design.</summary>
internal sealed record Comparison(string Name, double Before, double After);

/// <summary>A finished fit.</summary>
/// <param name="Name">The spec's.</param>
/// <param name="Outcome">Whether there is a better spec.</param>
/// <param name="Text">The spec to write; null if it is refused.</param>
internal sealed record FitResult(string Name, FitOutcome Outcome, string? Text)
{
    public bool HasTruth { get; init; }

    public IReadOnlyList<FittedFigure> Figures { get; init; } = [];

    /// <summary>On the quarter of the log that was not fitted.</summary>
    public IReadOnlyList<Comparison> HeldOut { get; init; } = [];

    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>What was skipped or assumed in the logs.</summary>
    public IReadOnlyList<LogNote> Notes { get; init; } = [];

    /// <summary>How often a filter ran over the log.</summary>
    public int Passes { get; init; }
}
