using System.Diagnostics;

namespace EmbeddedObserver.Cli;

/// <summary>
/// One line on standard error that says what is going on and for how long. It appears after a second, only on a terminal, and is
/// wiped when the work ends.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private readonly Timer? timer;
    private string activity;
    private int shown;
    private bool ended;

    public ProgressLine(string activity)
    {
        this.activity = activity;
        timer = Console.IsErrorRedirected || !Terminal.IsCapable ? null : new Timer(_ => Draw(), null, 1000, 200);
    }

    public void Report(string text) => Volatile.Write(ref activity, text);

    public void Dispose()
    {
        timer?.Dispose();
        lock (gate)
        {
            ended = true;
            if (shown > 0)
            {
                Console.Error.Write($"\r{new string(' ', shown)}\r");
            }
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            if (!ended)
            {
                var line = $"{Stopwatch.GetElapsedTime(started).TotalSeconds:F0} s  {Volatile.Read(ref activity)}";
                line = line[..Math.Min(line.Length, 79)].PadRight(shown);
                shown = line.Length;
                Console.Error.Write($"\r{line}");
            }
        }
    }
}
