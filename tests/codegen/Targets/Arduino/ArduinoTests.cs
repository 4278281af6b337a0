using System.Diagnostics;
using System.Text.Json;

namespace EmbeddedObserver.Codegen.Tests.Targets.Arduino;

/// <summary>Builds the sketches as the IDE does, for AVR boards, whose int has 16 bits and whose double has 32.</summary>
public sealed class ArduinoTests : IDisposable
{
    private static readonly GeneratedCode Library = GeneratedCode.For(Platoon.Gated, Target.Arduino, agent: 3);

    private readonly TempFolder folder = new();

    [Fact]
    public async Task The_platoon_passes_its_self_test_on_a_simulated_Mega()
    {
        var image = Build(Library, "SelfTest", "mega:cpu=atmega2560");

        Assert.Contains("passed", await FirstLineOnTheSerialPort(image), StringComparison.Ordinal);
    }

    [Fact]
    public void The_manifests_name_the_header_and_in_a_long_run_the_device_sketch_fits_an_Uno()
    {
        var header = JsonElement.Parse(Library.Files["library.json"]).GetProperty("headers").GetString();

        Assert.Contains($"src/{header}", Library.Files.Keys);
        Assert.Contains($"\nincludes={header}\n", Library.Files["library.properties"], StringComparison.Ordinal);
        if (Sweep.IsLong)
        {
            Assert.True(File.Exists(Build(Library, "Device", "uno")));
        }
    }

    [Fact]
    public void A_library_in_double_is_refused_on_AVR_with_the_remedy()
    {
        GeneratedCode.For(Platoon.Plain, Target.Arduino, Precision.Binary64).WriteTo(folder.Root);

        var result = ExternalProgram.Run(Require.Program("avr-gcc"), ["-E", "src/platoon_wire.c"], folder.Root);

        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains("--precision float", result.Error, StringComparison.Ordinal);
    }

    public void Dispose() => folder.Dispose();

    private static async Task<string> FirstLineOnTheSerialPort(string image)
    {
        string[] arguments = ["--mcu", "atmega2560", "--freq", "16000000", image];
        using var simulator = Process.Start(new ProcessStartInfo(Require.Program("simavr"), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        try
        {
            return await simulator.StandardError.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2)) ?? "";
        }
        finally
        {
            simulator.Kill();
        }
    }

    /// <returns>The path of the sketch's image.</returns>
    private string Build(GeneratedCode code, string sketch, string board)
    {
        var builder = Require.Program("arduino-builder");
        code.WriteTo(folder.PathOf("libraries/observer"));
        var build = Directory.CreateDirectory(folder.PathOf("build")).FullName;

        // Debian's core does not compile without that definition.
        var result = ExternalProgram.Run(
            builder,
            [
                "-compile", "-hardware", "/usr/share/arduino/hardware", "-hardware", "/usr/share/arduino-builder",
                "-tools", "/usr/bin", "-libraries", "libraries", "-fqbn", $"arduino:avr:{board}", "-warnings", "all",
                "-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__", "-build-path", build,
                $"libraries/observer/examples/{sketch}/{sketch}.ino",
            ],
            folder.Root);

        Assert.True(result.ExitCode == 0, result.ToString());
        Assert.DoesNotMatch($"{Path.GetFileName(folder.Root)}.*warning", result.Error);
        return Path.Combine(build, $"{sketch}.ino.elf");
    }
}
