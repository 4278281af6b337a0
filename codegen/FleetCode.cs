using EmbeddedObserver.Codegen.FixedGain;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen;

/// <summary>Gives each agent of a design its code, which is compiled when it is first needed.</summary>
internal sealed class FleetCode(ObserverDesign design, CompiledDesign? compiled = null)
{
    private readonly Lazy<CompiledDesign> code = new(() => compiled ?? CompiledDesign.Compile(design));
    private readonly uint fingerprint = design.Fingerprint;

    /// <exception cref="InputException">The design has no such agent.</exception>
    public AgentCode Of(int agent) => design is FixedGainDesign fixedGain ? OfFixedGain(fixedGain, agent) : OfKalman(agent);

    private KalmanCode OfKalman(int agent)
    {
        var definition = code.Value.DescribeKalman(agent);
        var shape = code.Value.CreateKalmanObserver(agent).Shape;
        return new KalmanCode(definition, shape, () => code.Value.CreateKalmanObserver(agent), design.Fleet.Graph.Agents);
    }

    private FixedGainCode OfFixedGain(FixedGainDesign fixedGain, int agent)
    {
        var definition = fixedGain.Describe(agent, fingerprint);
        var shape = new ObserverShape(
            definition.States.Count, definition.Outputs.Count, definition.Inputs.Count, definition.Neighbours.Count,
            design.Fleet.DelaySteps);
        return new FixedGainCode(definition, shape, () => code.Value.CreateObserver(agent));
    }
}
