using System.Globalization;
using System.Text.RegularExpressions;

namespace EmbeddedObserver.Tests;

/// <summary>
/// The figures that <c>make test size</c> prints in a folder of generated firmware, once its self-test has passed.
/// </summary>
internal sealed record FirmwareReport(
    int Instructions, int ObserverBytes, int FirmwareBytes, int StateBytes, int StepStackBytes, int StackBytes, int StaticBytes)
{
    /// <summary>Of a Kalman observer's step with a sample as late as the history allows.</summary>
    public int WorstInstructions { get; private init; }

    /// <summary>Of its slowest step among faults.</summary>
    public int InstructionsWithFaults { get; private init; }

    public static FirmwareReport Of(TempFolder folder, params string[] variables)
    {
        var result = ExternalProgram.Run("make", ["--silent", "test", "size", .. variables], folder.Root);
        return result.ExitCode == 0 && result.Output.StartsWith("passed", StringComparison.Ordinal)
            ? new FirmwareReport(
                Figure(@"step: (\d+)"), Figure(@"(\d+)\t.*observer\.o"), Figure(@"(\d+)\t.*firmware\.elf"),
                Figure(@"state: (\d+)"), Figure(@"(\d+) bytes for the step"), Figure(@"(\d+) for the whole"),
                Figure(@"\d+\t *(\d+)\t.*firmware\.elf") + Figure(@"\d+\t *\d+\t *(\d+)\t.*firmware\.elf"))
            {
                WorstInstructions = Figure(@"worst: (\d+)|step: (?<1>\d+)"),
                InstructionsWithFaults = Figure(@"with faults: (\d+)|step: (?<1>\d+)"),
            }
            : throw new InvalidOperationException($"make: {result}");

        int Figure(string pattern) =>
            int.Parse(Regex.Match(result.Output, pattern).Groups[1].Value, CultureInfo.InvariantCulture);
    }
}
