using EmbeddedObserver.Codegen.FixedGain.Equations;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.FixedGain;

/// <summary>A fixed-gain design's generated C#, compiled in memory.</summary>
internal sealed class CompiledFixedGain
{
    private readonly FixedGainDesign design;
    private readonly RealType real;
    private readonly Type observerType;
    private readonly uint fingerprint;

    public CompiledFixedGain(FixedGainDesign design, Precision precision)
    {
        var renderer = new TemplateRenderer("csharp/dialect", new StepModel(design, precision), new Provenance(design, null));
        this.design = design;
        real = RealType.Of(precision);
        observerType = InMemoryCompiler.Compile(renderer.RenderSource("csharp/Observer.cs")).GetExportedTypes().Single();
        fingerprint = design.Fingerprint;
    }

    public AgentDefinition Describe(int agent) => design.Describe(agent, fingerprint);

    /// <summary>An agent's observer with at most so many slots.</summary>
    public IObserver Create(int agent, int slots)
    {
        var neighbours = design.NeighboursOf(agent).Take(slots).ToList();
        object[] arguments = design is { Controller: not null, Spec.Controller: { } formation }
            ? [neighbours.Count, neighbours.Prepend(agent).SelectMany(one => FleetModel.OffsetOf(formation, one, real)).ToArray()]
            : [neighbours.Count];
        return (IObserver)Activator.CreateInstance(observerType, arguments)!;
    }
}
