using System.Diagnostics;
using System.Globalization;
using System.Runtime.Versioning;

namespace EmbeddedObserver.Cli.Tests.Manual;

/// <summary>A reader's terminal: an empty folder, the built command as <c>eobs</c>, and what runs in the background.</summary>
[SupportedOSPlatform("linux")]
internal sealed class TutorialShell : IDisposable
{
    private const string PrintedPort = "18830";

    private readonly string port = Mosquitto.FreePort().ToString(CultureInfo.InvariantCulture);
    private readonly List<Process> background = [];
    private readonly string path;

    public TutorialShell()
    {
        var command = Folder.Write("bin/eobs", $"#!/bin/sh\nexec dotnet '{Eobs.Assembly}' \"$@\"\n");
        File.SetUnixFileMode(command, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        path = $"{Folder.PathOf("bin")}:{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin";

        // Started by root, Mosquitto reads its files as another user.
        File.SetUnixFileMode(Folder.Root, File.GetUnixFileMode(Folder.Root) | UnixFileMode.OtherExecute);
    }

    public TempFolder Folder { get; } = new();

    public bool HasBackground => background.Count > 0;

    /// <summary>Runs commands up to the first that fails, and returns the result of the last that was waited for.</summary>
    public ProgramResult Run(IEnumerable<string> commands)
    {
        var result = new ProgramResult(0, "", "");
        foreach (var command in commands.TakeWhile(_ => result.ExitCode == 0))
        {
            var line = command.Replace(PrintedPort, port, StringComparison.Ordinal);
            if (line.EndsWith('&'))
            {
                var start =
                    new ProcessStartInfo("sh", ["-c", $"exec {line[..^1]} >/dev/null 2>&1"]) { WorkingDirectory = Folder.Root };
                start.Environment["PATH"] = path;
                background.Add(Process.Start(start)!);
            }
            else
            {
                result = ExternalProgram.Run(
                    "sh", ["-c", line], Folder.Root, environment: new Dictionary<string, string> { ["PATH"] = path });
            }
        }

        return result;
    }

    public void Dispose()
    {
        foreach (var process in background)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        Folder.Dispose();
    }
}
