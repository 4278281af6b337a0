using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Codegen.FixedGain.Equations;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.Targets;

/// <summary>What every target starts from.</summary>
internal sealed record TargetJob(
    FixedGainDesign Design, Precision Precision, StepModel Step, FleetModel Fleet, StepCost Cost, Provenance Provenance)
{
    /// <summary>A renderer that knows all of this, and the target's own variables.</summary>
    public TemplateRenderer Renderer(string dialect, params object[] variables) =>
        new(dialect, [Step, Provenance, new { Fleet, Cost }, .. variables]);
}
