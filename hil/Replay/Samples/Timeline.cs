using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Maps;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Logs;
using EmbeddedObserver.Runtime.Observers;
using static System.FormattableString;

namespace EmbeddedObserver.Hil.Replay.Samples;

/// <summary>One step of a replay.</summary>
/// <param name="Number">Its time over the sample time.</param>
/// <param name="IsStart">Whether the observers start here: in the first step, and after a long gap.</param>
/// <param name="Samples">Those that arrive in it.</param>
/// <param name="Truth">At its time; NaN where it is not known.</param>
internal sealed record ReplayStep(long Number, bool IsStart, LoggedSample[] Samples, AgentTable Truth);

/// <summary>Deals a log's samples out to the steps in which they arrive. It is read once.</summary>
internal sealed class Timeline(SampleLog log)
{
    private readonly PriorityQueue<LoggedSample, (long Step, long Place, long Read)> pending = new();
    private readonly double h = log.Spec.SampleTime;
    private long read;
    private long lastStep = long.MinValue;
    private long restarts;
    private long samplesBeforeTruth;
    private long stepsWithoutWholeTruth;

    public TruthTracks Truth { get; } = new(log);

    /// <param name="beforeStart">How many of the samples that were dealt out had been taken before the start.</param>
    public IEnumerable<LogNote> Notes(long beforeStart)
    {
        if (restarts > 0)
        {
            var gaps = Invariant($"{restarts} {(restarts == 1 ? "gap" : "gaps")} of more than {log.MaxGap} s");
            yield return new LogNote(
                log.Map.Name, "restarts", restarts, null, $"{gaps} left without steps; the observers start over there");
        }

        if (stepsWithoutWholeTruth > 0)
        {
            yield return new LogNote(log.Map.Name, "partial_truth", stepsWithoutWholeTruth, null,
                $"{stepsWithoutWholeTruth} steps left out of the errors, as whole_truth is set and some agent has no truth");
        }

        if (samplesBeforeTruth + beforeStart is > 0 and var count)
        {
            var start = samplesBeforeTruth > 0 ? "the first step at which every agent has a truth" : "the first step";
            yield return new LogNote(log.Map.Name, "before_start", count, null, $"{count} samples from before {start} left out");
        }
    }

    /// <summary>The step that takes a sample. One that is wildly late is offered as soon as it is too late.</summary>
    public static long DueStep(SampleLog log, LoggedSample sample)
    {
        var spec = log.Spec;
        var isWild = sample.Arrival - sample.Time > log.MaxGap + spec.HistorySteps * spec.SampleTime;
        return isWild
            ? KalmanSamples.StepOf(sample.Time, spec.SampleTime) + spec.HistorySteps + 1
            : KalmanSamples.StepOf(sample.Arrival, spec.SampleTime);
    }

    /// <summary>From the step of the earliest row to that of the last arrival.</summary>
    public IEnumerable<ReplayStep> Steps()
    {
        using var rows = log.ByTime().GetEnumerator();
        var hasRow = rows.MoveNext();
        var waitsForTruth = log.StartStd is not null && !log.Spec.IsOpen;
        var (isStart, hasStarted, lastRowTime) = (true, false, log.Start);
        for (var step = StepAt(log.Start); step <= lastStep || (hasRow && rows.Current.Time <= log.End); step++)
        {
            if (step > lastStep && step * h > lastRowTime && rows.Current.Time - lastRowTime > log.MaxGap + h)
            {
                step = StepAt(rows.Current.Time);
                isStart = true;
                restarts++;
            }

            for (; hasRow && rows.Current.Time <= step * h + Math.Max(h, Truth.Reach); hasRow = rows.MoveNext())
            {
                lastRowTime = rows.Current.Time;
                Take(rows.Current);
            }

            var (samples, truth) = (Due(step), Truth.At(step * h));
            if (isStart && waitsForTruth && !Truth.IsComplete(truth))
            {
                samplesBeforeTruth += samples.Length;
                continue;
            }

            if (log.Map.NeedsWholeTruth && !Truth.IsComplete(truth))
            {
                truth.Clear();
                stepsWithoutWholeTruth++;
            }

            yield return new ReplayStep(step, isStart, samples, truth);
            isStart = false;
            hasStarted = true;
        }

        // The notes are complete only once every file has been read to its end.
        while (hasRow)
        {
            hasRow = rows.MoveNext();
        }

        if (!hasStarted)
        {
            throw new InputException($"{log.Map.Name}: there is no step at which every agent has a truth to start from");
        }
    }

    private long StepAt(double time) => StepTime.FromSeconds(time, h).Step;

    private void Take(LoggedSample row)
    {
        if (row.Header.Sensor == Feed.Truth)
        {
            Truth.Add(row);
            return;
        }

        var due = DueStep(log, row);
        lastStep = Math.Max(lastStep, due);
        if (!row.IsEmpty)
        {
            pending.Enqueue(row, (due, row.Place, read++));
        }
    }

    private LoggedSample[] Due(long step)
    {
        var due = new List<LoggedSample>();
        while (pending.TryPeek(out _, out var first) && first.Step <= step)
        {
            due.Add(pending.Dequeue());
        }

        return [.. due];
    }
}
