using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Codegen.FixedGain.Equations;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Codegen.Targets;

/// <summary>What every target starts from.</summary>
internal sealed record TargetJob(
    FixedGainDesign Design, Precision Precision, StepModel Step, FleetModel Fleet, StepCost Cost, Provenance Provenance)
{
    public static TargetJob For(FixedGainDesign design, Precision precision, int? agent, Provenance provenance)
    {
        var step = new StepModel(design, precision);
        var fleet = new FleetModel(design, step.Real, agent);
        if (step.Real.IsFloat)
        {
            RoundedGains.CheckStable(design);
        }

        return new TargetJob(design, precision, step, fleet, StepCost.Of(step, fleet.MaxNeighbours), provenance);
    }

    /// <summary>A renderer that knows all of this, and the target's own variables.</summary>
    public TemplateRenderer Renderer(string dialect, params object[] variables) =>
        new(dialect, [Step, Provenance, new { Fleet, Cost }, .. variables]);
}
