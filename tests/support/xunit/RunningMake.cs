using System.Diagnostics;
using System.Text.RegularExpressions;

namespace EmbeddedObserver.Tests;

/// <summary><c>make run</c> in a folder of generated firmware. Disposing of it ends QEMU.</summary>
internal sealed class RunningMake : IDisposable
{
    private readonly Process make;

    public RunningMake(string folder, params string[] variables)
    {
        Require.Linux();
        Require.Program("arm-none-eabi-gcc");
        Require.Program("qemu-system-arm");
        make = Process.Start(new ProcessStartInfo(Require.Program("make"), ["--silent", "run", .. variables])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
        })!;
        Port = Regex.Match(make.StandardOutput.ReadLine() ?? "", @"/dev/\S+").Value;
        Assert.True(Port.Length > 0, "make run named no port");
    }

    /// <summary>The board's serial port.</summary>
    public string Port { get; }

    public void Dispose()
    {
        make.Kill(entireProcessTree: true);
        make.WaitForExit();
        make.Dispose();
    }
}
