using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace EmbeddedObserver.Logs.Time;

/// <summary>
/// Reads steps on a thread of its own, a few megabytes ahead of their user. A fault is thrown where it stands among the steps.
/// </summary>
internal sealed class ReadAhead : IDisposable
{
    private const int BlockNumbers = 1 << 14;
    private const int Blocks = 40;

    /// <summary>The time, and whether the step starts over, come before its values.</summary>
    private const int Prefix = 2;

    private readonly BlockingCollection<(double[] Numbers, int Count)> full = new(Blocks);
    private readonly ConcurrentQueue<double[]> spare = [];
    private readonly CancellationTokenSource stop = new();
    private readonly Thread reader;
    private readonly int channels;
    private ExceptionDispatchInfo? fault;

    /// <summary>Begins at once.</summary>
    public ReadAhead(IEnumerable<LogStep> steps, int channels)
    {
        this.channels = channels;
        reader = new Thread(() => Read(steps)) { IsBackground = true, Name = "log reader" };
        reader.Start();
    }

    private int Width => Prefix + 2 * channels;

    public IEnumerable<LogStep> Steps()
    {
        var (values, measured) = (new double[channels], new double[channels]);
        foreach (var (numbers, count) in full.GetConsumingEnumerable())
        {
            for (var at = 0; at < count; at += Width)
            {
                numbers.AsSpan(at + Prefix, channels).CopyTo(values);
                numbers.AsSpan(at + Prefix + channels, channels).CopyTo(measured);
                yield return new LogStep(numbers[at], values, measured, StartsOver: numbers[at + 1] != 0);
            }

            spare.Enqueue(numbers);
        }

        fault?.Throw();
    }

    /// <summary>Returns once the reader has let go of the files.</summary>
    public void Dispose()
    {
        stop.Cancel();
        reader.Join();
        stop.Dispose();
        full.Dispose();
    }

    private void Read(IEnumerable<LogStep> steps)
    {
        var (numbers, count) = (NewBlock(), 0);
        try
        {
            try
            {
                foreach (var step in steps)
                {
                    numbers[count] = step.Time;
                    numbers[count + 1] = step.StartsOver ? 1 : 0;
                    step.Values.CopyTo(numbers.AsSpan(count + Prefix));
                    step.Measured.CopyTo(numbers.AsSpan(count + Prefix + channels));
                    count += Width;
                    if (count == numbers.Length)
                    {
                        full.Add((numbers, count), stop.Token);
                        (numbers, count) = (NewBlock(), 0);
                    }
                }
            }
            finally
            {
                full.Add((numbers, count), stop.Token);
            }
        }
        catch (Exception failure)
        {
            fault = ExceptionDispatchInfo.Capture(failure);
        }

        full.CompleteAdding();
    }

    private double[] NewBlock() => spare.TryDequeue(out var used) ? used : new double[Math.Max(1, BlockNumbers / Width) * Width];
}
