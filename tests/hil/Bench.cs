using System.Collections.Concurrent;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Runner;
using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Tests;

/// <summary>A design, made and compiled once, on which tests run their scenarios.</summary>
internal sealed class Bench
{
    private static readonly ConcurrentDictionary<string, Bench> Examples = new();

    private readonly Lazy<FixedGainDesign> design;
    private readonly Lazy<CompiledDesign> compiled;

    public Bench(string example, Func<Spec, Spec>? change = null)
    {
        design = new(() => ObserverDesigner.Design((change ?? (spec => spec))(SpecReader.Load(Checkout.Example(example)))));
        compiled = new(() => CompiledDesign.Compile(Design));
    }

    public static Bench Platoon => Of("platoon.toml");

    public static Bench DelayedPlatoon { get; } = new("platoon.toml", spec => spec with { DelaySteps = 1 });

    public static Bench Ring => Of("paper-q25.toml");

    public static Bench Controlled => Of("platoon-control.toml");

    public FixedGainDesign Design => design.Value;

    public CompiledDesign Compiled => compiled.Value;

    public static Bench Of(string example) => Examples.GetOrAdd(example, name => new Bench(name));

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

    /// <summary>Steps the simulated part of a scenario alone, and reads something at each step.</summary>
    public List<T> Watch<T>(string text, Func<FixedGainWorld, T> read)
    {
        var scenario = Read(text);
        var (world, values) = (new FixedGainWorld(scenario), new List<T>());
        for (var step = 0; step < scenario.Steps; step++)
        {
            world.Sense(step);
            values.Add(read(world));
            world.Advance();
        }

        return values;
    }

    public static void AssertPassed(RigResult result) =>
        Assert.True(result.Record.Passed, string.Join('\n', result.Record.Verdicts.Where(verdict => !verdict.Passed)));
}
