namespace EmbeddedObserver.Hil.Fleets;

/// <summary>What a fleet's sensors give in one step. One instance is refilled for every step. NaN is a missing value.</summary>
internal sealed class FleetSamples(FleetLayout layout)
{
    public FleetLayout Layout => layout;

    /// <summary>The time of the step, in seconds.</summary>
    public double Time { get; set; }

    public AgentTable Y { get; } = new(layout.Agents, layout.Outputs);

    /// <summary>The input applied from this step to the next.</summary>
    public AgentTable U { get; } = new(layout.Agents, layout.Inputs);

    /// <summary>Per link and output, zᵢⱼ = C(xᵢ − xⱼ) as the link's owner i measured it; NaN at the end without a sensor.</summary>
    public double[] Z { get; } = [.. Enumerable.Repeat(double.NaN, layout.Links * layout.Outputs)];

    /// <summary>The relative samples of one link.</summary>
    public Span<double> ZOfLink(int link) => Z.AsSpan(link * layout.Outputs, layout.Outputs);

    /// <summary>The relative samples of all of an agent's slots.</summary>
    public Span<double> ZOfAgent(int agent) =>
        Z.AsSpan(layout.FirstLink(agent) * layout.Outputs, layout.Degree(agent) * layout.Outputs);
}
