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
    private readonly ObserverShape shape;

    /// <summary>A row for each held step, and a last one for the inputs that have no step yet.</summary>
    private readonly InputMeans inputs;

    /// <summary>One row: the inputs of the sensor clock's own source since the sample that made its last step.</summary>
    private readonly InputMeans clockInputs;
    private readonly Sample clockSample;
    private double clockTime = double.NaN;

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
        this.shape = shape;
        inputs = new InputMeans(window + 1, shape.Inputs);
        clockInputs = new InputMeans(1, shape.Inputs);
        clockSample = new Sample(shape);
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
            var held = step is { } number ? Row(number) : untimed.Values;
            if (ReplacesMeasurement(held, source.Fresh))
            {
                source.Counters.Count(Outcome.Superseded);
            }

            Sample.Merge(held, source.Fresh);
            inputs.Add(step is null ? steps.Length : IndexOf(step.Value), InputsOf(source.Fresh));
        }
    }

    public SensorTimeline CreateTimeline() => new(length, sampleTime, sources[0].Counters);

    public void OfferToTimeline(SensorTimeline timeline, TimedSample sample, double arrival)
    {
        // The timeline keeps one sample for each step, which brings the mean of the inputs of those that were passed over.
        if (!(sample.Time >= clockTime && sample.Time - clockTime < sampleTime))
        {
            clockInputs.Clear(0);
        }

        if (sample.Time != clockTime)
        {
            clockInputs.Add(0, InputsOf(sample.Values));
        }

        clockTime = sample.Time;
        clockSample.Time = sample.Time;
        sample.Values.CopyTo(clockSample.Values);
        clockInputs.CopyTo(0, clockSample.U);
        if (timeline.Offer(clockSample, arrival))
        {
            clockInputs.Clear(0);
        }
    }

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
        inputs.Move(steps.Length, IndexOf(step));
        inputs.CopyTo(IndexOf(step), InputsOf(sample.Values));
        untimed.Clear();
        steps[IndexOf(step)] = long.MinValue;
        NextStep = step + 1;
    }

    private Span<double> InputsOf(Span<double> values) => values.Slice(shape.Outputs, shape.Inputs);

    /// <summary>Whether a value of y or z that no step has used is about to be overwritten.</summary>
    private bool ReplacesMeasurement(ReadOnlySpan<double> held, ReadOnlySpan<double> fresh)
    {
        var firstRelative = length - (shape.Neighbours * shape.Outputs);
        for (var i = 0; i < length; i++)
        {
            if ((i < shape.Outputs || i >= firstRelative) && double.IsFinite(held[i]) && double.IsFinite(fresh[i]))
            {
                return true;
            }
        }

        return false;
    }

    private int IndexOf(long step) => (int)(((step % steps.Length) + steps.Length) % steps.Length);

    private Span<double> Row(long step)
    {
        var row = rows.AsSpan(IndexOf(step) * length, length);
        if (steps[IndexOf(step)] != step)
        {
            steps[IndexOf(step)] = step;
            row.Fill(double.NaN);
            inputs.Clear(IndexOf(step));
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
