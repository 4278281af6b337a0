using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Scenarios;

namespace EmbeddedObserver.Hil.Observers;

/// <summary>The one place where the rig asks which observer a design has.</summary>
internal static class ObserverKinds
{
    public static IDesignTerms TermsOf(ObserverDesign design) => new FixedGainTerms((FixedGainDesign)design);

    public static IObserverRig RigFor(Scenario scenario, CompiledDesign compiled) => new FixedGainRig(scenario, compiled);

    public static ISampleTrace TraceFor(Scenario scenario, Stream samples) => new SamplesCsv(scenario, samples);
}
