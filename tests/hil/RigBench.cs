using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Runner;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Simulation;

namespace EmbeddedObserver.Hil.Tests;

/// <summary>A design, made and compiled once, on which tests run their scenarios.</summary>
internal abstract class RigBench
{
    private readonly Lazy<ObserverDesign> design;
    private readonly Lazy<CompiledDesign> compiled;

    protected RigBench(Func<ObserverDesign> makeDesign)
    {
        design = new(makeDesign);
        compiled = new(() => CompiledDesign.Compile(Design));
    }

    public ObserverDesign Design => design.Value;

    public CompiledDesign Compiled => compiled.Value;

    public Scenario Read(string text) => ScenarioFile.Parse(text, "test.toml", Design);

    public RigResult Run(string text, int runs = 1) => Run(Read(text), new RigOptions { Runs = runs });

    public RigResult Run(Scenario scenario, RigOptions? options = null, StepWatcher? watcher = null) =>
        Rig.Run(scenario, Compiled, options ?? new RigOptions(), watcher, TestContext.Current.CancellationToken);

    /// <summary>Every estimate of every step, of a run that must pass.</summary>
    public List<double> Estimates(Scenario scenario, RigOptions? options = null)
    {
        var all = new List<double>();
        AssertPassed(Run(scenario, options, (_, _, fleet) => all.AddRange(fleet.Estimates.Values)));
        return all;
    }

    public static void AssertPassed(RigResult result) =>
        Assert.True(result.Record.Passed, string.Join('\n', result.Record.Verdicts.Where(verdict => !verdict.Passed)));

    /// <summary>Steps the simulated part of a scenario alone, and reads something at each step.</summary>
    protected List<T> Watch<TWorld, T>(string text, Func<Scenario, TWorld> worldOf, Func<TWorld, T> read)
        where TWorld : World
    {
        var scenario = Read(text);
        var (world, values) = (worldOf(scenario), new List<T>());
        for (var step = 0; step < scenario.Steps; step++)
        {
            world.Sense(step);
            values.Add(read(world));
            world.Advance();
        }

        return values;
    }
}
