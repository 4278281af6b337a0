using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Runtime.Kalman;

namespace EmbeddedObserver.Hil.Observers;

/// <summary>The one place where the rig asks which observer a design has.</summary>
internal static class ObserverKinds
{
    public static IDesignTerms TermsOf(ObserverDesign design) =>
        design is KalmanDesign kalman ? new KalmanTerms(kalman) : new FixedGainTerms((FixedGainDesign)design);

    public static IObserverRig RigFor(Scenario scenario, CompiledDesign compiled) =>
        scenario.Design is KalmanDesign ? new KalmanRig(scenario, compiled) : new FixedGainRig(scenario, compiled);

    public static IAgentWire WireFor(Scenario scenario, CompiledDesign compiled, int agent) => scenario.Design is KalmanDesign
        ? new KalmanWire(scenario, (KalmanCode)new FleetCode(scenario.Design, compiled).Of(agent))
        : new FixedGainWire(compiled.Describe(agent), compiled.CreateObserver(agent).Shape);

    public static ISampleTrace TraceFor(Scenario scenario, Stream samples) => scenario.Design is KalmanDesign kalman
        ? new SampleTableCsv(scenario, new SampleTableWriter(kalman.Spec, samples))
        : new SamplesCsv(scenario, samples);
}
