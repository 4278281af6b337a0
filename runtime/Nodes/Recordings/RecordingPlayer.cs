using System.Buffers.Binary;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Nodes.Recordings;

/// <summary>How a replay compares with the node that made the recording.</summary>
/// <param name="Steps">That were replayed.</param>
/// <param name="Compared">Those before the first hole, and after a restart; the others cannot be reproduced.</param>
/// <param name="Different">Of the compared ones, those whose estimate differs in any bit.</param>
/// <param name="Holes">Places where the node lost records to a slow disk. The observer starts afresh after each.</param>
/// <param name="IsCut">Whether the file ends in a record that is cut short or damaged.</param>
internal readonly record struct PlaybackSummary(long Steps, long Compared, long Different, long Holes, bool IsCut)
{
    /// <summary>The first difference that a rule explains which the node's release lacked; null for none.</summary>
    public CorrectedRule? Correction { get; init; }

    /// <summary>Of the different steps, those that follow from such a rule.</summary>
    public long Explained { get; init; }
}

/// <summary>Where a replay leaves a recording of release 0.1.0, and why.</summary>
internal sealed record CorrectedRule(long Step, string Text);

/// <summary>Runs an observer again on the samples and messages that each recorded step used.</summary>
internal static class RecordingPlayer
{
    private const int StepOffset = 8, FlagsOffset = 16, ValuesOffset = 17;

    /// <summary>The observer must be that of the recording's design and agent.</summary>
    public static PlaybackSummary Play(RecordingReader reader, IPlayback observer, Action<long, StepResult> onStep)
    {
        var (steps, compared, different, holes, previous, isExact) = (0L, 0L, 0L, 0L, 0L, true);
        var hasDiffered = false;
        var isExplained = false;
        var explained = 0L;
        CorrectedRule? correction = null;
        while (reader.Next(out var kind, out var body))
        {
            if (kind != RecordKind.Step || body.Length < ValuesOffset || !observer.Fits(body[ValuesOffset..]))
            {
                continue;
            }

            var step = BinaryPrimitives.ReadInt64LittleEndian(body[StepOffset..]);
            var restarted = (body[FlagsOffset] & Recording.Restarted) != 0;
            var startsAfresh = restarted || step != previous + 1;
            if (startsAfresh)
            {
                (isExact, holes) = (restarted, holes + (restarted ? 0 : 1));
                hasDiffered = false;
            }

            var isEqual = observer.Play(step, startsAfresh, body[ValuesOffset..]);
            compared += isExact ? 1 : 0;
            if (isExact && !isEqual)
            {
                // Every later difference follows from the first, until the observer starts afresh.
                if (!hasDiffered)
                {
                    var rule = (body[FlagsOffset] & Recording.AfterFirstRelease) == 0 ? observer.CorrectedRule : null;
                    isExplained = rule is not null;
                    correction ??= rule is null ? null : new CorrectedRule(step, rule);
                }

                hasDiffered = true;
                different++;
                explained += isExplained ? 1 : 0;
            }

            (steps, previous) = (steps + 1, step);
            onStep(step, observer.Result);
        }

        return new PlaybackSummary(steps, compared, different, holes, reader.IsCut)
        {
            Correction = correction,
            Explained = explained,
        };
    }
}
