using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>A command that runs until it is told to end.</summary>
internal sealed class EobsProcess : IDisposable
{
    private readonly ConcurrentQueue<string> lines = new();
    private readonly Process process;

    public EobsProcess(TempFolder folder, string[] arguments, string? password = null)
    {
        var start = new ProcessStartInfo("dotnet", [Eobs.Assembly, .. arguments])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardError = true,
        };
        start.Environment["EOBS_PASSWORD"] = password;
        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        process.BeginErrorReadLine();
    }

    /// <summary>Its standard error so far.</summary>
    public string Log => string.Join('\n', lines);

    public static void Signal(int processId, string name) =>
        Assert.Equal(
            0, ExternalProgram.Run("sh", ["-c", $"kill -{name} {processId.ToString(CultureInfo.InvariantCulture)}"]).ExitCode);

    public void Signal(string name) => Signal(process.Id, name);

    public void AwaitLog(string text) =>
        Eventually.True(() => Log.Contains(text, StringComparison.Ordinal), () => $"'{text}' is not in:\n{Log}");

    /// <summary>Sends SIGTERM, and returns the exit status.</summary>
    public int Terminate()
    {
        Signal("TERM");
        Eventually.True(() => process.HasExited);
        return process.ExitCode;
    }

    public void Kill()
    {
        process.Kill();
        process.WaitForExit(TimeSpan.FromSeconds(60));
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
