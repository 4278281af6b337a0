using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>A fixed-gain fleet: an agent hears its neighbours in the graph, and all have the same outputs.</summary>
internal sealed class FixedGainLayout : FleetLayout
{
    public FixedGainLayout(Spec spec)
        : base(spec, spec.Graph.Neighbours)
    {
        Spec = spec;
        Outputs = spec.Agent.C.RowCount;
        Gaps = new OutputGaps(this);
    }

    public new Spec Spec { get; }

    public int Outputs { get; }

    public override ControllerSpec? Controller => Spec.Controller;

    public override GapMap Gaps { get; }

    /// <summary>C(xⱼ − xᵢ) on each edge, from its higher-numbered end i. Each end knows only its own state.</summary>
    private sealed class OutputGaps(FixedGainLayout layout) : GapMap
    {
        private readonly OutputMap outputs = new(layout.Spec.Agent);

        public override IReadOnlyList<string> Names => layout.Spec.Agent.Outputs;

        public override string Unit(int gap) => layout.Spec.UnitOfOutput(gap);

        public override bool IsScored(int gap, int link) => layout.Neighbour(link) < layout.Owner(link);

        public override double Of(int gap, int link, ReadOnlySpan<double> owner, ReadOnlySpan<double> neighbour) =>
            outputs.Of(gap, neighbour) - outputs.Of(gap, owner);

        public override double Error(int gap, int link, IFleetEstimator estimator, AgentTable truth)
        {
            var (owner, neighbour, estimates) = (layout.Owner(link), layout.Neighbour(link), estimator.Estimates);
            return outputs.OfError(gap, estimates[neighbour], truth[neighbour])
                - outputs.OfError(gap, estimates[owner], truth[owner]);
        }
    }
}
