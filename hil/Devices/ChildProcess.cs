using System.ComponentModel;
using System.Diagnostics;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Hil.Devices;

/// <summary>
/// A program that the rig has started. Disposing kills it, and its last words are kept for the message if it ends early.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    private const int KeptLines = 6;

    private const string Setpriv = "/usr/bin/setpriv";

    private readonly Process process;
    private readonly Queue<string> lastLines = new();

    /// <summary>Call it on a thread that outlives the child.</summary>
    public ChildProcess(IReadOnlyList<string> command)
    {
        string[] line = [.. Tether, .. command];
        var start = new ProcessStartInfo(line[0], line[1..]);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw new InputException($"{command[0]} cannot be started: {failure.Message}", failure);
        }

        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>
    /// Put before a command, this has the kernel end it with the thread that started it, even when the rig is killed outright.
    /// It is empty without util-linux.
    /// </summary>
    public static IReadOnlyList<string> Tether { get; } = File.Exists(Setpriv) ? [Setpriv, "--pdeathsig", "KILL"] : [];

    /// <summary>How it ended, with what it printed last; null while it runs.</summary>
    public string? Ending
    {
        get
        {
            if (!process.HasExited)
            {
                return null;
            }

            // The rest of its output may still be on its way.
            process.WaitForExitAsync().Wait(TimeSpan.FromSeconds(2));
            lock (lastLines)
            {
                return $"ended with status {process.ExitCode}{(lastLines.Count > 0 ? ": " : "")}{string.Join(" / ", lastLines)}";
            }
        }
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(TimeSpan.FromSeconds(5));
        process.Dispose();
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        lock (lastLines)
        {
            if (!string.IsNullOrWhiteSpace(line.Data))
            {
                lastLines.Enqueue(Files.Documents.Entry.Shorten(line.Data.Trim(), 300));
            }

            if (lastLines.Count > KeptLines)
            {
                lastLines.Dequeue();
            }
        }
    }
}
