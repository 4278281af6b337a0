using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;

namespace EmbeddedObserver.Codegen.Tests.Targets.C;

public class SameNumbersTests
{
    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(0, Sweep.Designs)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void C_gives_the_bits_of_CSharp_and_the_bytes_of_the_runtime_and_has_the_stated_size(int seed)
    {
        var code =
            GeneratedCode.For(RandomDesigns.Of(seed), Target.C, (seed / 2) % 2 == 0 ? Precision.Binary64 : Precision.Binary32);
        using var program = new CProgram(code);
        var prefix = $"random_{seed}";
        program.Folder.Write("size.c", $"""
            #include "{prefix}_observer.h"
            typedef char fits[sizeof({prefix}_observer_t) == {code.Cost.StateBytes} ? 1 : -1];

            """);

        program.Run("gcc", ["-std=c99", "-O2", .. CProgram.StrictFlags, "-c", $"{prefix}_observer.c", "-o", "step.o"]);
        program.Run("gcc", [
            "-std=c99", .. CProgram.StrictFlags, "step.o", "size.c", "test/main.c", $"test/{prefix}_self_test.c",
            .. program.Sources.Where(source => !source.EndsWith("observer.c", StringComparison.Ordinal)), "-o", "self_test"]);

        Assert.StartsWith("passed", program.Run("./self_test"), StringComparison.Ordinal);
    }
}
