using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using EmbeddedObserver.Codegen.Targets.CortexM4;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Codegen;

/// <summary>A firmware's ELF file, and whether it talks on QEMU's semihosting console and not on the board's UART.</summary>
internal sealed record FirmwareImage(string Path, bool UsesSemihosting = false);

/// <summary>Generated firmware running in QEMU, as a stepped device on a pseudo-terminal. Disposing of it ends QEMU.</summary>
internal sealed partial class EmulatedBoard : IDisposable
{
    private const string Advice =
        "the firmware needs make, arm-none-eabi-gcc and qemu-system-arm (on Debian: gcc-arm-none-eabi, qemu-system-arm)";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process qemu;

    private EmulatedBoard(Process qemu, string serialPort) => (this.qemu, SerialPort) = (qemu, serialPort);

    /// <summary>The path of the board's port. QEMU takes up to a second to notice that it has been opened.</summary>
    public string SerialPort { get; }

    /// <summary>Generates one agent's firmware into a folder of its own, and builds it for the semihosting console.</summary>
    public static FirmwareImage Build(ObserverDesign design, int agent, string folder, Precision precision = Precision.Binary32)
    {
        GeneratedCode.For(design, Target.CortexM4, precision, agent).WriteTo(folder);
        using var make = Launch("make", ["--silent", "-C", folder, "BOARD=board_semihosting.c"]);
        var errors = make.StandardError.ReadToEndAsync();
        if (!make.WaitForExit(Patience))
        {
            make.Kill(entireProcessTree: true);
            make.WaitForExit();
        }

        return make.ExitCode == 0
            ? new FirmwareImage(Path.Combine(folder, "build", "firmware.elf"), UsesSemihosting: true)
            : throw new InputException($"{folder}: make failed; {Advice}\n{errors.Result.TrimEnd()}");
    }

    /// <param name="image">The firmware.</param>
    /// <param name="launcher">A program that is to start QEMU, with its own arguments; none to start it directly.</param>
    public static EmulatedBoard Start(FirmwareImage image, params IEnumerable<string> launcher)
    {
        var line = image.UsesSemihosting ? QemuArguments.Semihosting : QemuArguments.Uart;
        var board = $"-machine {QemuArguments.Machine} {QemuArguments.Headless} {line}".Split(' ');
        string[] command = [.. launcher, "qemu-system-arm", .. board, "-kernel", image.Path];
        var qemu = Launch(command[0], command[1..]);
        var errors = qemu.StandardError.ReadToEndAsync();
        var firstLine = qemu.StandardOutput.ReadLineAsync();
        if (firstLine.Wait(Patience) && Redirection().Match(firstLine.Result ?? "") is { Success: true } port)
        {
            return new EmulatedBoard(qemu, port.Groups[1].Value);
        }

        End(qemu);
        throw new InputException($"{image.Path}: QEMU did not start: {errors.Result.TrimEnd()}");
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
