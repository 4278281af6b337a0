using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;
using EmbeddedObserver.Designer;

namespace EmbeddedObserver.Codegen.Tests.Targets.C;

public class WireTests
{
    private const string DeviceOnFiles = """
        #include "random_5_device.h"
        #include <stdio.h>
        int main(void)
        {
            static random_5_device_t device;
            FILE *in = fopen("host.bin", "rb"), *out = fopen("device.bin", "wb");
            random_5_device_init(&device, 2);
            for (int byte; (byte = getc(in)) != EOF;)
                fwrite(device.reply, 1, random_5_device_receive(&device, (uint8_t)byte), out);
            for (int outcome = 0; outcome < RANDOM_5_OUTCOME_COUNT; outcome++)
                printf("%u ", (unsigned)device.node.counts[outcome]);
            return fclose(in) | fclose(out);
        }
        """;

    [Fact]
    public void The_codecs_give_the_published_vectors_and_the_inbox_counts_each_outcome()
    {
        var code =
            GeneratedCode.For(ObserverDesigner.Design(Platoon.Plain.Spec with { DelaySteps = 2 }), Target.C, Precision.Binary32);
        using var program = new CProgram(code);
        program.UsePublishedVectors("platoon", "message", "message-float", "message-frame", "sample", "estimate");

        Assert.Equal("",
            program.RunMain(
                File.ReadAllText(Checkout.PathOf("tests/codegen/Targets/C/wire_checks.c")), "-fsanitize=address,undefined"));
    }

    [Fact]
    public void A_device_answers_as_the_runtime_would_through_damage_and_noise_and_survives_mutated_packets()
    {
        // Packets of more than 254 bytes without a zero need the longest block of the framing.
        var design = RandomDesigns.Of(5, new DesignShape(32, 4, 2, 3) { Relative = true, Gate = true, Controller = true });
        var compiled = CompiledDesign.Compile(design);
        var observer = compiled.CreateObserver(2);
        var (stimulus, random) = (new Stimulus(design, observer.Shape, 9), new Random(9));
        var conversation = new Conversation(observer, compiled.Describe(2), valueBytes: 8, uint.MaxValue - 200);
        for (var step = 0; step < 400; step++)
        {
            var (age, damaged) = (random.Next(8) == 0 ? 3 : 1000u, step is > 0 and < 399 && random.Next(10) == 0);
            conversation.Run(stimulus.Next(), age, damaged);
        }

        using var program = new CProgram(GeneratedCode.For(design, Target.C));
        byte[] banner = [.. Enumerable.Repeat((byte)'#', 5000)];
        var mutations = Mutations.Of(conversation.HostBytes, random, Sweep.Designs / 4);
        File.WriteAllBytes(program.Folder.PathOf("host.bin"), [.. banner, .. conversation.HostBytes, .. mutations]);

        var counts = program.RunMain(DeviceOnFiles, "-fsanitize=address,undefined", "-fno-sanitize-recover=all").Split(' ');

        Assert.Equal(conversation.DeviceBytes,
            File.ReadAllBytes(program.Folder.PathOf("device.bin")).Take(conversation.DeviceBytes.Count));
        Assert.All(counts[..9].Concat(counts[10..13]), count => Assert.NotEqual("0", count));
    }
}
