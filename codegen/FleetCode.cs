using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen;

/// <summary>Gives each agent of a design its code, which is compiled when an observer is first needed in this process.</summary>
internal sealed class FleetCode(ObserverDesign design, CompiledDesign? compiled = null)
{
    private readonly Lazy<CompiledDesign> code = new(() => compiled ?? CompiledDesign.Compile(design));
    private readonly uint fingerprint = DesignFile.Fingerprint((FixedGainDesign)design);

    /// <exception cref="InputException">The design has no such agent.</exception>
    public AgentCode Of(int agent)
    {
        var fixedGain = (FixedGainDesign)design;
        var definition = fixedGain.Describe(agent, fingerprint);
        var shape = new ObserverShape(
            definition.States.Count, definition.Outputs.Count, definition.Inputs.Count, definition.Neighbours.Count,
            design.Fleet.DelaySteps);
        return new FixedGainCode(definition, shape, () => code.Value.CreateObserver(agent));
    }
}
