using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Codegen.FixedGain.Equations;
using EmbeddedObserver.Codegen.Targets;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen;

/// <summary>
/// A design's generated C#, compiled in memory. It may be shared between threads; each of its observers may not.
/// </summary>
public sealed class CompiledDesign
{
    private readonly FixedGainDesign design;
    private readonly RealType real;
    private readonly Type observerType;
    private readonly uint fingerprint;

    private CompiledDesign(FixedGainDesign design, RealType real, Type observerType)
    {
        this.design = design;
        this.real = real;
        this.observerType = observerType;
        fingerprint = DesignFile.Fingerprint(design);
    }

    /// <summary>Generates and compiles the same observer that the C# target writes out.</summary>
    public static CompiledDesign Compile(Design design, Precision precision = Precision.Binary64) =>
        CompileFixedGain((FixedGainDesign)design.Observer, precision);

    private static CompiledDesign CompileFixedGain(FixedGainDesign design, Precision precision)
    {
        var renderer = new TemplateRenderer("csharp/dialect", new StepModel(design, precision), new Provenance(design, null));
        var assembly = InMemoryCompiler.Compile(renderer.RenderSource("csharp/Observer.cs"));
        return new CompiledDesign(design, RealType.Of(precision), assembly.GetExportedTypes().Single());
    }

    /// <summary>
    /// A new observer for an agent, numbered from 1. For a design with a controller it is an <see cref="IRegulator"/> too.
    /// </summary>
    public IObserver CreateObserver(int agent) => CreateWithFirstNeighbours(agent, int.MaxValue);

    /// <summary>What a node must know of the design to run an agent, numbered from 1.</summary>
    public AgentDefinition Describe(int agent) => design.Describe(agent, fingerprint);

    /// <summary>The same observer with at most so many slots. It steps as if the other neighbours were silent.</summary>
    internal IObserver CreateWithFirstNeighbours(int agent, int count)
    {
        var neighbours = design.NeighboursOf(agent).Take(count).ToList();
        object[] arguments = design is { Controller: not null, Spec.Controller: { } formation }
            ? [neighbours.Count, neighbours.Prepend(agent).SelectMany(one => FleetModel.OffsetOf(formation, one, real)).ToArray()]
            : [neighbours.Count];
        return (IObserver)Activator.CreateInstance(observerType, arguments)!;
    }
}
