using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>Merges the samples of several sources into those of the coming steps. No I/O, clock, lock or allocation.</summary>
internal sealed class SampleBoard : ISampleStore
{
    private readonly double sampleTime;
    private readonly int length;
    private readonly long[] steps;
    private readonly double[] rows;
    private readonly Sample untimed;
    private readonly Source[] sources;

    /// <param name="shape">The observer's sizes.</param>
    /// <param name="sampleTime">h.</param>
    /// <param name="window">How many steps are held.</param>
    /// <param name="sources">Each source's timing, and where its outcomes are counted.</param>
    public SampleBoard(
        ObserverShape shape, double sampleTime, int window, IEnumerable<(SampleTiming Timing, Counters Counters)> sources)
    {
        (this.sampleTime, length, untimed) = (sampleTime, Sample.LengthOf(shape), new Sample(shape));
        (steps, rows) = (new long[window], new double[window * length]);
        Array.Fill(steps, long.MinValue);
        this.sources = [.. sources.Select(source => new Source(source.Timing, source.Counters, new Sample(shape)))];
    }

    public long? NextStep { get; set; }

    public void Offer(int index, TimedSample sample, long? arrivalStep)
    {
        var source = sources[index];
        var isStamped = source.Timing == SampleTiming.Stamp && double.IsFinite(sample.Time);
        var step = isStamped ? StepClock.StepOf(sample.Time, sampleTime) : arrivalStep;
        var outcome = source.Order(sample, isStamped) is var order and not Outcome.Accepted ? order
            : isStamped && step is null ? Outcome.Future
            : step < NextStep ? Outcome.Stale
            : step - NextStep >= steps.Length ? (isStamped ? Outcome.Future : Outcome.Overflow)
            : Outcome.Accepted;
        source.StampedStep = isStamped ? step : null;
        if (source.Counters.Count(outcome) == Outcome.Accepted)
        {
            Sample.Merge(step is { } number ? Row(number) : untimed.Values, source.Fresh);
        }
    }

    public SensorTimeline CreateTimeline() => new(length, sampleTime, sources[0].Counters);

    public void OfferToTimeline(SensorTimeline timeline, TimedSample sample, double arrival) => timeline.Offer(sample, arrival);

    public bool Awaits(long step)
    {
        foreach (var source in sources)
        {
            if (source.StampedStep == step - 1)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Adds what is held for a step to its sample, and makes it past.</summary>
    public void Take(long step, TimedSample sample)
    {
        sample.Merge(Row(step));
        sample.Merge(untimed.Values);
        untimed.Clear();
        steps[IndexOf(step)] = long.MinValue;
        NextStep = step + 1;
    }

    private int IndexOf(long step) => (int)(((step % steps.Length) + steps.Length) % steps.Length);

    private Span<double> Row(long step)
    {
        var row = rows.AsSpan(IndexOf(step) * length, length);
        if (steps[IndexOf(step)] != step)
        {
            steps[IndexOf(step)] = step;
            row.Fill(double.NaN);
        }

        return row;
    }

    private sealed class Source(SampleTiming timing, Counters counters, Sample latest)
    {
        public SampleTiming Timing => timing;

        public Counters Counters => counters;

        public long? StampedStep { get; set; }

        /// <summary>Those values of the last sample that had not come before under the same time.</summary>
        public double[] Fresh { get; } = new double[latest.Values.Length];

        /// <summary>
        /// A sample is compared with the one before it alone, so that a wild time or a reboot costs one sample.
        /// </summary>
        public Outcome Order(TimedSample sample, bool isStamped)
        {
            var (isSameTime, isEarlier) = (sample.Time == latest.Time, sample.Time < latest.Time);
            if (!isSameTime)
            {
                latest.Clear();
                latest.Time = sample.Time;
            }

            for (var i = 0; i < Fresh.Length; i++)
            {
                Fresh[i] = double.IsNaN(latest.Values[i]) ? sample.Values[i] : double.NaN;
            }

            latest.Merge(Fresh);
            return isEarlier && !isStamped ? Outcome.Stale
                : isSameTime && !PacketWriter.AnyFinite(Fresh) ? Outcome.Duplicate
                : Outcome.Accepted;
        }
    }
}
