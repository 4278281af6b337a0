using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>A Kalman fleet: an agent hears all that are in its window, and in an open fleet everyone.</summary>
internal sealed class KalmanLayout : FleetLayout
{
    /// <summary>Pairs of names that stand for the axes of a plane, alone or as a part of a name, as in pos_x.</summary>
    private static readonly (string First, string Second)[] Axes = [("x", "y"), ("east", "north"), ("e", "n")];

    private static readonly string[] Heights = ["z", "up", "down", "height", "altitude"];

    private static readonly string[] Lines = ["position", "pos", "distance", "x"];

    private static readonly string[] PlaceNames =
        ["{0}", "p{0}", "pos{0}", "position{0}", "{0}pos", "{0}position", "{0}m", "{0}ing"];

    public KalmanLayout(KalmanSpec spec)
        : base(spec, agent => HeardBy(spec, agent))
    {
        Spec = spec;
        AngleStates = [.. Enumerable.Range(0, States).Where(state => spec.Dynamics.IsAngle[state])];
        Plane = Axes.Select(axes => (int[])[PlaceNamed(axes.First), PlaceNamed(axes.Second)])
            .FirstOrDefault(states => !states.Contains(-1)) ?? [];
        int[] height = [.. Heights.Select(PlaceNamed).Where(state => state >= 0).Take(1)];
        Place = Plane.Length > 0 ? [.. Plane, .. height] : [.. Lines.Select(PlaceNamed).Where(state => state >= 0).Take(1)];
        Sensors = [.. spec.Sensors.Select(sensor => new SensorFormulas(spec, sensor))];
        Gaps = new SensorGaps(this);
    }

    public new KalmanSpec Spec { get; }

    /// <summary>What each sensor of the spec measures.</summary>
    public IReadOnlyList<SensorFormulas> Sensors { get; }

    /// <summary>The states that give the distance between two agents: one, two or three; empty if there are none.</summary>
    public int[] Place { get; }

    public override ControllerSpec? Controller => Spec.Controller;

    public override GapMap Gaps { get; }

    public override bool IsOpen => Spec.IsOpen;

    public override int[] Plane { get; }

    public override int[] AngleStates { get; }

    public override bool TracksWindow => true;

    public override bool UsesLateMessages => true;

    public override int MessageSteps => Spec.MessagePeriodSteps;

    /// <summary>The state that is a place along an axis, by its name; −1 if there is none.</summary>
    private int PlaceNamed(string axis)
    {
        var wanted = PlaceNames.Select(pattern => NearNames.Fold(pattern.Replace("{0}", axis, StringComparison.Ordinal)))
            .ToHashSet();
        return Spec.States.ToList().FindIndex(name => wanted.Contains(NearNames.Fold(name)));
    }

    private static IEnumerable<int> HeardBy(KalmanSpec spec, int agent) =>
        spec.IsOpen ? spec.Graph.Neighbours(agent) : spec.Window(agent).Skip(1);
}
