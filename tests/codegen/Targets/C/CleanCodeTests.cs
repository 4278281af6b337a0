using System.Runtime.Intrinsics.X86;
using System.Text.RegularExpressions;
using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Graphs;

namespace EmbeddedObserver.Codegen.Tests.Targets.C;

public class CleanCodeTests
{
    private static readonly GeneratedCode PlatoonCode = GeneratedCode.For(Platoon.Plain, Target.C);

    private static readonly GeneratedCode Everything = GeneratedCode.For(
        RandomDesigns.Of(3, new DesignShape(8, 4, 2, 2) { Relative = true, Gate = true, Controller = true }), Target.C,
        Precision.Binary32);

    [Fact]
    public void A_double_observer_refuses_to_compile_where_double_has_32_bits()
    {
        using var program = new CProgram(GeneratedCode.For(Platoon.Plain, Target.C));

        var result = ExternalProgram.Run(
            Require.Program("avr-gcc"), ["-mmcu=atmega2560", "-fsyntax-only", "platoon_observer.c"], program.Folder.Root);

        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains("--precision float", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_library_and_its_self_test_compile_as_Cpp_without_a_warning()
    {
        using var program = new CProgram(PlatoonCode, Everything);

        program.Run("g++", ["-x", "c++", "-fsyntax-only", .. CProgram.StrictFlags, .. program.Sources, "test/main.c",
            "test/random_3_self_test.c"]);
    }

    [Fact]
    public void Cppcheck_finds_nothing()
    {
        using var program = new CProgram(PlatoonCode, Everything);

        // Without the macros it would stop at the files' checks of the compiler, and say nothing.
        program.Run("cppcheck",
        [
            "--enable=warning,style,performance,portability", "--std=c99", "--error-exitcode=1", "--quiet", "-DFLT_MANT_DIG=24",
            "-DDBL_MANT_DIG=53", "-D__GNUC__=12", .. program.Sources,
        ]);
    }

    [Theory]
    [InlineData("-O0")]
    [InlineData("-O3")]
    public void The_library_calls_nothing_outside_itself_and_has_no_mutable_globals(string optimisation)
    {
        using var program = new CProgram(Everything);

        program.Run("gcc", ["-std=c99", optimisation, .. CProgram.StrictFlags, "-fno-stack-protector", "-r", "-nostdlib",
            .. program.Sources, "-o", "all.o"]);

        var kinds = program.Run("nm", "--portability", "all.o").Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' '));
        Assert.DoesNotContain(kinds, symbol => symbol[1] is not ("T" or "t" or "r"));
        Assert.All(kinds.Where(symbol => symbol[1] == "T"), symbol =>
            Assert.StartsWith("random_3_", symbol[0], StringComparison.Ordinal));
    }

    [Fact]
    public void Make_test_passes_and_fails_once_a_gain_is_one_bit_off()
    {
        using var program = new CProgram(PlatoonCode);
        program.AssertSelfTestPasses();

        var gain = Platoon.Plain.Sampled.L[1, 0];
        program.Folder.Write("platoon_observer.c", PlatoonCode.Files["platoon_observer.c"].Replace(
            FormattableString.Invariant($"{gain:R}"), FormattableString.Invariant($"{Math.BitIncrement(gain):R}"),
            StringComparison.Ordinal));
        File.Delete(program.Folder.PathOf("build/platoon_observer.o"));
        var result = ExternalProgram.Run("make", ["test", "CFLAGS="], program.Folder.Root);

        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains("FAILED: step", result.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_compiler_that_is_free_to_fuse_multiplications_still_gives_the_same_bits()
    {
        Assert.SkipUnless(Fma.IsSupported, "needs an x86 processor with fused multiply-add");
        using var program = new CProgram(Everything);

        var output = program.Run("make", "test", "REQUIRED_FLAGS=-std=gnu99", "CFLAGS=-O2 -mfma");

        Assert.Contains("passed", output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, "platoon")]
    [InlineData(1, "trucks")]
    public void The_examples_in_the_manual_compile(int index, string name)
    {
        var page = File.ReadAllText(Checkout.PathOf("docs/deploy-controller.md"));
        var example = Regex.Matches(page, "(?s)```c\n(.+?)```")[index].Groups[1].Value;
        var code = index == 0 ? PlatoonCode : GeneratedCode.For(Design.Load(Checkout.Example("trucks.toml")), Target.C);
        using var program = new CProgram(code);
        program.Folder.Write("user.h", "#include <stddef.h>\nvoid broadcast(void *, size_t);\nvoid wait_for_neighbours(void);\n");

        Assert.Contains($"{name}_node_begin", example, StringComparison.Ordinal);
        program.Run("gcc", [.. CProgram.StrictFlags, "-include", "user.h", "-c", program.Folder.Write("example.c", example)]);
    }

    [Fact]
    public void CMake_builds_it_and_ctest_passes()
    {
        using var program = new CProgram(PlatoonCode);

        program.Run("cmake", "-S", ".", "-B", "out");
        program.Run("cmake", "--build", "out");

        Assert.Contains("100% tests passed", program.Run("ctest", "--test-dir", "out"), StringComparison.Ordinal);
    }

    [Fact]
    public void Fast_math_is_refused_since_it_would_let_NaN_into_the_state()
    {
        using var program = new CProgram(PlatoonCode);

        var result = ExternalProgram.Run(
            Require.Program("gcc"), ["-ffast-math", "-fsyntax-only", "platoon_observer.c"], program.Folder.Root);

        Assert.Contains("NaN marks a missing value", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Two_designs_and_separately_generated_agents_link_into_one_program()
    {
        using var program = new CProgram(
            PlatoonCode, Everything, GeneratedCode.For(Platoon.Plain, Target.C, agent: 1),
            GeneratedCode.For(Platoon.Plain, Target.C, agent: 3));

        var output = program.RunMain("""
            #include "platoon_device.h"
            #include "platoon_agent1_device.h"
            #include "platoon_agent3_device.h"
            #include "random_3_device.h"
            #include <stdio.h>
            int main(void)
            {
                platoon_node_t two, six;
                platoon_agent1_node_t one;
                platoon_agent3_node_t three;
                random_3_node_t other;
                printf("%d%d", platoon_node_init(&two, 2), platoon_agent1_node_init(&one, 1));
                printf("%d%d", platoon_agent3_node_init(&three, 3), random_3_node_init(&other, 4));
                printf("%d%d", platoon_node_init(&six, 6), platoon_agent1_node_init(&one, 2));
            }
            """);

        Assert.Equal("111100", output);
    }

    [Fact]
    public void A_lone_uncoupled_agent_without_inputs_leaves_no_unused_code()
    {
        var design = ObserverDesigner.Uncoupled(
            Platoon.With(spec => spec with { Agent = spec.Agent with { B = null, Inputs = [] }, GateSigma = 5 }));
        using var program =
            new CProgram(GeneratedCode.For(design with { Spec = design.Spec with { Graph = Graph.FromEdges(1, []) } }, Target.C));

        program.AssertSelfTestPasses();
    }
}
