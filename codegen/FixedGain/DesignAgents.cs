using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.FixedGain;

/// <summary>A design as one of its agents sees it.</summary>
internal static class DesignAgents
{
    /// <summary>The steps in which the slowest error mode decays to 2%.</summary>
    public static int SettlingSteps(this FixedGainDesign design) =>
        (int)Math.Clamp(Math.Ceiling(design.Certificate.SettlingTime / design.Spec.SampleTime), 1, int.MaxValue / 4);

    public static IReadOnlyList<int> NeighboursOf(this FixedGainDesign design, int agent) =>
        agent >= 1 && agent <= design.Spec.Graph.Agents
            ? design.Spec.Graph.Neighbours(agent)
            : throw new InputException(
                $"{design.Spec.Source}: there is no agent {agent}; the agents are 1 to {design.Spec.Graph.Agents}");

    public static AgentDefinition Describe(this FixedGainDesign design, int agent, uint fingerprint) => new()
    {
        DesignName = design.Spec.Name,
        Fingerprint = fingerprint,
        Agent = agent,
        Neighbours = design.NeighboursOf(agent),
        SampleTime = design.Spec.SampleTime,
        SettlingSteps = design.SettlingSteps(),
        States = design.Spec.Agent.States,
        Outputs = design.Spec.Agent.Outputs,
        Inputs = design.Spec.Agent.B is null ? [] : design.Spec.Agent.Inputs,
        InnovationStd = design.Sampled.ResidualStd.Own,
        GateSigma = design.Spec.GateSigma,
        IgnoresRelativeSamples = !design.Spec.RelativeSensing,
    };
}
