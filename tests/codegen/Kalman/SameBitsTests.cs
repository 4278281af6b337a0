using EmbeddedObserver.Codegen.Tests.Kalman.Oracle;
using EmbeddedObserver.Codegen.Tests.Targets.C;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Kalman;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

public sealed class SameBitsTests
{
    public static TheoryData<string, Precision> Designs { get; } = ListDesigns();

    [Theory]
    [MemberData(nameof(Designs))]
    public void The_C_compiles_without_a_warning_or_a_library_and_gives_the_bits_of_the_CSharp(string name, Precision precision)
    {
        var text = name switch
        {
            "robots" => Specs.Robots,
            "rim" => Specs.LineOfTwelve,
            _ => new RandomFleet(int.Parse(name, provider: null)).Text,
        };
        var spec = Specs.Parse(text) with { Name = "fleet" };
        var code = GeneratedCode.For(new KalmanDesign(spec), Target.C, precision);
        using var program = new CProgram(code);
        program.Folder.Write("program/main.c", $$"""
            #include "test/fleet_observer_test.h"
            typedef char size_is_as_printed[sizeof(fleet_observer_t) == {{code.KalmanCost!.StateBytes}} ? 1 : -1];
            int main(void) { static fleet_observer_t observer; return replay_script(&observer, NULL, NULL) != 0u; }
            """);

        program.Run("gcc", ["-std=c99", Sweep.Designs > 12 ? "-O2" : "-O0", .. CProgram.StrictFlags, "-c", "fleet_observer.c"]);
        program.Run("gcc", "-std=c99", "-I.", "program/main.c", "fleet_observer.o", "-o", "main");

        Assert.Equal("", program.Run("./main"));
        Assert.Equal("", program.Run("nm", "--undefined-only", "fleet_observer.o").Replace("U __stack_chk_fail", "").Trim());
    }

    [Fact]
    public void The_memory_of_a_node_depends_on_its_window_and_not_on_the_fleet()
    {
        long BytesOf(int cars) => GeneratedCode.For(new KalmanDesign(Specs.Parse(Specs.Platoon(cars, reach: "2"))), Target.CSharp)
            .KalmanCost!.StateBytes;

        Assert.Equal(BytesOf(300), BytesOf(1000));
    }

    [Fact]
    public void An_agent_that_the_design_does_not_have_is_refused_by_its_number()
    {
        var refusal = Assert.Throws<InputException>(() => Specs.Compile(Specs.OpenRoad).Create(5));

        Assert.Contains("there is no agent 5", refusal.Message, StringComparison.Ordinal);
    }

    /// <summary>A longer sweep adds random fleets.</summary>
    private static TheoryData<string, Precision> ListDesigns()
    {
        TheoryData<string, Precision> designs = new() { { "robots", Precision.Binary32 }, { "rim", Precision.Binary64 } };
        for (var seed = 13; seed <= Sweep.Designs; seed++)
        {
            designs.Add($"{seed}", seed % 2 == 0 ? Precision.Binary64 : Precision.Binary32);
        }

        return designs;
    }
}
