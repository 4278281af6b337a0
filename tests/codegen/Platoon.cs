using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Tests;

/// <summary>The platoon example, designed once for all tests.</summary>
internal static class Platoon
{
    public static FixedGainDesign Plain { get; } = ObserverDesigner.Design(SpecReader.Load(Checkout.Example("platoon.toml")));

    public static FixedGainDesign Gated { get; } = Plain with { Spec = Plain.Spec with { GateSigma = 5 } };

    public static FixedGainDesign With(Func<Spec, Spec> change) => Plain with { Spec = change(Plain.Spec) };
}
