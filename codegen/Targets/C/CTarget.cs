using System.Numerics;
using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Targets.C;

/// <summary>The C library with its self-test, and the firmware around it.</summary>
internal static class CTarget
{
    /// <summary>The code compiles without any of these, as C and as C++.</summary>
    public const string Warnings = "-Wall -Wextra -Wpedantic -Wconversion -Wdouble-promotion -Wshadow";

    private static readonly string[] Modules = ["observer", "wire", "node", "device"];
    private static readonly string[] FirmwareSources =
        ["board.h", "board_mps2_an386.c", "startup.c", "main.c", "test/target_main.c"];
    private static readonly string[] FirmwareScripts = ["Makefile", "mps2_an386.ld", "stack.awk"];

    public static IEnumerable<(string Path, string Text)> Files(TargetJob job, bool firmware)
    {
        var (step, prefix) = (job.Step, job.Provenance.Prefix);
        var shape = new ObserverShape(step.States.Count, step.Outputs.Count, step.Inputs.Count, job.Fleet.Slots, step.Delay);
        var packetBytes = Math.Min(PacketCodec.MaxLength(shape), PacketHeader.MaxPacketLength);
        var renderer = job.Renderer("c/dialect", new
        {
            Modules,
            Warnings,
            MaxPacketBytes = packetBytes,
            MaxFrameBytes = Frame.MaxLength(packetBytes),
            InboxSteps = BitOperations.RoundUpToPowerOf2((uint)step.Delay + 2),
            QemuArguments = string.Join(' ', EmulatedBoard.MachineArguments),
            Vectors = new TestVectors(job.Design, job.Precision, job.Fleet.ExampleAgent),
        });

        foreach (var name in Modules.SelectMany(module => new[] { module + ".h", module + ".c" }))
        {
            yield return ($"{prefix}_{name}", renderer.RenderSource($"c/{name}"));
        }

        foreach (var name in new[] { "self_test.h", "self_test.c", "vectors.h" })
        {
            yield return ($"test/{prefix}_{name}", renderer.RenderSource($"c/test/{name}"));
        }

        var folder = firmware ? "cortex-m4" : "c";
        foreach (var name in firmware ? FirmwareSources : ["test/main.c"])
        {
            yield return (name, renderer.RenderSource($"{folder}/{name}"));
        }

        foreach (var name in firmware ? FirmwareScripts : ["Makefile", "CMakeLists.txt"])
        {
            yield return (name, renderer.Render($"{folder}/{name}"));
        }
    }
}
