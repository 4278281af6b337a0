using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Designs;

/// <summary>The gains for a fleet, with the spec they came from and what has been proven about them.</summary>
internal sealed record Design
{
    public required Spec Spec { get; init; }

    public required ContinuousDesign Continuous { get; init; }

    public required SampledDesign Sampled { get; init; }

    public required Certificate Certificate { get; init; }

    public ControllerDesign? Controller { get; init; }
}
