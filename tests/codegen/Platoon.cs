using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Tests;

/// <summary>The platoon example, designed once for all tests.</summary>
internal static class Platoon
{
    public static FixedGainDesign Gated { get; } = ObserverDesigner.Design(SpecReader.Load(Checkout.Example("platoon.toml")));

    public static FixedGainDesign Plain { get; } = Gated with { Spec = Gated.Spec with { GateSigma = null } };

    public static FixedGainDesign With(Func<Spec, Spec> change) => Plain with { Spec = change(Plain.Spec) };
}
