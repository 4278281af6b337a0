using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen;

/// <summary>Generated firmware running in QEMU, as a stepped device on a pseudo-terminal. Disposing of it ends QEMU.</summary>
internal sealed partial class EmulatedBoard : IDisposable
{
    private const string Advice =
        "the firmware needs make, arm-none-eabi-gcc and qemu-system-arm (on Debian: gcc-arm-none-eabi, qemu-system-arm)";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process qemu;

    private EmulatedBoard(Process qemu, string serialPort) => (this.qemu, SerialPort) = (qemu, serialPort);

    /// <summary>The board, without a window, monitor or network.</summary>
    public static IReadOnlyList<string> MachineArguments { get; } =
        ["-machine", "mps2-an386", "-display", "none", "-monitor", "none"];

    /// <summary>The path of the board's UART. QEMU takes up to a second to notice that it has been opened.</summary>
    public string SerialPort { get; }

    /// <summary>Generates one agent's firmware into a folder of its own, builds it, and returns the path of the image.</summary>
    public static string Build(FixedGainDesign design, int agent, string folder, Precision precision = Precision.Binary32)
    {
        GeneratedCode.For(design, Target.CortexM4, precision, agent).WriteTo(folder);
        using var make = Launch("make", ["--silent", "-C", folder]);
        var errors = make.StandardError.ReadToEndAsync();
        if (!make.WaitForExit(Patience))
        {
            make.Kill(entireProcessTree: true);
            make.WaitForExit();
        }

        return make.ExitCode == 0
            ? Path.Combine(folder, "build", "firmware.elf")
            : throw new InputException($"{folder}: make failed; {Advice}\n{errors.Result.TrimEnd()}");
    }

    /// <param name="image">The firmware.</param>
    /// <param name="launcher">A program that is to start QEMU, with its own arguments; none to start it directly.</param>
    public static EmulatedBoard Start(string image, params IEnumerable<string> launcher)
    {
        string[] command = [.. launcher, "qemu-system-arm", .. MachineArguments, "-serial", "pty", "-kernel", image];
        var qemu = Launch(command[0], command[1..]);
        var errors = qemu.StandardError.ReadToEndAsync();
        var firstLine = qemu.StandardOutput.ReadLineAsync();
        if (firstLine.Wait(Patience) && Redirection().Match(firstLine.Result ?? "") is { Success: true } port)
        {
            return new EmulatedBoard(qemu, port.Groups[1].Value);
        }

        End(qemu);
        throw new InputException($"{image}: QEMU did not start: {errors.Result.TrimEnd()}");
    }

    public void Dispose() => End(qemu);

    private static Process Launch(string program, IEnumerable<string> arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(program, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception failure)
        {
            throw new InputException($"{program} cannot be started; {Advice}", failure);
        }
    }

    private static void End(Process process)
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    [GeneratedRegex(@"redirected to (\S+)")]
    private static partial Regex Redirection();
}
