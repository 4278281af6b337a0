using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.FixedGain;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>What a fleet's sensors give in one step. One instance is refilled for every step. NaN is a missing value.</summary>
internal sealed class FleetSamples(FixedGainLayout layout)
{
    public FixedGainLayout Layout => layout;

    /// <summary>The time of the step, in seconds.</summary>
    public double Time { get; set; }

    public AgentTable Y { get; } = new(layout.Agents, layout.Outputs);

    /// <summary>The input applied from this step to the next.</summary>
    public AgentTable U { get; init; } = new(layout.Agents, layout.Inputs);

    /// <summary>
    /// Per link and output, zᵢⱼ = C(xᵢ − xⱼ) as the link's owner i measured it; NaN at the end without a sensor.
    /// </summary>
    public double[] Z { get; } = [.. Enumerable.Repeat(double.NaN, layout.Links * layout.Outputs)];

    /// <summary>r and then u_ref, which every agent of a closed loop is sent; empty for a design without a controller.</summary>
    public double[] Reference { get; init; } =
        [.. Enumerable.Repeat(double.NaN, layout.Spec.Controller is null ? 0 : layout.States + layout.Inputs)];

    /// <summary>The relative samples of one link.</summary>
    public Span<double> ZOfLink(int link) => Z.AsSpan(link * layout.Outputs, layout.Outputs);

    /// <summary>The relative samples of all of an agent's slots.</summary>
    public Span<double> ZOfAgent(int agent) =>
        Z.AsSpan(layout.FirstLink(agent) * layout.Outputs, layout.Degree(agent) * layout.Outputs);

    /// <summary>Fills in one agent's share, as its node takes it.</summary>
    public void CopyTo(Sample sample, int agent, bool withReference)
    {
        sample.Clear();
        sample.Time = Time;
        Y[agent].CopyTo(sample.Y);
        U[agent].CopyTo(sample.U);
        ZOfAgent(agent).CopyTo(sample.Z);
        Reference.AsSpan(0, withReference ? Reference.Length : 0).CopyTo(sample.Reference);
    }
}
