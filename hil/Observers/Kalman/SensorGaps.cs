using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>Whether an agent's sensor has another agent in sight in this step.</summary>
internal delegate bool InSight(int sensor, int agent, int other);

/// <summary>
/// The gaps of a Kalman fleet are the outputs of its relative sensors. A node's estimate of one comes from its own estimates of
/// both agents.
/// </summary>
internal sealed class SensorGaps : GapMap
{
    private readonly KalmanLayout layout;
    private readonly InSight? inSight;
    private readonly (int Sensor, int Output)[] gaps;
    private readonly double[] noInput;

    /// <summary>Per sensor and link: whether the spec says that the owner sees the neighbour.</summary>
    private readonly bool[][] isSeen;

    /// <param name="layout">The fleet.</param>
    /// <param name="inSight">Asked at every step; null to go by the spec's <c>sees</c>.</param>
    public SensorGaps(KalmanLayout layout, InSight? inSight = null)
    {
        var spec = layout.Spec;
        this.layout = layout;
        this.inSight = inSight;
        noInput = new double[layout.Inputs];
        gaps =
        [
            .. from sensor in spec.Sensors.Index()
               where sensor.Item.Sees != Sight.None
               from output in Enumerable.Range(0, sensor.Item.Outputs.Count)
               select (sensor.Index, output),
        ];
        var names = Array.ConvertAll(gaps, gap => spec.Sensors[gap.Sensor].Outputs[gap.Output].Name);
        Names = [.. names.Select((name, gap) =>
            names.Count(name.Equals) == 1 ? name : $"{spec.Sensors[gaps[gap].Sensor].Name}.{name}")];
        isSeen = [.. spec.Sensors.Select(LinksSeenBy)];
    }

    public override IReadOnlyList<string> Names { get; }

    public override string Label(int gap) => layout.Spec.States.Contains(Names[gap]) ? base.Label(gap) : Names[gap];

    public override string Unit(int gap) => layout.Spec.Sensors[gaps[gap].Sensor].Outputs[gaps[gap].Output].Unit;

    /// <summary>In an open fleet a sensor may come to see anyone.</summary>
    public override bool IsScored(int gap, int link) => layout.Spec.IsOpen
        ? layout.Spec.Sensors[gaps[gap].Sensor].IsOn(layout.Owner(link))
        : isSeen[gaps[gap].Sensor][link];

    public override double Of(int gap, int link, ReadOnlySpan<double> owner, ReadOnlySpan<double> neighbour)
    {
        if (!IsMeasured(gap, link))
        {
            return double.NaN;
        }

        var sensor = layout.Sensors[gaps[gap].Sensor];
        Span<double> outputs = stackalloc double[sensor.Outputs];
        sensor.Measure(layout.Owner(link), owner, noInput, neighbour, layout.Spec.Parameters.Of(layout.Neighbour(link)), outputs);
        return outputs[gaps[gap].Output];
    }

    public override double Difference(int gap, double estimated, double actual) =>
        layout.Spec.Sensors[gaps[gap].Sensor].Outputs[gaps[gap].Output].IsAngle
            ? Angle.Wrap(estimated - actual)
            : estimated - actual;

    public override double Error(int gap, int link, IFleetEstimator estimator, AgentTable truth)
    {
        var (agent, other) = (layout.Owner(link), layout.Neighbour(link));
        var actual = Of(gap, link, truth[agent], truth[other]);
        return double.IsNaN(actual)
            ? double.NaN
            : Difference(gap, Of(gap, link, estimator.Estimates[agent], estimator.EstimateBy(agent, other)), actual);
    }

    private bool IsMeasured(int gap, int link) =>
        inSight?.Invoke(gaps[gap].Sensor, layout.Owner(link), layout.Neighbour(link)) ?? isSeen[gaps[gap].Sensor][link];

    private bool[] LinksSeenBy(SensorSpec sensor)
    {
        var seen = new bool[layout.Links];
        for (var agent = 1; agent <= layout.Agents; agent++)
        {
            var links = layout.Spec.AgentsSeen(sensor, agent).Select(other => layout.LinkOf(agent, other));
            foreach (var link in links.Where(link => link >= 0))
            {
                seen[link] = true;
            }
        }

        return seen;
    }
}
