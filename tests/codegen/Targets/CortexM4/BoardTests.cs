using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Codegen.Tests.Targets.C;
using EmbeddedObserver.Runtime.Network.Serial;

namespace EmbeddedObserver.Codegen.Tests.Targets.CortexM4;

public class BoardTests
{
    private static readonly GeneratedCode Firmware = GeneratedCode.For(Platoon.Plain, Target.CortexM4, agent: 3);

    [Theory]
    [InlineData("board_mps2_an386.c")]
    [InlineData("board_stm32f405.c")]
    public void Make_run_gives_a_port_on_which_a_burst_of_steps_is_answered_as_the_runtime_would(string board)
    {
        var compiled = CompiledDesign.Compile(Platoon.Plain, Precision.Binary32);
        var observer = compiled.CreateObserver(3);
        var conversation = new Conversation(observer, compiled.Describe(3), valueBytes: 4, firstStep: 0);
        var stimulus = new Stimulus(Platoon.Plain, observer.Shape, seed: 2);

        // That is several times what the STM32's queue holds.
        while (conversation.HostBytes.Count < 4000)
        {
            conversation.Run(stimulus.Next(), senderAge: conversation.Step);
        }

        using var program = new CProgram(Firmware);
        using var make =
            new RunningMake(program.Folder.Root, $"BOARD={board}", $"CFLAGS=-Os {string.Join(' ', CProgram.StrictFlags)}");
        using var port = new SerialAddress(make.Port).Open();

        Assert.Equal(conversation.DeviceBytes, Exchange(port, conversation));
    }

    /// <summary>Repeats the opening hello until the board has started, and then sends all the rest at once.</summary>
    private static List<byte> Exchange(ISerialPort port, Conversation conversation)
    {
        byte[] sent = [.. conversation.HostBytes];
        byte[] expected = [.. conversation.DeviceBytes];
        var helloLength = Array.IndexOf(sent, (byte)0, 1) + 1;
        var block = new byte[4096];
        var received = new List<byte>();
        Eventually.True(() =>
        {
            port.Write(sent.AsSpan(0, helloLength), 1000);
            received.AddRange(block.AsSpan(0, port.Read(block)));
            return received.Count > 0;
        });

        Assert.True(port.Write(sent.AsSpan(helloLength), 60_000));
        Eventually.True(() =>
        {
            received.AddRange(block.AsSpan(0, port.Read(block)));
            return received.TakeLast(8).SequenceEqual(expected[^8..]);
        });

        // The board may have answered several hellos.
        return [.. received.TakeLast(expected.Length)];
    }
}
