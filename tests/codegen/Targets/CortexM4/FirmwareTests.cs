using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;
using EmbeddedObserver.Codegen.Tests.Targets.C;

namespace EmbeddedObserver.Codegen.Tests.Targets.CortexM4;

public class FirmwareTests
{
    private static readonly string StrictFlags = $"CFLAGS=-Os {string.Join(' ', CProgram.StrictFlags)}";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_platoon_on_a_Cortex_M4_gives_the_bits_of_CSharp_within_its_budgets(bool gated)
    {
        var code = GeneratedCode.For(gated ? Platoon.Gated : Platoon.Plain, Target.CortexM4);

        var report = Run(code);

        Assert.InRange(report.Instructions, code.Cost.Multiplications + code.Cost.Additions, gated ? 300 : 250);
        Assert.InRange(report.ObserverBytes, 500, 4096);
        Assert.Equal(code.Cost.StateBytes, report.StateBytes);
        Assert.InRange(report.StateBytes, 12, 256);
        Assert.InRange(report.StepStackBytes, 4, gated ? 96 : 64);
        Assert.InRange(report.StackBytes, report.StepStackBytes + 1, 512);
    }

    [Fact]
    public void A_dense_design_with_a_controller_gives_the_bits_of_CSharp_in_software_double()
    {
        var design = RandomDesigns.Of(3, new DesignShape(8, 2, 2, 1) { Relative = true, Gate = true, Controller = true });
        var code = GeneratedCode.For(design, Target.CortexM4, Precision.Binary64, agent: 3);

        Assert.Equal(code.Cost.StateBytes, Run(code).StateBytes);
    }

    private static FirmwareReport Run(GeneratedCode code)
    {
        Array.ForEach(["make", "arm-none-eabi-gcc", "qemu-system-arm"], name => Require.Program(name));
        using var program = new CProgram(code);
        return FirmwareReport.Of(program.Folder, StrictFlags);
    }
}
