using System.ComponentModel;
using System.Diagnostics;

namespace EmbeddedObserver.Benchmarks.Designer;

/// <summary>A whole process: its wall and processor time, its peak resident memory and what it printed.</summary>
internal sealed record TimedProcess(double Seconds, double ProcessorSeconds, double Megabytes, string Output)
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    public static TimedProcess Run(string folder, string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process =
            Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEndAsync();
        var (peak, busy) = (0L, 0.0);
        while (!process.WaitForExit(10))
        {
            if (clock.Elapsed > Limit)
            {
                process.Kill();
                throw new TimeoutException($"{program} ran for more than {Limit}");
            }

            var (bytes, seconds) = UseSoFar(process);
            (peak, busy) = (Math.Max(peak, bytes), Math.Max(busy, seconds));
        }

        return process.ExitCode == 0
            ? new TimedProcess(clock.Elapsed.TotalSeconds, busy, peak / 1e6, output.Result)
            : throw new InvalidOperationException($"{program} ended with status {process.ExitCode}:\n{output.Result}");
    }

    /// <summary>The kernel's high-water mark and clock, which can only be read while the process lives.</summary>
    private static (long Bytes, double Seconds) UseSoFar(Process process)
    {
        try
        {
            process.Refresh();
            return (process.PeakWorkingSet64, process.TotalProcessorTime.TotalSeconds);
        }
        catch (Exception ended) when (ended is InvalidOperationException or Win32Exception)
        {
            return default;
        }
    }
}
