using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Benchmarks.Step;

/// <summary>What the firmware's own <c>make test size</c> reports for the platoon's agent 2, in float.</summary>
internal static class FirmwareSuite
{
    public static void Run(string[] arguments)
    {
        var design = DesignFile.Load(arguments is [var path] ? path : Checkout.Example("platoon.toml"));
        Console.WriteLine(
            "| gate | instructions in a step | observer's code | whole firmware | state | stack of the step | whole stack |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (var sigma in new double?[] { null, 5 })
        {
            using var folder = new TempFolder();
            GeneratedCode.For(design with { Spec = design.Spec with { GateSigma = sigma } }, Target.CortexM4)
                .WriteTo(folder.Root);
            var report = FirmwareReport.Of(folder);
            Console.WriteLine(
                $"| {(sigma is null ? "none" : "5σ")} | {report.Instructions} | {report.ObserverBytes} B "
                + $"| {report.FirmwareBytes} B | {report.StateBytes} B | {report.StepStackBytes} B | {report.StackBytes} B |");
        }
    }
}
