using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer.Kalman;

namespace EmbeddedObserver.Benchmarks.Step;

/// <summary>
/// What <c>make test size</c> reports of Kalman firmware, in float: instructions as QEMU counts them, and memory.
/// </summary>
internal static class KalmanFirmwareSuite
{
    public static void Run(string[] arguments)
    {
        (string Name, KalmanDesign Design, int Agent)[] designs =
        [
            ("one car", KalmanPlatoon.Of(1, withInputs: false), 1),
            ("one car with its input", KalmanPlatoon.Of(1), 1),
            ("platoon of 5", KalmanPlatoon.Of(5), 3),
            ("trucks", new KalmanDesign(KalmanSpecReader.Load(Checkout.Example("trucks.toml"))), 3),
            ("line of 100, reach 1", KalmanPlatoon.Of(100, "1"), 50),
            ("line of 1,000, reach 1", KalmanPlatoon.Of(1000, "1"), 500),
        ];
        Console.WriteLine("| design | usual step | worst step | with faults | observer's code | observer's RAM | all RAM |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (var (name, design, agent) in designs.Where(entry => arguments.All(entry.Name.Contains)))
        {
            using var folder = new TempFolder();
            GeneratedCode.For(design, Target.CortexM4, agent: agent).WriteTo(folder.Root);
            var report = FirmwareReport.Of(folder);
            var allBytes = report.StaticBytes + report.StackBytes;
            Console.WriteLine(FormattableString.Invariant(
                $"| {name} | {report.Instructions:N0} | {report.WorstInstructions:N0} | {report.InstructionsWithFaults:N0} ")
                + FormattableString.Invariant(
                    $"| {report.ObserverBytes:N0} B | {report.StateBytes:N0} B | {allBytes:N0} B |"));
        }
    }
}
