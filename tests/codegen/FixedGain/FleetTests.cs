using EmbeddedObserver.Codegen.FixedGain.SelfTest;
using EmbeddedObserver.Codegen.Tests.FixedGain.Oracle;
using EmbeddedObserver.Codegen.Tests.Targets.C;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.FixedGain;

public class FleetTests
{
    private static readonly Dictionary<string, Graph> Graphs = new()
    {
        ["ring"] = Graph.Named(Topology.Ring, 5),
        ["ring of two"] = Graph.Named(Topology.Ring, 2),
        ["star"] = Graph.Named(Topology.Star, 6),
        ["complete"] = Graph.Named(Topology.Complete, 4),
        ["grid"] = Graph.Grid(3, 4),
        ["edges"] = Graph.FromEdges(5, [(1, 5), (2, 5), (1, 4)]),
    };

    public static TheoryData<string> GraphNames { get; } = [.. Graphs.Keys];

    [Theory]
    [MemberData(nameof(GraphNames))]
    public void The_written_CSharp_describes_and_runs_each_agent_as_the_compiled_design_does(string name)
    {
        var graph = Graphs[name];
        var design = RandomDesigns.Of(1, new DesignShape(2, 1, 1, 1) { Relative = true, Gate = true, Controller = true });
        var offsets = name == "edges" ? Matrix.Build.Dense(graph.Agents, 2, (agent, state) => 0.1 * agent * agent - state) : null;
        var controller = design.Spec.Controller! with { Offsets = offsets };
        design = design with { Spec = design.Spec with { Graph = graph, Controller = controller } };
        var (fleet, compiled) = (FleetOf(GeneratedCode.For(design, Target.CSharp, Precision.Binary32)),
            CompiledDesign.Compile(design, Precision.Binary32));

        for (var agent = 1; agent <= graph.Agents; agent++)
        {
            Assert.Equivalent(compiled.Describe(agent), fleet.GetMethod("Describe")!.Invoke(null, [agent]), strict: true);
            var (written, inMemory) =
                ((IObserver)fleet.GetMethod("CreateObserver")!.Invoke(null, [agent])!, compiled.CreateObserver(agent));
            var stimulus = new Stimulus(design, inMemory.Shape, 1);
            Assert.All(Enumerable.Range(0, 20).Select(_ => stimulus.Next()), input =>
                Assert.Equal(input.Run(inMemory).Values, input.Run(written).Values));
        }
    }

    [Fact]
    public void A_hub_with_99_999_neighbours_needs_no_more_source_than_a_small_star_and_passes_its_self_test()
    {
        var (small, large) = (Generate(10), Generate(100_000));
        using var program = new CProgram(large);

        Assert.InRange(large.Files.Values.Sum(text => text.Length), 1, 1.05 * small.Files.Values.Sum(text => text.Length));
        program.AssertSelfTestPasses();

        static GeneratedCode Generate(int agents) =>
            GeneratedCode.For(Platoon.With(spec => spec with { Graph = Graph.Named(Topology.Star, agents) }), Target.C);
    }

    [Fact]
    public void The_largest_design_is_written_whole_and_agrees_with_plain_matrices()
    {
        var design = RandomDesigns.Of(
            2, new DesignShape(32, 32, 32, 50) { Relative = true, Gate = true, Controller = true, Sparse = true });
        var code = GeneratedCode.For(design, Target.C);
        using var program = new CProgram(code);

        Assert.True(
            code.Files["test/random_2_vectors.h"].Length > 1 << 20, "the test needs a file beyond Scriban's default limit");
        program.AssertSelfTestPasses();
        Equations.OracleTests.AssertAgreement(design, CompiledDesign.Compile(design), agent: 2, steps: 80);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    public void An_agent_that_does_not_exist_is_refused(int agent) => Assert.Contains(
        "the agents are 1 to 5", Assert.Throws<InputException>(() => GeneratedCode.For(Platoon.Plain, Target.C, agent: agent))
            .Message, StringComparison.Ordinal);

    internal static Type FleetOf(GeneratedCode code) =>
        InMemoryCompiler.Compile(code.Files["Observer.cs"], code.Files["Fleet.cs"]).GetExportedTypes()
            .Single(type => type.Name == "Fleet");
}
