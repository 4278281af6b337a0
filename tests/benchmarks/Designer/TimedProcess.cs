using System.Diagnostics;

namespace EmbeddedObserver.Benchmarks.Designer;

/// <summary>A whole process: its wall time, its peak resident memory and what it printed.</summary>
internal sealed record TimedProcess(double Seconds, double Megabytes, string Output)
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    public static TimedProcess Run(string folder, string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEndAsync();
        var peak = 0L;
        while (!process.WaitForExit(10))
        {
            if (clock.Elapsed > Limit)
            {
                process.Kill();
                throw new TimeoutException($"{program} ran for more than {Limit}");
            }

            peak = Math.Max(peak, PeakSoFar(process));
        }

        return process.ExitCode == 0
            ? new TimedProcess(clock.Elapsed.TotalSeconds, peak / 1e6, output.Result)
            : throw new InvalidOperationException($"{program} ended with status {process.ExitCode}:\n{output.Result}");
    }

    /// <summary>The kernel's high-water mark, which can only be read while the process lives.</summary>
    private static long PeakSoFar(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
