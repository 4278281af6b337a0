using EmbeddedObserver.Codegen.Tests.Kalman;
using EmbeddedObserver.Codegen.Tests.Targets.C;
using EmbeddedObserver.Designer.Kalman;

namespace EmbeddedObserver.Codegen.Tests.Targets.CortexM4;

public class KalmanFirmwareTests
{
    [Fact]
    public void A_truck_fits_32_KB_of_RAM_and_400000_instructions_and_gives_in_QEMU_the_bits_of_a_node_in_process()
    {
        Array.ForEach(["make", "arm-none-eabi-gcc", "qemu-system-arm"], name => Require.Program(name));
        using var program = new CProgram(
            GeneratedCode.For(new KalmanDesign(Specs.Parse(Specs.Trucks)), Target.CortexM4, agent: TwinRun.Agent));

        var report = FirmwareReport.Of(
            program.Folder, "BOARD=board_semihosting.c", $"CFLAGS=-Os {string.Join(' ', CProgram.StrictFlags)}");

        Assert.InRange(report.StaticBytes + report.StackBytes, report.StateBytes, 32 * 1024);
        Assert.InRange(report.WorstInstructions, report.Instructions, 400_000);
        using var board =
            EmulatedBoard.Start(new FirmwareImage(program.Folder.PathOf("build/firmware.elf"), UsesSemihosting: true));
        new TwinRun(Specs.Compile(Specs.Trucks, Precision.Binary32), steps: 400).AssertSameOn(board.SerialPort);
    }
}
