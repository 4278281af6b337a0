using System.Collections.Concurrent;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.FixedGain;

namespace EmbeddedObserver.Hil.Tests;

/// <summary>The bench of a fixed-gain design.</summary>
internal sealed class Bench : RigBench
{
    private static readonly ConcurrentDictionary<string, Bench> Examples = new();

    public Bench(string example, Func<Spec, Spec>? change = null)
        : base(() => ObserverDesigner.Design((change ?? (spec => spec))(SpecReader.Load(Checkout.Example(example)))))
    {
    }

    public static Bench Platoon => Of("platoon.toml");

    public static Bench DelayedPlatoon { get; } = new("platoon.toml", spec => spec with { DelaySteps = 1 });

    public static Bench Ring => Of("paper-q25.toml");

    public static Bench Controlled => Of("platoon-control.toml");

    public new FixedGainDesign Design => (FixedGainDesign)base.Design;

    public static Bench Of(string example) => Examples.GetOrAdd(example, name => new Bench(name));

    /// <inheritdoc cref="RigBench.Watch"/>
    public List<T> Watch<T>(string text, Func<FixedGainWorld, T> read) =>
        Watch(text, scenario => new FixedGainWorld(scenario), read);
}
